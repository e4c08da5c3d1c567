//! Adaptive distributions over 16 symbols, in hashed tables. Their loops are shaped to become vector instructions.

use crate::Error;
use crate::error::zeroed;
use crate::model::io::PROBABILITY_BITS;

pub(super) const SYMBOLS: usize = 16;

/// For each symbol, the probability of all those after it.
pub(super) type Tails = [u16; SYMBOLS];

/// The total of a distribution. It leaves room for a floor, which gives each symbol 1 more.
const TOTAL: u16 = u16::MAX - SYMBOLS as u16;

const FLOOR: Tails = [15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0];

/// A distribution averages its symbols until there have been this many, and then forgets at that rate.
const MAX_COUNT: u32 = 255;

/// The counts at which a plain distribution starts, and one that is copied from it.
const FIRST_PLAIN_COUNT: u32 = 0;
const FIRST_SPECIFIC_COUNT: u32 = 1;

pub(in crate::model) const SLOT_BYTES: usize = size_of::<Tails>() + size_of::<u32>();

pub(super) struct Distributions {
    /// The plain ones, and then as many for specific contexts, which so cannot evict them.
    tails: Vec<Tails>,
    /// A check of each one's context, above its count.
    tags: Vec<u32>,
    bits: u32,
}

#[inline(always)]
fn scaled(number: u16, fraction: u16) -> u16 {
    ((u32::from(number) * u32::from(fraction)) >> u16::BITS) as u16
}

impl Distributions {
    pub(super) fn new(bits: u8) -> Result<Self, Error> {
        Ok(Self { tails: zeroed(2 << bits)?, tags: zeroed(2 << bits)?, bits: bits.into() })
    }

    /// Takes `slot` for the context `hash`, and returns whether another had it.
    #[inline(always)]
    fn claim(&mut self, slot: usize, hash: u64, count: u32) -> bool {
        let check = (hash >> u8::BITS) as u32 & !MAX_COUNT | (MAX_COUNT + 1);
        let is_new = self.tags[slot] & !MAX_COUNT != check;
        if is_new {
            self.tags[slot] = check | count;
        }
        is_new
    }

    /// The slot of a plain context, which starts out even.
    #[inline(always)]
    pub(super) fn plain(&mut self, hash: u64) -> usize {
        let slot = (hash >> (u64::BITS - self.bits)) as usize;
        if self.claim(slot, hash, FIRST_PLAIN_COUNT) {
            self.tails[slot] = std::array::from_fn(|symbol| TOTAL / SYMBOLS as u16 * (SYMBOLS - 1 - symbol) as u16);
        }
        slot
    }

    /// The slot of a specific context, which starts out as a copy of the `plain` one.
    #[inline(always)]
    pub(super) fn specific(&mut self, hash: u64, plain: usize) -> usize {
        let slot = (1 << self.bits) + (hash >> (u64::BITS - self.bits)) as usize;
        if self.claim(slot, hash, FIRST_SPECIFIC_COUNT) {
            self.tails[slot] = self.tails[plain];
        }
        slot
    }

    #[inline(always)]
    pub(super) fn count(&self, slot: usize) -> u32 {
        self.tags[slot] & MAX_COUNT
    }

    /// A distribution, but with no symbol impossible.
    #[inline(always)]
    pub(super) fn alone(&self, slot: usize) -> Tails {
        let mut tails = self.tails[slot];
        for symbol in 0..SYMBOLS {
            tails[symbol] = tails[symbol].wrapping_add(FLOOR[symbol]);
        }
        tails
    }

    /// The same for the mean of two, in which the `specific` one has this `weight`.
    #[inline(always)]
    pub(super) fn blend(&self, plain: usize, specific: usize, weight: u16) -> Tails {
        let (mut tails, other) = (self.tails[plain], self.tails[specific]);
        for symbol in 0..SYMBOLS {
            let mean = scaled(tails[symbol], !weight).wrapping_add(scaled(other[symbol], weight));
            tails[symbol] = mean.wrapping_add(FLOOR[symbol]);
        }
        tails
    }

    #[inline(always)]
    pub(super) fn probability(&self, slot: usize, symbol: u32) -> u32 {
        interval(&self.tails[slot], symbol).1
    }

    #[inline(always)]
    pub(super) fn learn(&mut self, slot: usize, symbol: u32) {
        /// For each count, the fraction of the old distribution that is kept, and what the symbol gains.
        static RATES: [[u16; 2]; MAX_COUNT as usize + 1] = {
            let (mut rates, mut count) = ([[0; 2]; MAX_COUNT as usize + 1], 0);
            while count < rates.len() {
                let kept = (1 << u16::BITS) - (2 << u16::BITS) / (2 * count as u32 + 3);
                rates[count] = [kept as u16, TOTAL - ((TOTAL as u32 * kept) >> u16::BITS) as u16];
                count += 1;
            }
            rates
        };
        static ONES_THEN_ZEROS: [[u16; SYMBOLS]; 2] = [[u16::MAX; SYMBOLS], [0; SYMBOLS]];
        let count = self.count(slot);
        self.tags[slot] += u32::from(count < MAX_COUNT);
        let ([kept, gain], mut tails) = (RATES[count as usize], self.tails[slot]);
        let is_before = &ONES_THEN_ZEROS.as_flattened()[SYMBOLS - symbol as usize % SYMBOLS..][..SYMBOLS];
        for other in 0..SYMBOLS {
            tails[other] = scaled(tails[other], kept).wrapping_add(gain & is_before[other]);
        }
        self.tails[slot] = tails;
    }
}

/// The symbol whose interval holds `point`.
#[inline(always)]
pub(super) fn find(tails: &Tails, point: u32) -> u32 {
    tails.iter().map(|&tail| u16::from(tail > point as u16)).fold(0, u16::wrapping_add).into()
}

/// The start and the size of a symbol's interval.
#[inline(always)]
pub(super) fn interval(tails: &Tails, symbol: u32) -> (u32, u32) {
    let start = u32::from(tails[symbol as usize % SYMBOLS]);
    let before = u32::from(tails[(symbol as usize).wrapping_sub(1) % SYMBOLS]);
    (start, (before | u32::from(symbol == 0) << PROBABILITY_BITS) - start)
}
