//! For each position, how far back each order's run last occurred.
//!
//! A stretch of positions is looked up ahead of the parse, so that the cache misses overlap.

use std::hint::select_unpredictable as select;
use std::ops::Range;

use super::{MAX_DISTANCE, Reach};
use crate::cache::warm;
use crate::hash;

const STRETCH: usize = 512;

/// An entry is a check over the low bits of a position.
const CHECK: u32 = !MAX_DISTANCE;

pub(super) struct Finder<'symbols> {
    symbols: &'symbols [u32],
    orders: Vec<Order>,
    /// The positions that the orders' distances are for.
    stretch: Range<usize>,
}

struct Order {
    len: usize,
    entries: Vec<u32>,
    /// 0 where there is none. The others are likely, not certain.
    distances: Box<[u32; STRETCH]>,
}

impl<'symbols> Finder<'symbols> {
    pub(super) fn new(symbols: &'symbols [u32], reach: Reach<'_>) -> Self {
        let order = |&len: &usize| {
            // A short copy pays only if its source is near, so short runs are soon forgotten.
            let useful_bits = (12 + 2 * len.min(6) as u32).min(symbols.len().max(1).ilog2() + 1);
            let entries = vec![0; 1 << useful_bits.min(reach.bits).max(8)];
            Order { len: len.max(1), entries, distances: Box::new([0; STRETCH]) }
        };
        Self { symbols, orders: reach.orders.iter().map(order).collect(), stretch: 0..0 }
    }

    /// A distance for each order. `position` never falls from one call to the next.
    #[inline(always)]
    pub(super) fn distances(&mut self, position: usize) -> impl Iterator<Item = u32> {
        while position >= self.stretch.end {
            self.advance();
        }
        self.orders.iter().map(move |order| order.distances[position % STRETCH])
    }

    #[inline(never)]
    fn advance(&mut self) {
        self.stretch = self.stretch.end..self.stretch.end + STRETCH;
        for order in &mut self.orders {
            order.look_up(self.symbols, self.stretch.start);
        }
    }
}

impl Order {
    fn look_up(&mut self, symbols: &[u32], start: usize) {
        let (entries, ahead) = (self.entries.as_mut_slice(), symbols.get(start..).unwrap_or_default());
        let shift = u64::BITS - entries.len().ilog2();
        let mut keys = [(0, 0); STRETCH];
        for ((key, hash), position) in keys.iter_mut().zip(hash::rolling(ahead, self.len)).zip(start..) {
            *key = ((hash >> shift) as u32, (hash >> 8) as u32 & CHECK | position as u32 & MAX_DISTANCE);
        }
        let keys = &keys[..(ahead.len() + 1).saturating_sub(self.len).min(STRETCH)];
        warm(entries, keys.iter().map(|&(slot, _)| slot as usize));
        self.distances[keys.len()..].fill(0);
        for (distance, &(slot, ours)) in self.distances.iter_mut().zip(keys) {
            let theirs = std::mem::replace(&mut entries[slot as usize], ours);
            *distance = select((ours ^ theirs) & CHECK == 0, ours.wrapping_sub(theirs) & MAX_DISTANCE, 0);
        }
        warm(
            symbols,
            self.distances
                .iter()
                .zip(start..)
                .map(|(&distance, position)| position.wrapping_sub(distance as usize)),
        );
    }
}
