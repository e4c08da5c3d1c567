//! The numbers that come before the sites.

use super::coder::Coder;
use super::counter::{Counter, hash, place};
use crate::Error;
use crate::error::zeroed;

/// What a number is. Each kind learns its own habits.
#[derive(Clone, Copy)]
pub(super) enum Field {
    Header,
    PaletteGap,
    CopyGap,
    CopySource,
    /// On this axis.
    CopyExtent(usize),
}

pub(super) struct Numbers(Vec<Counter>);

impl Numbers {
    pub(super) fn new(table_len: usize) -> Result<Self, Error> {
        zeroed(table_len).map(Self)
    }

    /// Codes how many bits `value` has, in unary, and then each in the context of those above it.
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
            self.0[place(hash([field, width, above]), len)].code(coder, bit)
        };
        let width = (0..u32::BITS).take_while(|&width| decide(width, 0, value >> width != 0)).count() as u32;
        let lower = (0..width.saturating_sub(1)).rev();
        lower.fold(width.min(1), |above, at| {
            above << 1 | u32::from(decide(width, above, value >> at & 1 == 1))
        })
    }
}
