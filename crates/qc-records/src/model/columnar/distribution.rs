//! Adaptive distributions over 16 symbols, in hashed tables. Each distribution is two vectors of eight lanes.

use bytemuck::{cast, cast_ref};
use wide::u16x8;

use crate::Error;
use crate::model::io::PROBABILITY_BITS;
use qc_ac::memory::zeroed;

pub(super) const SYMBOLS: usize = 16;

/// A distribution, stored as the total probability of all the symbols after each symbol. That total is always
/// 0 for the last symbol, so in a table the last lane holds a *tag* instead. The tag has check bits of the
/// context above a count of the symbols seen.
#[derive(Clone, Copy, bytemuck::Zeroable)]
pub(super) struct Tails([u16x8; 2]);

pub(in crate::model) const SLOT_BYTES: usize = size_of::<Tails>();

const TAG: usize = SYMBOLS - 1;

/// Distributions are scaled to this total for coding. It leaves room for `FLOOR`, which adds 1 to each
/// symbol's probability.
const TOTAL: u16 = u16::MAX - SYMBOLS as u16;
const FLOOR: [u16; SYMBOLS] = [15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0];

/// A distribution averages its symbols until there have been this many, and then forgets at that rate.
const MAX_COUNT: u16 = 255;

/// For each count, the fraction of the old distribution that is kept.
static KEPT: [u16; MAX_COUNT as usize + 1] = {
    let (mut kept, mut count) = ([0; MAX_COUNT as usize + 1], 0);
    while count < kept.len() {
        kept[count] = ((1 << u16::BITS) - (2 << u16::BITS) / (2 * count as u32 + 3)) as u16;
        count += 1;
    }
    kept
};

/// All ones in the lanes of the symbols before `symbol`.
#[inline(always)]
fn before(symbol: usize) -> [u16x8; 2] {
    static ONES_THEN_ZEROS: [[u16; SYMBOLS]; 2] = [[u16::MAX; SYMBOLS], [0; SYMBOLS]];
    let lanes = &ONES_THEN_ZEROS.as_flattened()[SYMBOLS - symbol % SYMBOLS..][..SYMBOLS];
    bytemuck::pod_read_unaligned(bytemuck::cast_slice(lanes))
}

impl Tails {
    #[inline(always)]
    fn from_halves(half: impl Fn(usize) -> u16x8) -> Self {
        Self([half(0), half(1)])
    }

    #[inline(always)]
    fn lane(&self, symbol: usize) -> u16 {
        cast_ref::<_, [u16; SYMBOLS]>(&self.0)[symbol % SYMBOLS]
    }

    /// Replaces the tag with vector operations. Writing one lane would stall the next read of the whole
    /// vector.
    #[inline(always)]
    fn with_tag(self, tag: u16) -> Self {
        let is_tail = before(TAG)[1];
        Self([self.0[0], self.0[1] & is_tail | u16x8::splat(tag) & !is_tail])
    }

    #[inline(always)]
    pub(super) fn count(&self) -> u16 {
        self.lane(TAG) & MAX_COUNT
    }

    /// The weighted mean of two distributions, in which `other` has this `weight`.
    #[inline(always)]
    pub(super) fn blend(self, other: Self, weight: u16) -> Self {
        let (weight, rest) = (u16x8::splat(weight), u16x8::splat(!weight));
        Self::from_halves(|half| self.0[half].mul_keep_high(rest) + other.0[half].mul_keep_high(weight))
    }

    /// The distribution to code with: it has no tag, and no symbol is impossible.
    #[inline(always)]
    pub(super) fn floored(self) -> Self {
        let (floor, tails) = (cast::<_, [u16x8; 2]>(FLOOR), self.with_tag(0));
        Self::from_halves(|half| tails.0[half].mul_keep_high(u16x8::splat(TOTAL)) + floor[half])
    }

    /// The symbol whose interval holds `point`.
    #[inline(always)]
    pub(super) fn find(self, point: u32) -> u32 {
        let is_passed = |half: usize| {
            self.0[half].saturating_sub(u16x8::splat(point as u16)).simd_eq(u16x8::ZERO).to_bitmask()
        };
        (is_passed(0) | is_passed(1) << (SYMBOLS / 2)).trailing_zeros()
    }

    /// The start and the size of a symbol's interval.
    #[inline(always)]
    pub(super) fn interval(&self, symbol: u32) -> (u32, u32) {
        let symbol = symbol as usize;
        let start = u32::from(self.lane(symbol)) * u32::from(symbol != TAG);
        let end = std::hint::select_unpredictable(
            symbol == 0,
            1 << PROBABILITY_BITS,
            self.lane(symbol.wrapping_sub(1)).into(),
        );
        (start, end - start)
    }

    #[inline(always)]
    pub(super) fn learn(&mut self, symbol: u32) {
        let (kept, before) = (u16x8::splat(KEPT[usize::from(self.count())]), before(symbol as usize));
        let tag = self.lane(TAG) + u16::from(self.count() < MAX_COUNT);
        // The tails before the symbol grow, which is to say that their complements shrink.
        *self = Self::from_halves(|half| (self.0[half] ^ before[half]).mul_keep_high(kept) ^ before[half])
            .with_tag(tag);
    }
}

pub(super) struct Distributions {
    slots: Vec<Tails>,
    shift: u32,
}

impl Distributions {
    pub(super) fn new(bits: u8) -> Result<Self, Error> {
        Ok(Self { slots: zeroed(1 << bits)?, shift: u64::BITS - u32::from(bits) })
    }

    /// The distribution of the context `hash`. A new distribution is uniform, and starts with this `count`.
    #[inline(always)]
    pub(super) fn get(&mut self, hash: u64, count: u16) -> &mut Tails {
        let floor = cast::<_, [u16x8; 2]>(FLOOR);
        self.get_or(
            hash,
            &Tails::from_halves(|half| floor[half] * u16x8::splat(1 << (u16::BITS - SYMBOLS.ilog2()))),
            count,
        )
    }

    /// Like [`get`](Self::get), but a new distribution starts as a copy of `first`.
    #[inline(always)]
    pub(super) fn get_or(&mut self, hash: u64, first: &Tails, count: u16) -> &mut Tails {
        // One bit of the check is always set, so that it never matches an unused slot.
        let (slot, check) = (
            &mut self.slots[(hash >> self.shift) as usize],
            (hash >> (u32::BITS - u8::BITS)) as u16 & !MAX_COUNT | (MAX_COUNT + 1),
        );
        if slot.lane(TAG) & !MAX_COUNT != check {
            *slot = first.with_tag(check | count);
        }
        slot
    }
}
