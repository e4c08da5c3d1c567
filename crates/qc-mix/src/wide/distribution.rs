//! From logits to coder intervals, and back to a gradient.

use super::{ARITY, LOGIT_BITS, TAG};
use crate::simd::{Row, Simd, WIDTH};

pub(super) const PROBABILITY_BITS: u32 = 15;

/// What the softmax shares out. Rounding may add a half to each share, and each then gets 1 more
/// so that no child is impossible.
const SHARED: i16 = i16::MAX - 3 * WIDTH as i16 / 2;

/// 2^-x is close to 1 − x·(LINEAR − x·QUADRATIC) for x from 0 to 1, in units of 2^-15.
const LINEAR: i16 = 21951;
const QUADRATIC: i16 = 5567;

const MAX_GAP: i16 = (16 << LOGIT_BITS) - 1;

/// Between them these put the tag at least [`MAX_GAP`] below every child, so its share and its error are 0.
const FLOOR: i16 = i16::MIN + MAX_GAP;
const CEILING: Row = {
    let mut row = [i16::MAX; WIDTH];
    row[TAG] = i16::MIN;
    Row(row)
};

/// Row k has all bits set in element k alone.
static SELECTORS: [Row; WIDTH] = {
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
pub(super) fn only<S: Simd>(simd: S, child: usize, value: i16) -> S::Vector {
    simd.and(simd.load(SELECTORS[child % WIDTH]), simd.splat(value))
}

/// `array::map` is too large to be inlined reliably, and a closure that is not has no SIMD.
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
    /// A softmax is one long chain of dependent instructions, so several are woven together.
    #[inline(always)]
    pub(super) fn softmax<S: Simd, const LANES: usize>(simd: S, logits: [S::Vector; LANES]) -> [Self; LANES] {
        let (mut gaps, mut powers) = (logits, logits);
        each!(lane in gaps => simd.min(simd.max(logits[lane], simd.splat(FLOOR)), simd.load(CEILING)));
        each!(lane in gaps => simd.min(simd.sub(simd.max_across(gaps[lane]), gaps[lane]), simd.splat(MAX_GAP)));
        each!(lane in powers => half_to_the(simd, gaps[lane]));
        // The greatest power is 2^15 − 1, so the factor fits 15 bits.
        let mut factors = [0; LANES];
        each!(lane in factors => simd.dot([powers[lane]], [simd.splat(1)]) as u32);
        each!(lane in factors => ((SHARED as u32) << PROBABILITY_BITS) / factors[lane].max(1));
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

    /// What happened less what was predicted, in units of 2^-15.
    #[inline(always)]
    pub(super) fn error<S: Simd>(&self, simd: S, child: usize) -> S::Vector {
        simd.sub(only(simd, child, SHARED), simd.load(self.shares))
    }

    /// One element of [`error`](Self::error).
    #[inline(always)]
    pub(super) fn error_of(&self, candidate: usize, child: usize) -> i32 {
        i32::from(candidate == child) * i32::from(SHARED) - i32::from(self.shares.0[candidate % WIDTH])
    }
}

/// 2^-`gap` in units of 2^-15, for logits from 0 to [`MAX_GAP`].
#[inline(always)]
fn half_to_the<S: Simd>(simd: S, gap: S::Vector) -> S::Vector {
    let fraction = simd.and(simd.shift_left::<{ 15 - LOGIT_BITS as i32 }>(gap), simd.splat(i16::MAX));
    let slope = simd.sub(simd.splat(LINEAR), simd.scale(fraction, simd.splat(QUADRATIC)));
    let mantissa = simd.sub(simd.splat(i16::MAX), simd.scale(fraction, slope));
    simd.shift_right_each(mantissa, simd.shift_right(gap, LOGIT_BITS as u8))
}
