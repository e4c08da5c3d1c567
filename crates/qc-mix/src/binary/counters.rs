//! The counters that a context keeps for one node: a logit, and a state with a count and a bit history. One
//! vector holds the counters of all contexts, so they are updated together.

use super::curves::{softplus, with_sign};
use super::params::BinaryParams;
use crate::bit::LOGIT_BITS;
use crate::simd::{Lookup, Simd, WIDTH};

/// A state's low byte is the bit history: up to seven outcomes after a leading 1. The count is in the high
/// byte.
const COUNT_SHIFT: u8 = 8;
const HISTORY_MASK: i16 = 0xFF;
const FULL_HISTORY: i16 = 0x80;

/// The number of outcomes that each count represents. Where it jumps by more than 1, the count is incremented
/// probabilistically.
const SEEN: [u16; WIDTH] = [0, 1, 2, 3, 4, 5, 6, 8, 11, 16, 24, 40, 64, 128, 256, 512];

#[derive(Clone, Copy)]
pub(super) struct Counters<S: Simd> {
    pub(super) logits: S::Vector,
    pub(super) states: S::Vector,
}

/// Lookup tables indexed by a counter's count.
pub(super) struct Rates {
    /// log₂ of the number of outcomes behind a counter's logit, including the prior.
    log_total: Lookup,
    /// The probability that the count is incremented, in units of 2^-14.
    increment_probability: Lookup,
    confidence: Lookup,
}

impl Rates {
    pub(super) fn new(params: &BinaryParams) -> Self {
        const SIXTEENTHS: i32 = 4 << LOGIT_BITS;
        let log_total = |seen: u16| {
            qc_ac::log2::<LOGIT_BITS>(16 * u64::from(seen) + u64::from(params.prior)) - SIXTEENTHS
        };
        let increment_probability = |count: usize| {
            if count < params.max_count.into() { (1 << 14) / (SEEN[count + 1] - SEEN[count]) } else { 0 }
        };
        Self {
            log_total: Lookup::new(SEEN.map(|seen| log_total(seen) as i16)),
            increment_probability: Lookup::new(std::array::from_fn(|count| {
                increment_probability(count) as i16
            })),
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
    fn history(self, simd: S) -> S::Vector {
        simd.and(self.states, simd.splat(HISTORY_MASK))
    }

    /// All ones where the node has been seen before.
    #[inline(always)]
    fn seen(self, simd: S) -> S::Vector {
        simd.shift_right(simd.sub(simd.splat(0), self.states), 15)
    }

    /// Each logit minus `base`, as two mixer inputs: unscaled, and scaled by the counter's confidence.
    #[inline(always)]
    pub(super) fn logit_deltas(self, simd: S, rates: &Rates, base: S::Vector) -> [S::Vector; 2] {
        let logit_deltas = simd.and(simd.sub(self.logits, base), self.seen(simd));
        [logit_deltas, simd.scale(logit_deltas, simd.look_up(&rates.confidence, self.counts(simd)))]
    }

    /// Updates the counters with `bit`. A new counter starts from `initial_logit`.
    ///
    /// After n outcomes, one more that had probability q multiplies its odds by 1 + 1 / nq.
    #[inline(always)]
    pub(super) fn learn(self, simd: S, rates: &Rates, initial_logit: i16, bit: bool, noise: u16) -> Self {
        let (counts, initial) = (self.counts(simd), simd.splat(initial_logit));
        let logits = simd.add(self.logits, simd.sub(initial, simd.and(initial, self.seen(simd))));
        let cost = softplus(simd, with_sign(simd, logits, !bit));
        let step = softplus(simd, simd.sub(cost, simd.look_up(&rates.log_total, counts)));
        let increments = simd.shift_right(
            simd.sub(simd.splat((noise >> 2) as i16), simd.look_up(&rates.increment_probability, counts)),
            15,
        );
        let longer = simd
            .add(simd.shift_left::<1>(simd.max(self.history(simd), simd.splat(1))), simd.splat(bit.into()));
        let history = simd
            .min(longer, simd.add(simd.and(longer, simd.splat(FULL_HISTORY - 1)), simd.splat(FULL_HISTORY)));
        Self {
            logits: simd.add(logits, with_sign(simd, step, bit)),
            states: simd
                .add(simd.shift_left::<{ COUNT_SHIFT as i32 }>(simd.sub(counts, increments)), history),
        }
    }
}
