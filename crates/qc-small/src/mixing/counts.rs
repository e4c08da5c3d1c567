//! How often each decision went each way in each context.
//!
//! An entry has a *state*, which is the two counts, in its low byte and a check in its high byte. A context's
//! entries are adjacent, so that a byte touches few cache lines. They overlap those of other contexts, so
//! that a rare context takes little room.

use std::cell::Cell;
use std::hint::select_unpredictable as select;

use super::history::MAX_CONTEXTS;
use super::tree::BYTES;
use crate::table;

const COUNT_BITS: u32 = 4;
const MAX_COUNT: u8 = (1 << COUNT_BITS) - 1;
pub(super) const STATES: usize = 1 << (2 * COUNT_BITS);

/// A context's first entries are for its flags, by the low bits of the expected byte.
const FLAG_ENTRIES: usize = 8;
const SPAN: usize = FLAG_ENTRIES + BYTES;

const TABLE_BITS: std::ops::RangeInclusive<u32> = 10..=24;

/// A small table has this many entries for each context of each byte.
const ROOMY_ENTRIES: usize = 4;
const MAX_ROOMY_ENTRIES: usize = 1 << 20;

/// The counts of 0s and of 1s in `state`.
pub(super) const fn split(state: u8) -> [u8; 2] {
    [state & MAX_COUNT, state >> COUNT_BITS]
}

/// The state after each bit. If that bit's count is at its maximum, the other count is lowered instead.
static NEXT_STATES: [[u8; STATES]; 2] = {
    let (mut next, mut number) = ([[0; STATES]; 2], 0);
    while number < 2 * STATES {
        let (bit, state) = (number / STATES, number % STATES);
        let mut counts = split(state as u8);
        if counts[bit] < MAX_COUNT {
            counts[bit] += 1;
        } else {
            counts[1 - bit] = counts[1 - bit].saturating_sub(1);
        }
        next[bit][state] = counts[1] << COUNT_BITS | counts[0];
        number += 1;
    }
    next
};

/// Where a decision is among the entries of a context, and what it adds to the check.
#[derive(Clone, Copy)]
pub(super) struct Decision {
    offset: usize,
    check: u16,
}

impl Decision {
    /// The decision whether the byte is the `expected` one.
    #[inline(always)]
    pub(super) fn flag(expected: u8) -> Self {
        Self { offset: usize::from(expected) % FLAG_ENTRIES, check: u16::from(expected) << u8::BITS }
    }

    #[inline(always)]
    pub(super) fn node(node: u8) -> Self {
        Self { offset: FLAG_ENTRIES + usize::from(node), check: 0 }
    }
}

#[derive(Default)]
pub(super) struct Counts {
    entries: Vec<u16>,
    shift: u32,
}

impl Counts {
    /// The number of entries for a text of `len` bytes, each of which has this many `contexts`.
    pub(super) fn table_len(len: usize, contexts: usize) -> usize {
        // In a long text most contexts recur, and a tight table is worth its collisions for the cache misses it saves.
        let is_tight = contexts < MAX_CONTEXTS;
        let roomy = (ROOMY_ENTRIES * len * contexts).min(MAX_ROOMY_ENTRIES);
        table::len_for(roomy.max(len * contexts / if is_tight { 2 } else { 1 }), TABLE_BITS) + SPAN
    }

    pub(super) fn reset(&mut self, len: usize, contexts: usize) {
        table::zero(&mut self.entries, Self::table_len(len, contexts));
        self.shift = u64::BITS - self.entries.len().ilog2();
    }

    /// Prefetches the entries for the flags of `contexts`. Unless `is_run` is set, it also prefetches those
    /// for their commonest nodes.
    #[inline(always)]
    pub(super) fn prefetch(&self, contexts: &[u64], is_run: bool) {
        const LINE_ENTRIES: usize = 32;
        for &context in contexts {
            qc_ac::memory::prefetch(self.entries.as_ptr().wrapping_add((context >> self.shift) as usize));
        }
        for &context in contexts.iter().filter(|_| !is_run) {
            qc_ac::memory::prefetch(
                self.entries.as_ptr().wrapping_add((context >> self.shift) as usize + LINE_ENTRIES),
            );
        }
    }

    #[inline(always)]
    pub(super) fn rows<const CONTEXTS: usize>(&self, contexts: &[u64; CONTEXTS]) -> [Row<'_, u16>; CONTEXTS] {
        rows(&self.entries, contexts, self.shift)
    }

    #[inline(always)]
    pub(super) fn rows_mut<const CONTEXTS: usize>(
        &mut self,
        contexts: &[u64; CONTEXTS],
    ) -> [Row<'_, Cell<u16>>; CONTEXTS] {
        rows(Cell::from_mut(&mut self.entries[..]).as_slice_of_cells(), contexts, self.shift)
    }
}

/// The row of each of `contexts`. This is a plain loop because `from_fn` is not inlined here.
#[inline(always)]
fn rows<'counts, T, const CONTEXTS: usize>(
    entries: &'counts [T],
    contexts: &[u64; CONTEXTS],
    shift: u32,
) -> [Row<'counts, T>; CONTEXTS] {
    let mut rows = [Row::new(entries, contexts[0], shift); CONTEXTS];
    for (row, &context) in rows.iter_mut().zip(contexts) {
        *row = Row::new(entries, context, shift);
    }
    rows
}

/// The entries of one context.
pub(super) struct Row<'counts, T> {
    entries: &'counts [T; SPAN],
    check: u16,
}

impl<T> Clone for Row<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Row<'_, T> {}

impl<'counts, T> Row<'counts, T> {
    #[inline(always)]
    fn new(entries: &'counts [T], context: u64, shift: u32) -> Self {
        let entries =
            entries[(context >> shift) as usize..].first_chunk().expect("a table ends in a spare row");
        Self { entries, check: ((context >> u32::BITS) as u16) << u8::BITS }
    }

    /// The state in `entry`, or 0 if its check shows that it belongs to another context or decision.
    #[inline(always)]
    fn state_in(&self, entry: u16, decision: Decision) -> u8 {
        let state = entry ^ self.check ^ decision.check;
        select(usize::from(state) < STATES, state, 0) as u8
    }
}

impl Row<'_, u16> {
    #[inline(always)]
    pub(super) fn state(&self, decision: Decision) -> u8 {
        self.state_in(self.entries[decision.offset], decision)
    }
}

impl Row<'_, Cell<u16>> {
    #[inline(always)]
    pub(super) fn state(&self, decision: Decision) -> u8 {
        self.state_in(self.entries[decision.offset].get(), decision)
    }

    /// Stores `state` updated with `bit`, replacing whatever the entry held.
    #[inline(always)]
    pub(super) fn count(&self, decision: Decision, state: u8, bit: bool) {
        let state = NEXT_STATES[usize::from(bit)][usize::from(state)];
        self.entries[decision.offset].set((self.check ^ decision.check) | u16::from(state));
    }
}
