//! A decoder with smaller lookup tables, for streams with so many contexts that the usual ones would not fit
//! the cache.

use super::constants::{PRECISION, SLOTS, STATES};
use super::decoder::TableDecoder;
use super::family::{Family, TableContext};
use super::log_counts::Entry;
use super::tables::{USUAL_TABLES, read_header};
use crate::{Error, memory};

/// The most values other than 0, since a slot stores its value in one byte.
const NONZERO_VALUES: usize = 1 << u8::BITS;

/// Reads the same bytes as a [`TableDecoder`], with tables of a third the size. Value 0 needs no table at all, so
/// this suits a stream in which that is the commonest.
#[derive(Clone, Debug)]
#[doc(hidden)]
pub struct CompactDecoder<'bytes> {
    reader: TableDecoder<'bytes>,
    /// The index of the next state to use. This decoder is not kept in registers, so rotating the states would stall.
    next_state: usize,
    /// For each context, its table and the frequency of value 0.
    contexts: Vec<[u16; 2]>,
    tables: CompactTables,
}

#[derive(Clone, Debug)]
struct CompactTables(Vec<CompactTable>);

#[derive(Clone, Debug)]
struct CompactTable {
    /// For each slot, its value minus 1.
    slots: [u8; SLOTS],
    /// The start and the size of each value's interval, indexed by the value minus 1.
    intervals: [[u16; 2]; NONZERO_VALUES],
}

impl CompactTable {
    const EMPTY: Self = Self { slots: [0; SLOTS], intervals: [[0; 2]; NONZERO_VALUES] };

    /// Fills the table from `entries`, and returns the frequency of value 0.
    fn fill(&mut self, entries: &[Entry]) -> u16 {
        let (zero, others) = entries.split_at(usize::from(entries[0].value == 0));
        let first_size = zero.first().map_or(0, |entry| entry.frequency);
        others.iter().fold(first_size, |start, &Entry { value, frequency, .. }| {
            self.slots[start.into()..][..frequency.into()].fill((value - 1) as u8);
            self.intervals[usize::from(value - 1)] = [start, frequency];
            start + frequency
        });
        first_size
    }
}

impl Drop for CompactTables {
    fn drop(&mut self) {
        memory::recycle(std::mem::take(&mut self.0));
    }
}

impl<'bytes> CompactDecoder<'bytes> {
    /// A decoder at the first value, given the encoder's `families`.
    ///
    /// # Errors
    /// If `bytes` are shorter than the section lengths that they declare.
    ///
    /// # Panics
    /// If there are more than 64 families, or one has more than 257 values.
    pub fn new(families: &[Family], bytes: &'bytes [u8]) -> Result<Self, Error> {
        assert!(families.iter().all(|family| family.values <= 1 + NONZERO_VALUES));
        let (reader, header) = TableDecoder::open(families, bytes)?;
        let (mut tables, mut first_sizes) = (memory::with_capacity(USUAL_TABLES), Vec::new());
        let table_of = read_header(families, header, |entries| {
            tables.push(CompactTable::EMPTY);
            first_sizes.extend(tables.last_mut().map(|table| table.fill(entries)));
        });
        let contexts = table_of.iter().map(|&table| [table, first_sizes[usize::from(table)]]).collect();
        Ok(Self { reader, next_state: 0, contexts, tables: CompactTables(tables) })
    }

    /// The next value, given its context.
    ///
    /// # Panics
    /// If there is no such family.
    #[inline(always)]
    pub fn get(&mut self, context: TableContext) -> u16 {
        let ([table, first_size], at) = (self.contexts[context.index()], self.next_state % STATES);
        let state = self.reader.states[at];
        let (slot, mut value, [mut start, mut size]) = (state % SLOTS as u32, 0, [0, first_size]);
        if slot >= first_size.into() {
            let table = &self.tables.0[usize::from(table)];
            let index = table.slots[slot as usize];
            (value, [start, size]) = (1 + u16::from(index), table.intervals[usize::from(index)]);
        }
        self.reader.states[at] =
            self.reader.refilled((state >> PRECISION) * u32::from(size) + slot - u32::from(start));
        self.next_state = at + 1;
        value
    }

    /// As [`TableDecoder::get_bits`].
    #[inline(always)]
    pub fn get_bits(&mut self, count: u32) -> u32 {
        self.reader.get_bits(count)
    }

    /// How many bytes of values and raw bits have not been read.
    pub fn unread_len(&self) -> usize {
        self.reader.unread_len()
    }
}
