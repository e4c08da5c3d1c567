//! Codes integers of up to 64 bits: the length adaptively, and the bits below the leading 1 as they are.

use qc_ac::Counter;
use qc_ac::{RangeDecoder, RangeEncoder};

use crate::practical::coder::Coder;

/// The most incompressible bits that one step of the range coder takes.
const CHUNK_BITS: u32 = 16;

/// A coder that can also code many incompressible bits at once. Most bits of a measurement are
/// incompressible.
pub(super) trait BulkCoder: Coder {
    /// Lets a decoder skip the work of finding the values that it is about to read.
    fn is_encoder(&self) -> bool;

    /// Codes `value`, which has `count` bits, from 1 to [`CHUNK_BITS`].
    fn code_chunk(&mut self, value: u32, count: u32) -> u32;

    /// Codes the low `count` bits of `value`, highest first.
    #[inline(always)]
    fn code_bits(&mut self, value: u64, mut count: u32) -> u64 {
        let mut coded = 0;
        while count > 0 {
            let width = count.min(CHUNK_BITS);
            count -= width;
            coded =
                coded << width | u64::from(self.code_chunk((value >> count) as u32 % (1 << width), width));
        }
        coded
    }

    fn code_float(&mut self, value: f64) -> f64 {
        f64::from_bits(self.code_bits(value.to_bits(), u64::BITS))
    }

    fn code_flag(&mut self, flag: bool) -> bool {
        self.code_bits(flag.into(), 1) == 1
    }
}

impl BulkCoder for RangeEncoder {
    fn is_encoder(&self) -> bool {
        true
    }

    #[inline(always)]
    fn code_chunk(&mut self, value: u32, count: u32) -> u32 {
        self.encode::<CHUNK_BITS>(value << (CHUNK_BITS - count), 1 << (CHUNK_BITS - count));
        value
    }
}

impl BulkCoder for RangeDecoder<'_> {
    fn is_encoder(&self) -> bool {
        false
    }

    #[inline(always)]
    fn code_chunk(&mut self, _: u32, count: u32) -> u32 {
        let value = self.peek::<CHUNK_BITS>() >> (CHUNK_BITS - count);
        self.consume::<CHUNK_BITS>(value << (CHUNK_BITS - count), 1 << (CHUNK_BITS - count));
        value
    }
}

/// The kind of an integer. Each kind has its own statistics.
#[derive(Clone, Copy)]
pub(super) enum Field {
    Header,
    Key,
    Weight,
    /// A key's distance from its lattice point, by the bit length of the keys in one step.
    Correction(u32),
}

/// The bit length minus one is coded in this many bits, down a binary tree. Node 0 tells whether the value is
/// 0.
const LENGTH_BITS: u32 = u64::BITS.ilog2();

/// The statistics of corrections follow those of the other kinds.
const FIRST_CORRECTION: usize = 3;
const MAX_CORRECTION_CLASS: u32 = 31;
const FIELDS: usize = FIRST_CORRECTION + MAX_CORRECTION_CLASS as usize + 1;

pub(super) struct Fields(Vec<[Counter; 1 << LENGTH_BITS]>);

#[inline(always)]
pub(super) fn bit_length(value: u64) -> u32 {
    u64::BITS - value.leading_zeros()
}

impl Fields {
    pub(super) fn new() -> Self {
        Self(vec![[Counter::default(); 1 << LENGTH_BITS]; FIELDS])
    }

    #[inline]
    pub(super) fn code(&mut self, coder: &mut impl BulkCoder, field: Field, value: u64) -> u64 {
        let nodes = &mut self.0[match field {
            Field::Header => 0,
            Field::Key => 1,
            Field::Weight => 2,
            Field::Correction(class) => FIRST_CORRECTION + class.min(MAX_CORRECTION_CLASS) as usize,
        }];
        if coder.code_under(&mut nodes[0], value == 0) {
            return 0;
        }
        let lower_bits = (value | 1).ilog2();
        let leaf = (0..LENGTH_BITS).rev().fold(1, |node, bit| {
            2 * node + usize::from(coder.code_under(&mut nodes[node], lower_bits >> bit & 1 == 1))
        });
        let lower_bits = (leaf - nodes.len()) as u32;
        1 << lower_bits | coder.code_bits(value, lower_bits)
    }

    #[inline]
    pub(super) fn code_signed(&mut self, coder: &mut impl BulkCoder, field: Field, value: i64) -> i64 {
        let magnitude = self.code(coder, field, value.unsigned_abs()) as i64;
        if magnitude != 0 && coder.code_flag(value < 0) { magnitude.wrapping_neg() } else { magnitude }
    }
}
