//! Softplus, the logistic function of a vector and stochastic rounding, in fixed point so that every platform gets the
//! same results.

use crate::bit::LOGIT_BITS;
use crate::simd::{Lookup, Simd, WIDTH};

/// A piecewise linear function on logits from 0 to 16, with a knot at each integer.
struct Curve {
    values: Lookup,
    slopes: Lookup,
}

impl Curve {
    /// The curve through `values`, with the value 0 at 16.
    const fn through(values: [i16; WIDTH]) -> Self {
        let (mut slopes, mut at) = ([0; WIDTH], 0);
        while at < WIDTH {
            slopes[at] = if at + 1 < WIDTH { values[at + 1] } else { 0 } - values[at];
            at += 1;
        }
        Self { values: Lookup::new(values), slopes: Lookup::new(slopes) }
    }

    /// Evaluates the curve at the absolute value of each logit.
    #[inline(always)]
    fn at<S: Simd>(&self, simd: S, logits: S::Vector) -> S::Vector {
        let magnitudes = simd.max(logits, simd.sub(simd.splat(0), logits));
        let whole = simd.shift_right(magnitudes, LOGIT_BITS as u8);
        let fractions =
            simd.and(simd.shift_left::<{ 15 - LOGIT_BITS as i32 }>(magnitudes), simd.splat(i16::MAX));
        simd.add(simd.look_up(&self.values, whole), simd.scale(simd.look_up(&self.slopes, whole), fractions))
    }
}

/// log₂(1 + 2^x), as a logit.
#[inline(always)]
pub(super) fn softplus<S: Simd>(simd: S, logits: S::Vector) -> S::Vector {
    const EXCESS: Curve = Curve::through([2048, 1198, 659, 348, 179, 91, 46, 23, 12, 6, 3, 1, 1, 0, 0, 0]);
    simd.add(simd.max(logits, simd.splat(0)), EXCESS.at(simd, logits))
}

/// 1 / (1 + 2^x), in units of 2^-14: the probability of a 0 when x is the logit of a 1.
#[inline(always)]
pub(super) fn probability_of_zero<S: Simd>(simd: S, logits: S::Vector) -> S::Vector {
    const TAIL: Curve =
        Curve::through([8192, 5461, 3277, 1820, 964, 496, 252, 127, 64, 32, 16, 8, 4, 2, 1, 0]);
    let tail = TAIL.at(simd, logits);
    let is_negative = simd.shift_right(logits, 15);
    simd.max(tail, simd.and(is_negative, simd.sub(simd.splat(1 << 14), tail)))
}

/// `values` / 2^`bits` with stochastic rounding, so that small updates accumulate instead of vanishing.
#[inline(always)]
pub(super) fn dither<S: Simd>(simd: S, values: S::Vector, bits: u8, noise: u16) -> S::Vector {
    simd.shift_right(simd.add(values, simd.splat((u32::from(noise) << bits >> u16::BITS) as i16)), bits)
}

/// `values` for a 1, and their negatives for a 0.
#[inline(always)]
pub(super) fn with_sign<S: Simd>(simd: S, values: S::Vector, bit: bool) -> S::Vector {
    simd.scale(values, simd.splat(std::hint::select_unpredictable(bit, i16::MAX, -i16::MAX)))
}
