//! The decoder's lookup tables, which map the low bits of an rANS state straight to a value.

use super::constants::{MAX_VALUES, PRECISION, SLOTS};
use super::family::{Family, TableContext, indices};
use super::header::Header;
use super::log_counts::{self, Entry};
use crate::{RangeDecoder, memory};

/// The initial capacity for tables.
pub(super) const USUAL_TABLES: usize = 128;

const VALUE_BITS: u32 = MAX_VALUES.ilog2();

/// The frequencies of one context, for [`TableDecoder::get`](super::TableDecoder::get).
#[derive(Clone, Copy, Debug)]
pub struct Table<'tables>(
    /// For each slot, from the low bits up: the value, the offset within its interval, and its frequency.
    &'tables [u32; SLOTS],
);

impl Table<'_> {
    /// One rANS decoding step: returns the value and the next state, before renormalisation.
    #[inline(always)]
    pub(super) fn decode(self, state: u32) -> (u16, u32) {
        let slot = self.0[state as usize % SLOTS];
        let (offset, size) = ((slot >> VALUE_BITS) % SLOTS as u32, slot >> (VALUE_BITS + PRECISION));
        (slot as u16 % MAX_VALUES, (state >> PRECISION) * size + offset)
    }
}

/// The tables of all contexts. They are separate from the decoder so that a loop can borrow them while it
/// mutates the decoder.
#[derive(Clone, Debug)]
pub struct Tables {
    slots: Vec<u32>,
    table_of: Vec<u16>,
}

/// Hands each table of a header to `accept`, and returns the number of each context's table.
pub(super) fn read_header(families: &[Family], bytes: &[u8], mut accept: impl FnMut(&[Entry])) -> Vec<u16> {
    let mut header = Header::new(RangeDecoder::new(bytes));
    let (mut shared, mut own, mut tables) = (Vec::new(), Vec::new(), 0);
    let mut add = |table: &mut Vec<Entry>| {
        log_counts::scale(table);
        accept(table);
        tables += 1;
        tables - 1
    };
    let mut table_of = vec![0; families.len() << u8::BITS];
    for (number, &family) in families.iter().enumerate() {
        header.shared(family.values, |_| 0, &mut shared);
        let (shared_number, mut has_own) = (add(&mut shared), false);
        for table in &mut table_of[indices(number, family)] {
            has_own = header.has_own(has_own, false);
            *table = if has_own {
                header.own(&shared, 0, |_| 0, &mut own);
                add(&mut own)
            } else {
                shared_number
            };
        }
    }
    table_of
}

impl Drop for Tables {
    fn drop(&mut self) {
        memory::recycle(std::mem::take(&mut self.slots));
    }
}

impl Tables {
    pub(super) fn read(families: &[Family], header: &[u8]) -> Self {
        let mut slots = memory::with_capacity(USUAL_TABLES * SLOTS);
        let table_of = read_header(families, header, |table| {
            for &Entry { value, frequency, .. } in table {
                let first = u32::from(frequency) << (PRECISION + VALUE_BITS) | u32::from(value);
                slots.extend((0..u32::from(frequency)).map(|offset| first | offset << VALUE_BITS));
            }
        });
        Self { slots, table_of }
    }

    /// The table of `context`.
    ///
    /// # Panics
    /// If there is no such family.
    #[inline(always)]
    pub fn of(&self, context: TableContext) -> Table<'_> {
        Table(&self.slots.as_chunks().0[usize::from(self.table_of[context.index()])])
    }
}
