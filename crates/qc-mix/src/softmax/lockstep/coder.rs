//! What encoding and decoding do differently, so that the model is written once.

use qc_ac::{RangeDecoder, RangeEncoder};

use super::super::coder::first_step;
use super::super::constants::STEP_BITS;
use super::super::distribution::PROBABILITY_BITS;
use super::LANES;
use super::distributions::Distributions;
use crate::bit::BitCoder;
use crate::simd::{Row, Simd};

pub(super) trait LaneCoder: BitCoder + Sized {
    /// Whether the symbols are known beforehand.
    const ENCODES: bool;

    /// The child that each lane takes. An encoder removes it from the lane's path.
    fn choose<S: Simd>(
        simd: S,
        coders: &[Self; LANES],
        paths: &mut [u64; LANES],
        from: &Distributions<S>,
    ) -> Row;

    /// Moves past a child's interval.
    fn narrow(&mut self, start: u32, size: u32);
}

impl LaneCoder for RangeEncoder {
    const ENCODES: bool = true;

    /// An idle lane's path is empty, so it takes the first child.
    #[inline(always)]
    fn choose<S: Simd>(simd: S, _: &[Self; LANES], paths: &mut [u64; LANES], _: &Distributions<S>) -> Row {
        let mut children = Row::default();
        for (child, path) in children.0.iter_mut().zip(paths) {
            (*child, *path) = (first_step(*path) as i16, *path >> STEP_BITS);
        }
        simd.store(simd.max(simd.load(children), simd.splat(1)))
    }

    #[inline(always)]
    fn narrow(&mut self, start: u32, size: u32) {
        self.encode::<PROBABILITY_BITS>(start, size);
    }
}

impl LaneCoder for RangeDecoder<'_> {
    const ENCODES: bool = false;

    #[inline(always)]
    fn choose<S: Simd>(
        simd: S,
        coders: &[Self; LANES],
        _: &mut [u64; LANES],
        from: &Distributions<S>,
    ) -> Row {
        let mut points = Row::default();
        for (point, coder) in points.0.iter_mut().zip(coders) {
            *point = coder.peek::<PROBABILITY_BITS>() as i16;
        }
        from.find(simd, points)
    }

    #[inline(always)]
    fn narrow(&mut self, start: u32, size: u32) {
        self.consume::<PROBABILITY_BITS>(start, size);
    }
}
