//! Codes the integers of the header, the palette and the pointers, with an adaptive Elias gamma code.

use qc_ac::Counter;
use qc_ac::memory::zeroed;

use super::coder::Coder;
use super::hashing::{hash, table_index};
use crate::Error;

/// The kind of a number. Each kind has its own statistics.
#[derive(Clone, Copy)]
pub(super) enum Field {
    Header,
    PaletteGap,
    CopyGap,
    CopySource,
    /// The extent on the given axis.
    CopyExtent(usize),
}

pub(super) struct Numbers(Vec<Counter>);

impl Numbers {
    pub(super) fn new(table_len: usize) -> Result<Self, Error> {
        Ok(Self(zeroed(table_len)?))
    }

    /// Codes the bit length of `value` in unary, then each bit in the context of the higher bits.
    pub(super) fn code(&mut self, coder: &mut impl Coder, field: Field, value: u32) -> u32 {
        let field = match field {
            Field::Header => 0,
            Field::PaletteGap => 1,
            Field::CopyGap => 2,
            Field::CopySource => 3,
            Field::CopyExtent(axis) => 4 + axis as u32,
        };
        let len = self.0.len();
        let mut decide = |width: u32, above: u32, bit: bool| {
            coder.code_under(&mut self.0[table_index(hash([field, width, above]), len)], bit)
        };
        let width = (0..u32::BITS).take_while(|&width| decide(width, 0, value >> width != 0)).count() as u32;
        let lower = (0..width.saturating_sub(1)).rev();
        lower.fold(width.min(1), |above, at| {
            above << 1 | u32::from(decide(width, above, value >> at & 1 == 1))
        })
    }
}
