//! The match model: predicts that what followed the last few symbols before will follow again.
//!
//! An entry holds its symbol, so a new match predicts at once without a second cache miss. The text
//! behind it is prefetched meanwhile, and its true length is measured one symbol later.

use std::cell::Cell;

use crate::hash::{GOLDEN, fold};
use crate::lanes::{MAX_LANES, POSITION_BITS, Produced};
use crate::simd::Simd;

const SYMBOL_BITS: u32 = crate::MAX_SYMBOLS.ilog2();
const LANE_BITS: u32 = MAX_LANES.ilog2();
const CHECK_SHIFT: u32 = POSITION_BITS + LANE_BITS + SYMBOL_BITS;

/// Lengths are neither measured nor told apart beyond this.
const LONG: u32 = 32;

/// A run this long forgives earlier misses.
const FORGIVING_LENGTH: u32 = 16;

/// A match is dropped when it has missed more often than this.
const MAX_MISSES: u32 = 8;

const MISS_STATES: usize = 4;

/// The values of [`Match::state`].
pub(crate) const STATES: usize = (LONG as usize + 1) * MISS_STATES;

/// From the top: a check that is never 0, the symbol that came next, its lane and its position.
pub(crate) type Entry = u64;

pub(crate) struct Match<'table> {
    /// The symbol expected next. While there is one, it is the one at `position` in `lane`.
    expected: Option<u32>,
    position: usize,
    lane: usize,
    /// Symbols in a row that agreed, up to [`LONG`].
    length: u32,
    misses: u32,
    /// Found by its hash alone, and not yet measured.
    is_new: bool,
    /// A hash from which each symbol is shifted out after the match order's number of others.
    context: u64,
    /// The entry and check of the present context.
    entry: &'table Cell<Entry>,
    check: u64,
}

impl<'table> Match<'table> {
    /// `table` is not empty.
    pub(crate) fn new(table: &'table [Cell<Entry>]) -> Self {
        let (entry, check) = (&table[0], 1 << CHECK_SHIFT);
        Self {
            expected: None,
            position: 0,
            lane: 0,
            length: 0,
            misses: 0,
            is_new: false,
            context: 0,
            entry,
            check,
        }
    }

    /// Moves the context on by `symbol` and starts to fetch its entry. `shift` is from [`shift_for`].
    #[inline(always)]
    pub(crate) fn aim(&mut self, simd: impl Simd, table: &'table [Cell<Entry>], symbol: u32, shift: u32) {
        self.context = (self.context << shift << shift) ^ GOLDEN.wrapping_mul(u64::from(symbol) + 1);
        let hash = fold(self.context, GOLDEN);
        self.entry = &table[hash as usize & (table.len() - 1)];
        self.check = (hash >> CHECK_SHIFT | 1) << CHECK_SHIFT;
        simd.prefetch(self.entry);
    }

    /// Takes up the entry's match unless the present one has held for `order` symbols, and predicts.
    #[inline(always)]
    pub(crate) fn predict(&mut self, simd: impl Simd, symbols: &[u32], order: u8) -> Option<u32> {
        let entry = self.entry.get();
        let field = |shift: u32, bits: u32| (entry >> shift) as usize & ((1 << bits) - 1);
        if ((entry ^ self.check) >> CHECK_SHIFT == 0) & (self.length < order.into()) {
            self.position = field(0, POSITION_BITS);
            self.lane = field(POSITION_BITS, LANE_BITS);
            self.expected = Some(field(POSITION_BITS + LANE_BITS, SYMBOL_BITS) as u32);
            (self.length, self.misses, self.is_new) = (order.into(), 0, true);
            simd.prefetch(symbols.as_ptr().wrapping_add(self.position));
        }
        self.expected
    }

    #[inline(always)]
    pub(crate) fn expected(&self) -> Option<u32> {
        self.expected
    }

    /// How far the match is to be trusted, as a number below [`STATES`].
    #[inline(always)]
    pub(crate) fn state(&self) -> usize {
        self.length as usize * MISS_STATES + (self.misses as usize).min(MISS_STATES - 1)
    }

    /// Learns from the symbol that `lane` has just produced.
    #[inline(always)]
    pub(crate) fn update(&mut self, symbols: &[u32], produced: &Produced, lane: usize) {
        let position = produced.of(lane).end - 1;
        let symbol = symbols[position];
        let place = (u64::from(symbol) << LANE_BITS | lane as u64) << POSITION_BITS | position as u64;
        self.entry.set(self.check | place);

        let Some(expected) = self.expected else { return };
        let source = produced.of(self.lane);
        if expected != symbol {
            (self.length, self.misses) = (0, self.misses + 1);
        } else if self.is_new {
            let ours = symbols[produced.of(lane)].iter().rev();
            let theirs = symbols[source.start..=self.position].iter().rev();
            self.length = ours.zip(theirs).take(LONG as usize).take_while(|(a, b)| a == b).count() as u32;
        } else {
            self.length = LONG.min(self.length + 1);
            self.misses *= u32::from(self.length < FORGIVING_LENGTH);
        }
        self.is_new = false;
        self.position += 1;
        if self.misses <= MAX_MISSES && self.position < source.end {
            self.expected = Some(symbols[self.position]);
        } else {
            (self.expected, self.length) = (None, 0);
        }
    }
}

/// Half the shift that clears a symbol out of the context after `order` more. A whole one could be 64.
pub(crate) fn shift_for(order: u8) -> u32 {
    (u64::BITS / 2).div_ceil(order.into())
}
