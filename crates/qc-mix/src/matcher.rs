//! The match model: finds the previous occurrence of the last few symbols, and predicts the symbol that
//! followed it.
//!
//! A table entry stores that symbol, so a new match predicts without a second cache miss. The matched text is
//! prefetched, and the match length is verified one symbol later.

use std::cell::Cell;

use crate::hash::{GOLDEN, fold};
use crate::lanes::{MAX_LANES, POSITION_BITS, Produced};
use crate::simd::Simd;

const SYMBOL_BITS: u32 = crate::MAX_SYMBOLS.ilog2();
const LANE_BITS: u32 = MAX_LANES.ilog2();
const CHECK_SHIFT: u32 = POSITION_BITS + LANE_BITS + SYMBOL_BITS;

/// Match lengths saturate at this.
const MAX_LENGTH: u32 = 32;

/// A match that reaches this length has its miss count reset.
const MISS_RESET_LENGTH: u32 = 16;

/// A match is dropped when it has missed more often than this.
const MAX_MISSES: u32 = 8;

const MISS_STATES: usize = 4;

/// The number of values of [`Match::state`].
pub(crate) const STATES: usize = (MAX_LENGTH as usize + 1) * MISS_STATES;

/// From the high bits down: a non-zero hash check, the symbol that followed, its lane and its position.
pub(crate) type Entry = u64;

pub(crate) struct Match<'table> {
    /// The predicted symbol, which is the one at `position` in `lane`.
    expected: Option<u32>,
    position: usize,
    lane: usize,
    /// The number of consecutive symbols that matched, up to [`MAX_LENGTH`].
    length: u32,
    misses: u32,
    /// Whether the match was just found by hash and its length is still unverified.
    is_new: bool,
    /// A rolling hash of the last `order` symbols.
    context: u64,
    /// The table entry and hash check of the current context.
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

    /// Adds `symbol` to the rolling hash and prefetches the new entry. `shift` comes from [`shift_for`].
    #[inline(always)]
    pub(crate) fn locate(&mut self, simd: impl Simd, table: &'table [Cell<Entry>], symbol: u32, shift: u32) {
        self.context = (self.context << shift << shift) ^ GOLDEN.wrapping_mul(u64::from(symbol) + 1);
        let hash = fold(self.context, GOLDEN);
        self.entry = &table[hash as usize & (table.len() - 1)];
        self.check = (hash >> CHECK_SHIFT | 1) << CHECK_SHIFT;
        simd.prefetch(self.entry);
    }

    /// Returns the predicted symbol. It first switches to the table's candidate if the current match is
    /// shorter than `order`.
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

    /// How far the expected symbol is before `position`. It is 0 if there is no match, or the match has
    /// missed.
    #[inline(always)]
    pub(crate) fn distance(&self, position: usize) -> u32 {
        let is_sound = self.expected.is_some() & (self.misses == 0);
        u32::from(is_sound) * position.wrapping_sub(self.position) as u32
    }

    #[inline(always)]
    pub(crate) fn is_new(&self) -> bool {
        self.is_new
    }

    /// The match length and miss count as one index below [`STATES`], which selects a learned confidence.
    #[inline(always)]
    pub(crate) fn state(&self) -> usize {
        self.length as usize * MISS_STATES + (self.misses as usize).min(MISS_STATES - 1)
    }

    /// Updates the table and the match with the symbol that `lane` has just coded.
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
            self.length =
                ours.zip(theirs).take(MAX_LENGTH as usize).take_while(|(a, b)| a == b).count() as u32;
        } else {
            self.length = MAX_LENGTH.min(self.length + 1);
            self.misses *= u32::from(self.length < MISS_RESET_LENGTH);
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

/// Half the shift that removes a symbol from the rolling hash after `order` more. It is applied twice,
/// because the full shift can be 64, which would overflow.
pub(crate) fn shift_for(order: u8) -> u32 {
    (u64::BITS / 2).div_ceil(order.into())
}
