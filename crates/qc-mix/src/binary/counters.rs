//! What each context remembers of one node: a logit, and a state of a count and the last outcomes.

use super::curves::{softplus, towards};
use super::{BinaryParams, LOGIT_BITS};
use crate::simd::{Lookup, Simd, WIDTH};

/// The low byte of a state holds up to seven outcomes behind a leading 1. The count is above it.
const COUNT_SHIFT: u8 = 8;
const OUTCOMES: i16 = 0xFF;
const FULL: i16 = 0x80;

/// How many outcomes each count stands for. Where that leaps, the count rises only by chance.
const SEEN: [u16; WIDTH] = [0, 1, 2, 3, 4, 5, 6, 8, 11, 16, 24, 40, 64, 128, 256, 512];

#[derive(Clone, Copy)]
pub(super) struct Counters<S: Simd> {
    pub(super) logits: S::Vector,
    pub(super) states: S::Vector,
}

pub(super) struct Rates {
    /// log₂ of the outcomes that a counter's logit is worth.
    inertia: Lookup,
    /// The chance of a count's rising, in units of 2^-14.
    chance: Lookup,
    confidence: Lookup,
}

impl Rates {
    pub(super) fn new(params: &BinaryParams) -> Self {
        const SIXTEENTHS: i32 = 4 << LOGIT_BITS;
        let inertia = |seen: u16| {
            qc_ac::log2::<LOGIT_BITS>(16 * u64::from(seen) + u64::from(params.prior)) - SIXTEENTHS
        };
        let chance = |count: usize| {
            if count < params.max_count.into() { (1 << 14) / (SEEN[count + 1] - SEEN[count]) } else { 0 }
        };
        Self {
            inertia: Lookup::new(SEEN.map(|seen| inertia(seen) as i16)),
            chance: Lookup::new(std::array::from_fn(|count| chance(count) as i16)),
            confidence: Lookup::new(SEEN.map(|seen| {
                (i32::from(i16::MAX) * i32::from(seen) / (i32::from(seen) + i32::from(params.diffidence)))
                    as i16
            })),
        }
    }
}

impl<S: Simd> Counters<S> {
    #[inline(always)]
    fn counts(self, simd: S) -> S::Vector {
        simd.shift_right(self.states, COUNT_SHIFT)
    }

    #[inline(always)]
    fn outcomes(self, simd: S) -> S::Vector {
        simd.and(self.states, simd.splat(OUTCOMES))
    }

    /// All ones where the node has been seen before.
    #[inline(always)]
    fn seen(self, simd: S) -> S::Vector {
        simd.shift_right(simd.sub(simd.splat(0), self.states), 15)
    }

    /// How each logit differs from `base`: in full, and scaled by how much lies behind it.
    #[inline(always)]
    pub(super) fn opinions(self, simd: S, rates: &Rates, base: S::Vector) -> [S::Vector; 2] {
        let opinions = simd.and(simd.sub(self.logits, base), self.seen(simd));
        [opinions, simd.scale(opinions, simd.look_up(&rates.confidence, self.counts(simd)))]
    }

    /// A counter that is new starts from `first_guess`.
    ///
    /// Adding one outcome to n, where it had probability q, multiplies its odds by 1 + 1 / nq.
    #[inline(always)]
    pub(super) fn learn(self, simd: S, rates: &Rates, first_guess: i16, bit: bool, noise: u16) -> Self {
        let (counts, guess) = (self.counts(simd), simd.splat(first_guess));
        let logits = simd.add(self.logits, simd.sub(guess, simd.and(guess, self.seen(simd))));
        let surprise = softplus(simd, towards(simd, logits, !bit));
        let step = softplus(simd, simd.sub(surprise, simd.look_up(&rates.inertia, counts)));
        let rises = simd
            .shift_right(simd.sub(simd.splat((noise >> 2) as i16), simd.look_up(&rates.chance, counts)), 15);
        let longer = simd
            .add(simd.shift_left::<1>(simd.max(self.outcomes(simd), simd.splat(1))), simd.splat(bit.into()));
        let outcomes = simd.min(longer, simd.add(simd.and(longer, simd.splat(FULL - 1)), simd.splat(FULL)));
        Self {
            logits: simd.add(logits, towards(simd, step, bit)),
            states: simd.add(simd.shift_left::<{ COUNT_SHIFT as i32 }>(simd.sub(counts, rises)), outcomes),
        }
    }
}
