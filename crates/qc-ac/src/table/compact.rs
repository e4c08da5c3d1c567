//! Lookup tables for a code with so many contexts that those of `tables` would not stay in the cache.

use super::constants::PRECISION;
use super::family::TableContext;

const SLOTS: usize = 1 << PRECISION;

/// The tables of all contexts, at a byte to a slot. Value 0 is decoded without reading the slots at all, so they
/// suit a code in which that is much the commonest.
#[derive(Clone, Debug)]
pub struct CompactTables {
    /// For each context, its table and the frequency of value 0.
    contexts: Vec<[u16; 2]>,
    slots: Vec<[u8; SLOTS]>,
    /// The start and the size of each value's interval.
    intervals: Vec<[[u16; 2]; 1 << u8::BITS]>,
}

impl CompactTables {
    /// `frequencies` has those of each table, and `table_of` the table of each context.
    pub(super) fn new(frequencies: &[Vec<u16>], table_of: &[u16]) -> Self {
        let mut slots = vec![[0; SLOTS]; frequencies.len()];
        let mut intervals = vec![[[0; 2]; 1 << u8::BITS]; frequencies.len()];
        for ((sizes, slots), intervals) in frequencies.iter().zip(&mut slots).zip(&mut intervals) {
            let mut start = sizes[0];
            for (value, &size) in sizes.iter().enumerate().skip(1).filter(|&(_, &size)| size > 0) {
                slots[start.into()..][..size.into()].fill(value as u8);
                (intervals[value], start) = ([start, size], start + size);
            }
        }
        let contexts = table_of.iter().map(|&table| [table, frequencies[usize::from(table)][0]]).collect();
        Self { contexts, slots, intervals }
    }

    /// One rANS decoding step: returns the value and the next state, before renormalisation.
    #[inline(always)]
    pub(super) fn decode(&self, context: TableContext, state: u32) -> (u16, u32) {
        let ([table, first_size], slot) = (self.contexts[context.index()], state % SLOTS as u32);
        if slot < first_size.into() {
            return (0, (state >> PRECISION) * u32::from(first_size) + slot);
        }
        let value = self.slots[usize::from(table)][slot as usize];
        let [start, size] = self.intervals[usize::from(table)][usize::from(value)].map(u32::from);
        (value.into(), (state >> PRECISION) * size + slot - start)
    }
}
