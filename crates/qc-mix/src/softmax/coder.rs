//! Codes one 15-way step. Encoding and decoding differ only here, so the model is written once.

use qc_ac::{RangeDecoder, RangeEncoder};

use super::constants::STEP_BITS;
use super::distribution::{Distribution, PROBABILITY_BITS};
use crate::simd::Simd;

pub(super) trait Coder {
    /// Codes one step and returns the child taken. A decoder ignores `path`.
    fn code(&mut self, simd: impl Simd, distribution: &Distribution, path: u64) -> usize;
}

#[inline(always)]
pub(super) fn first_step(path: u64) -> usize {
    path as usize & ((1 << STEP_BITS) - 1)
}

impl Coder for RangeEncoder {
    #[inline(always)]
    fn code(&mut self, _: impl Simd, distribution: &Distribution, path: u64) -> usize {
        let (start, size) = distribution.interval(first_step(path));
        self.encode::<PROBABILITY_BITS>(start, size);
        first_step(path)
    }
}

impl Coder for RangeDecoder<'_> {
    #[inline(always)]
    fn code(&mut self, simd: impl Simd, distribution: &Distribution, _path: u64) -> usize {
        let child = distribution.find(simd, self.peek::<PROBABILITY_BITS>());
        let (start, size) = distribution.interval(child);
        self.consume::<PROBABILITY_BITS>(start, size);
        child
    }
}
