//! Contexts that omit one byte. None follows from the one before it, so they are hashed.
//!
//! Up to two entries live in a context's slot. More move to the arena, and the slot then holds their
//! number less one, which no entry equals, and their start.

use super::cache::prefetch;
use super::table::Table;
use super::{CONTEXT_CHARGE, Contexts, ENTRY_CHARGE, Entry, allocate};
use crate::{Config, Error};

const INLINE_ENTRIES: usize = 2;

/// Nearly every byte is looked up in this many of its contexts.
const PREFETCHED: usize = 3;

#[derive(Clone, Copy, Default)]
pub(crate) struct Context {
    order: usize,
    key: u64,
    place: usize,
}

pub(crate) struct Gapped {
    /// One for each order.
    tables: Vec<Table>,
    arena: Vec<u32>,
    /// How many bytes are nearer than the omitted one.
    nearer: usize,
    /// The nearest byte is the lowest.
    history: u128,
    history_len: usize,
    /// The history without the omitted byte.
    gapped: u64,
    current_order: usize,
    charge: u64,
}

#[inline(always)]
fn low_bytes(count: usize) -> u64 {
    !u64::MAX.unbounded_shl(count as u32 * u8::BITS)
}

impl Gapped {
    #[inline(always)]
    fn context(&self, order: usize) -> Context {
        let key = self.gapped & low_bytes(order);
        Context { order, key, place: self.tables[order].find(key) }
    }

    #[inline(always)]
    fn remember(&mut self, byte: u8) {
        (self.history, self.history_len) =
            (self.history << u8::BITS | u128::from(byte), self.history_len + 1);
        let nearer = low_bytes(self.nearer);
        self.gapped = self.history as u64 & nearer | (self.history >> u8::BITS) as u64 & !nearer;
        let gapped_len = self.history_len - usize::from(self.history_len > self.nearer);
        self.current_order = gapped_len.min(self.tables.len() - 1);
        for (order, table) in self.tables.iter().enumerate().rev().take(PREFETCHED) {
            table.warm(self.gapped & low_bytes(order));
        }
    }

    #[inline(always)]
    fn append(&mut self, context: Context, Entry(entry): Entry) -> Result<(), Error> {
        let table = &mut self.tables[context.order];
        let words = &mut table.slots[context.place].words;
        self.charge += ENTRY_CHARGE;
        match *words {
            [0, _] => {
                self.charge += CONTEXT_CHARGE;
                return table.insert(context.place, context.key, [entry, 0]);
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

impl Contexts for Gapped {
    type Context = Context;

    fn new(config: &Config) -> Self {
        Self {
            tables: (0..=config.order).map(|_| Table::new()).collect(),
            arena: Vec::new(),
            nearer: usize::from(config.skip_position) - 1,
            history: 0,
            history_len: 0,
            gapped: 0,
            current_order: 0,
            charge: 0,
        }
    }

    fn len(&self) -> usize {
        self.current_order + 1
    }

    #[inline(always)]
    fn longest(&self) -> Context {
        for (order, table) in self.tables.iter().enumerate().rev().take(PREFETCHED) {
            // A guess: the home slot may hold another context, or no list.
            let [_, start] = table.slots[table.home(self.gapped & low_bytes(order))].words;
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
        let entries = match &self.tables[context.order].slots[context.place].words {
            &[last @ 1..Entry::ONCE, start] => &self.arena[start as usize..][..=last as usize],
            words => &words[..usize::from(words[0] != 0) + usize::from(words[1] != 0)],
        };
        entries.iter().copied().map(Entry)
    }

    #[inline(always)]
    fn increment(&mut self, context: Context, index: usize) {
        let entry = match &mut self.tables[context.order].slots[context.place].words {
            &mut [1..Entry::ONCE, start] => &mut self.arena[start as usize + index],
            words => &mut words[index],
        };
        *entry = Entry(*entry).again().0;
    }

    #[inline(always)]
    fn advance(&mut self, byte: u8, escaped: &[Context], _: Option<(Context, usize)>) -> Result<(), Error> {
        self.remember(byte);
        escaped.iter().try_for_each(|&context| self.append(context, Entry::first(byte)))
    }

    fn charge(&self) -> u64 {
        self.charge
    }
}
