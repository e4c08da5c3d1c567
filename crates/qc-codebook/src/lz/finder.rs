//! The match finder: a hash table for each order, which gives the distance to the last run with the same hash.
//!
//! A batch of positions is looked up ahead of the parse, so that the cache misses overlap.

use std::hint::select_unpredictable as select;
use std::ops::Range;

use qc_ac::memory::{self, prefetch};

use super::{MAX_DISTANCE, Reach};
use crate::hash;

const BATCH: usize = 512;

/// The mask of an entry's check bits, which come from the hash. The 24 bits below them are the low bits of a
/// position.
const CHECK: u32 = !MAX_DISTANCE;

pub(super) struct Finder<'symbols> {
    symbols: &'symbols [u32],
    orders: Vec<OrderTable>,
    /// The positions that the orders' distances are for.
    batch: Range<usize>,
}

struct OrderTable {
    len: usize,
    entries: Vec<u32>,
    /// The candidate distance for each position of the batch, or 0 if there is none. A candidate may be a
    /// hash collision, so the parser verifies it.
    distances: Box<[u32; BATCH]>,
}

impl<'symbols> Finder<'symbols> {
    pub(super) fn new(symbols: &'symbols [u32], reach: Reach<'_>) -> Self {
        let order = |&len: &usize| {
            // A short copy pays only if its source is near, so low orders get small tables.
            let useful_bits = (12 + 2 * len.min(6) as u32).min(symbols.len().max(1).ilog2() + 1);
            let table_len = 1 << useful_bits.min(reach.bits).max(8);
            let mut entries = memory::with_capacity(table_len);
            entries.resize(table_len, 0);
            OrderTable { len: len.max(1), entries, distances: Box::new([0; BATCH]) }
        };
        Self { symbols, orders: reach.orders.iter().map(order).collect(), batch: 0..0 }
    }

    /// A distance for each order. `position` never decreases from one call to the next.
    #[inline(always)]
    pub(super) fn distances(&mut self, position: usize) -> impl Iterator<Item = u32> {
        while position >= self.batch.end {
            self.advance();
        }
        self.orders.iter().map(move |order| order.distances[position % BATCH])
    }

    #[inline(never)]
    fn advance(&mut self) {
        self.batch = self.batch.end..self.batch.end + BATCH;
        for order in &mut self.orders {
            order.look_up(self.symbols, self.batch.start);
        }
    }
}

impl Drop for OrderTable {
    fn drop(&mut self) {
        memory::recycle(std::mem::take(&mut self.entries));
    }
}

impl OrderTable {
    fn look_up(&mut self, symbols: &[u32], start: usize) {
        let (entries, ahead) = (self.entries.as_mut_slice(), symbols.get(start..).unwrap_or_default());
        let shift = u64::BITS - entries.len().ilog2();
        let mut keys = [(0, 0); BATCH];
        for ((key, hash), position) in keys.iter_mut().zip(hash::rolling(ahead, self.len)).zip(start..) {
            *key = ((hash >> shift) as u32, (hash >> 8) as u32 & CHECK | position as u32 & MAX_DISTANCE);
        }
        let keys = &keys[..(ahead.len() + 1).saturating_sub(self.len).min(BATCH)];
        keys.iter().for_each(|&(slot, _)| prefetch(entries.as_ptr().wrapping_add(slot as usize)));
        self.distances[keys.len()..].fill(0);
        for (distance, &(slot, new)) in self.distances.iter_mut().zip(keys) {
            let old = std::mem::replace(&mut entries[slot as usize], new);
            *distance = select((new ^ old) & CHECK == 0, new.wrapping_sub(old) & MAX_DISTANCE, 0);
        }
        for (&distance, position) in self.distances.iter().zip(start..) {
            prefetch(symbols.as_ptr().wrapping_add(position.wrapping_sub(distance as usize)));
        }
    }
}
