//! Skip-gram contexts, which omit one byte of the history. They are hashed, because the next context cannot
//! be reached from the current one by a trie link.
//!
//! A slot holds up to two entries inline. Longer lists move to the arena, and the slot then holds their
//! length minus one, which is below every valid entry, and their start.

use qc_ac::memory::prefetch;

use super::store::{Contexts, Entry, allocate};
use super::table::Table;
use crate::config::{CONTEXT_BYTES, ENTRY_BYTES};
use crate::{Config, Error};

const INLINE_ENTRIES: usize = 2;

/// How many of the longest contexts are prefetched. Nearly every byte is looked up in this many.
const PREFETCHED: usize = 3;

#[derive(Clone, Copy, Default)]
pub(crate) struct Context {
    order: usize,
    key: u64,
    slot_index: usize,
}

pub(crate) struct SkipGrams {
    /// One for each order.
    tables: Vec<Table>,
    arena: Vec<u32>,
    /// How many bytes are nearer than the omitted one.
    bytes_before_gap: usize,
    /// The last 16 bytes, with the most recent in the low bits.
    history: u128,
    history_len: usize,
    /// The history without the omitted byte.
    skipped_history: u64,
    current_order: usize,
    memory_bound: u64,
}

#[inline(always)]
fn low_bytes(count: usize) -> u64 {
    !u64::MAX.unbounded_shl(count as u32 * u8::BITS)
}

impl SkipGrams {
    #[inline(always)]
    fn context(&self, order: usize) -> Context {
        let key = self.skipped_history & low_bytes(order);
        Context { order, key, slot_index: self.tables[order].find(key) }
    }

    #[inline(always)]
    fn push_history(&mut self, byte: u8) {
        (self.history, self.history_len) =
            (self.history << u8::BITS | u128::from(byte), self.history_len + 1);
        let bytes_before_gap = low_bytes(self.bytes_before_gap);
        self.skipped_history =
            self.history as u64 & bytes_before_gap | (self.history >> u8::BITS) as u64 & !bytes_before_gap;
        let skipped_len = self.history_len - usize::from(self.history_len > self.bytes_before_gap);
        self.current_order = skipped_len.min(self.tables.len() - 1);
        for (order, table) in self.tables.iter().enumerate().rev().take(PREFETCHED) {
            table.prefetch_slot(self.skipped_history & low_bytes(order));
        }
    }

    #[inline(always)]
    fn append(&mut self, context: Context, Entry(entry): Entry) -> Result<(), Error> {
        let table = &mut self.tables[context.order];
        let words = &mut table.slots[context.slot_index].words;
        self.memory_bound += ENTRY_BYTES;
        match *words {
            [0, _] => {
                self.memory_bound += CONTEXT_BYTES;
                return table.insert(context.slot_index, context.key, [entry, 0]);
            }
            [last @ ..Entry::ONCE, mut start] => {
                let len = last as usize + 1;
                if len.is_power_of_two() {
                    let moved = allocate(&mut self.arena, 2 * len)?;
                    self.arena.copy_within(start as usize..start as usize + len, moved);
                    start = moved as u32;
                }
                self.arena[start as usize + len] = entry;
                *words = [last + 1, start];
            }
            [_, 0] => words[1] = entry,
            [first, second] => {
                let start = allocate(&mut self.arena, 2 * INLINE_ENTRIES)?;
                self.arena[start..][..=INLINE_ENTRIES].copy_from_slice(&[first, second, entry]);
                *words = [INLINE_ENTRIES as u32, start as u32];
            }
        }
        Ok(())
    }
}

impl Contexts for SkipGrams {
    type Context = Context;

    fn new(config: &Config) -> Self {
        Self {
            tables: (0..=config.order).map(|_| Table::new()).collect(),
            arena: Vec::new(),
            bytes_before_gap: usize::from(config.skip_position) - 1,
            history: 0,
            history_len: 0,
            skipped_history: 0,
            current_order: 0,
            memory_bound: 0,
        }
    }

    fn len(&self) -> usize {
        self.current_order + 1
    }

    #[inline(always)]
    fn longest(&self) -> Context {
        for (order, table) in self.tables.iter().enumerate().rev().take(PREFETCHED) {
            // Speculative: the home slot may hold another context or inline entries, which only wastes a
            // prefetch.
            let [_, start] = table.slots[table.home(self.skipped_history & low_bytes(order))].words;
            prefetch(self.arena.as_ptr().wrapping_add(start as usize));
        }
        self.context(self.current_order)
    }

    #[inline(always)]
    fn shorter(&mut self, context: Context) -> Context {
        self.context(context.order - 1)
    }

    #[inline(always)]
    fn entries(&self, context: Context) -> impl Iterator<Item = Entry> + Clone {
        let entries = match &self.tables[context.order].slots[context.slot_index].words {
            &[last @ 1..Entry::ONCE, start] => &self.arena[start as usize..][..=last as usize],
            words => &words[..usize::from(words[0] != 0) + usize::from(words[1] != 0)],
        };
        entries.iter().copied().map(Entry)
    }

    #[inline(always)]
    fn increment(&mut self, context: Context, index: usize) {
        let entry = match &mut self.tables[context.order].slots[context.slot_index].words {
            &mut [1..Entry::ONCE, start] => &mut self.arena[start as usize + index],
            words => &mut words[index],
        };
        *entry = Entry(*entry).incremented().0;
    }

    #[inline(always)]
    fn advance(&mut self, byte: u8, escaped: &[Context], _: Option<(Context, usize)>) -> Result<(), Error> {
        self.push_history(byte);
        escaped.iter().try_for_each(|&context| self.append(context, Entry::first(byte)))
    }

    fn memory_bound(&self) -> u64 {
        self.memory_bound
    }
}
