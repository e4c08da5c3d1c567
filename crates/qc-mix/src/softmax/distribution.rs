//! The fixed-point softmax that turns logits into coder intervals, and its gradient for learning.

use super::constants::{ARITY, LOGIT_BITS, TAG};
use crate::simd::{Row, Simd, WIDTH};

pub(super) const PROBABILITY_BITS: u32 = 15;

/// The total that the softmax distributes. It leaves room for 1.5 per element: up to 0.5 of rounding, and 1
/// that is added so that every child can be coded.
pub(super) const TOTAL: i16 = i16::MAX - 3 * WIDTH as i16 / 2;

/// 2^-x is close to 1 − x·(LINEAR − x·QUADRATIC) for x from 0 to 1, in units of 2^-15.
const LINEAR: i16 = 21951;
const QUADRATIC: i16 = 5567;

pub(super) const MAX_GAP: i16 = (16 << LOGIT_BITS) - 1;

/// Clamping to `FLOOR` and `CEILING` puts the tag at least [`MAX_GAP`] below every child, so its share and
/// its error are 0.
const FLOOR: i16 = i16::MIN + MAX_GAP;
const CEILING: Row = {
    let mut row = [i16::MAX; WIDTH];
    row[TAG] = i16::MIN;
    Row(row)
};

/// Row k has all bits set in element k alone.
static ONE_HOT_MASKS: [Row; WIDTH] = {
    let mut rows = [Row([0; WIDTH]); WIDTH];
    let mut child = 1;
    while child <= ARITY {
        rows[child].0[child] = -1;
        child += 1;
    }
    rows
};

/// `value` for `child` and 0 for the others. A `child` of [`TAG`] selects none.
#[inline(always)]
pub(super) fn one_hot<S: Simd>(simd: S, child: usize, value: i16) -> S::Vector {
    simd.and(simd.load(ONE_HOT_MASKS[child % WIDTH]), simd.splat(value))
}

/// Assigns each lane's element in a plain loop. `array::map` is not reliably inlined, and a closure that is
/// not inlined is compiled without AVX2.
macro_rules! each {
    ($lane:ident in $vectors:ident => $value:expr) => {
        for $lane in 0..LANES {
            $vectors[$lane] = $value;
        }
    };
}

#[derive(Clone, Copy, Default)]
pub(super) struct Distribution {
    shares: Row,
    ends: Row,
}

impl Distribution {
    /// Computes several lanes at once. One softmax is a long dependency chain, so interleaving them hides
    /// latency.
    #[inline(always)]
    pub(super) fn softmax<S: Simd, const LANES: usize>(simd: S, logits: [S::Vector; LANES]) -> [Self; LANES] {
        let (mut gaps, mut powers) = (logits, logits);
        each!(lane in gaps => simd.min(simd.max(logits[lane], simd.splat(FLOOR)), simd.load(CEILING)));
        each!(lane in gaps => simd.min(simd.sub(simd.max_across(gaps[lane]), gaps[lane]), simd.splat(MAX_GAP)));
        each!(lane in powers => exp2_negative(simd, gaps[lane]));
        // The greatest power is 2^15 − 1, so the factor fits 15 bits.
        let mut factors = [0; LANES];
        each!(lane in factors => simd.dot([powers[lane]], [simd.splat(1)]) as u32);
        each!(lane in factors => ((TOTAL as u32) << PROBABILITY_BITS) / factors[lane].max(1));
        let mut shares = powers;
        each!(lane in shares => simd.scale(powers[lane], simd.splat(factors[lane] as i16)));
        let mut distributions = [Self::default(); LANES];
        each!(lane in distributions => Self {
            shares: simd.store(shares[lane]),
            ends: simd.store(simd.running_sum(simd.add(shares[lane], simd.splat(1)))),
        });
        distributions
    }

    /// The start and size of a child's interval.
    #[inline(always)]
    pub(super) fn interval(&self, child: usize) -> (u32, u32) {
        let size = u32::from(self.shares.0[child % WIDTH] as u16) + 1;
        (u32::from(self.ends.0[child % WIDTH] as u16) - size, size)
    }

    /// The child whose interval holds `point`, or the nearest if none does.
    #[inline(always)]
    pub(super) fn find(&self, simd: impl Simd, point: u32) -> usize {
        simd.first_above(simd.load(self.ends), point as i16).clamp(1, ARITY)
    }

    /// The gradient: the one-hot outcome minus the predicted probabilities, in units of 2^-15.
    #[inline(always)]
    pub(super) fn error<S: Simd>(&self, simd: S, child: usize) -> S::Vector {
        simd.sub(one_hot(simd, child, TOTAL), simd.load(self.shares))
    }

    /// One element of [`error`](Self::error).
    #[inline(always)]
    pub(super) fn error_of(&self, candidate: usize, child: usize) -> i32 {
        i32::from(candidate == child) * i32::from(TOTAL) - i32::from(self.shares.0[candidate % WIDTH])
    }
}

/// 2^-`gap` in units of 2^-15, for logits from 0 to [`MAX_GAP`].
#[inline(always)]
fn exp2_negative<S: Simd>(simd: S, gap: S::Vector) -> S::Vector {
    let fraction = simd.and(simd.shift_left::<{ 15 - LOGIT_BITS as i32 }>(gap), simd.splat(i16::MAX));
    let slope = simd.sub(simd.splat(LINEAR), simd.scale(fraction, simd.splat(QUADRATIC)));
    let mantissa = simd.sub(simd.splat(i16::MAX), simd.scale(fraction, slope));
    simd.shift_right_each(mantissa, simd.shift_right(gap, LOGIT_BITS as u8))
}
