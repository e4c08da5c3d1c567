//! The softmax of all lanes at once. Its vectors are transposed: one for each child, with an element for each lane.

use super::super::constants::{ARITY, LOGIT_BITS, TAG};
use super::super::distribution::{MAX_GAP, PROBABILITY_BITS, TOTAL, one_hot};
use super::LANES;
use crate::simd::{Row, Simd, WIDTH};

/// The sum of fifteen powers takes 19 bits, which overflows an element. So they are summed twice: once
/// wrapping, and once with this many low bits rounded away.
const OVERFLOW_BITS: u32 = 4;

pub(super) struct Distributions<S: Simd> {
    shares: [S::Vector; WIDTH],
    /// Where each child's interval ends. It is one longer than its share, so that every child can be coded.
    ends: [Row; WIDTH],
}

impl<S: Simd> Distributions<S> {
    #[inline(always)]
    pub(super) fn new(simd: S) -> Self {
        Self { shares: [simd.splat(0); WIDTH], ends: [Row::default(); WIDTH] }
    }

    /// Sets the distributions to the softmax of `logits`, which has a vector for each lane.
    #[inline(always)]
    pub(super) fn set(&mut self, simd: S, logits: [S::Vector; LANES]) {
        let Self { shares, ends } = self;
        *shares = simd.transpose(logits);
        let mut greatest = shares[ARITY];
        for &logits in &shares[1..ARITY] {
            greatest = simd.max(greatest, logits);
        }
        let (mut coarse, mut wrapped) = (simd.splat(0), simd.splat(0));
        for power in &mut shares[1..] {
            *power = exp2_negative(simd, simd.min(simd.sub(greatest, *power), simd.splat(MAX_GAP)));
            coarse = simd.add_wrapping(coarse, simd.scale(*power, simd.splat(1 << (15 - OVERFLOW_BITS))));
            wrapped = simd.add_wrapping(wrapped, *power);
        }
        let factors = simd.load(normalisers(simd.store(coarse), simd.store(wrapped)));
        let mut end = simd.splat(0);
        shares[TAG] = end;
        for child in 1..WIDTH {
            shares[child] = simd.scale(shares[child], factors);
            end = simd.add_wrapping(end, simd.add_wrapping(shares[child], simd.splat(1)));
            ends[child] = simd.store(end);
        }
    }

    /// For each lane, the child whose interval holds its point, or the last if none does.
    #[inline(always)]
    pub(super) fn find(&self, simd: S, points: Row) -> Row {
        let (points, mut children) = (simd.load(points), simd.splat(ARITY as i16));
        for &ends in &self.ends[1..ARITY] {
            children = simd.add_wrapping(children, simd.greater(simd.load(ends), points));
        }
        simd.store(children)
    }

    /// The start and size of a child's interval.
    #[inline(always)]
    pub(super) fn interval(&self, lane: usize, child: usize) -> (u32, u32) {
        let end = |child: usize| u32::from(self.ends[child % WIDTH].0[lane] as u16);
        let start = end(child.wrapping_sub(1));
        (start, end(child) - start)
    }

    /// For each lane, the one-hot outcome minus the predicted probabilities, in units of 2^-15.
    #[inline(always)]
    pub(super) fn errors(&self, simd: S, children: &Row) -> [S::Vector; LANES] {
        let (children, mut errors) = (*children, simd.transpose(self.shares));
        for (error, child) in errors.iter_mut().zip(children.0) {
            *error = simd.sub(one_hot(simd, child as usize, TOTAL), *error);
        }
        errors
    }
}

/// 2^-`gap` in units of 2^-15, linear between whole numbers. Learning makes up for the difference.
#[inline(always)]
fn exp2_negative<S: Simd>(simd: S, gap: S::Vector) -> S::Vector {
    let half_fraction =
        simd.and(simd.shift_left::<{ 14 - LOGIT_BITS as i32 }>(gap), simd.splat(i16::MAX >> 1));
    simd.shift_right_each(
        simd.sub(simd.splat(i16::MAX), half_fraction),
        simd.shift_right(gap, LOGIT_BITS as u8),
    )
}

/// The factors that scale each lane's powers to [`TOTAL`], from the two partial forms of their sum.
///
/// Each factor is a quotient of two integers, rounded down. Both integers are exact as `f64`, so
/// floating-point division gives the same result, and unlike integer division it can be vectorised.
#[inline(always)]
fn normalisers(coarse: Row, wrapped: Row) -> Row {
    /// Adding this rounds to the nearest integer and leaves it in the low bits.
    const ROUNDER: f64 = (3_u64 << 51) as f64;
    let mut factors = Row::default();
    for lane in 0..LANES {
        let rough = i32::from(coarse.0[lane]) << OVERFLOW_BITS;
        let sum = rough + i32::from(wrapped.0[lane].wrapping_sub(rough as i16));
        let quotient = (f64::from(i32::from(TOTAL) << PROBABILITY_BITS) + 0.5) / f64::from(sum);
        factors.0[lane] = (quotient - 0.5 + ROUNDER).to_bits() as i16;
    }
    factors
}
