//! Adaptive binary probabilities, and the hash that maps a context to one in a table.

use bytemuck::Zeroable;

use super::coder::{Coder, PROBABILITY_BITS};

const COUNT_BITS: u32 = 10;
const COUNT_MASK: u32 = (1 << COUNT_BITS) - 1;

/// 1 / (count + 1.5), in units of 2^-16.
static RATES: [u16; 1 << COUNT_BITS] = {
    let (mut rates, mut count) = ([0; 1 << COUNT_BITS], 0);
    while count < rates.len() {
        rates[count] = ((2 << u16::BITS) / (2 * count + 3)) as u16;
        count += 1;
    }
    rates
};

/// The probability of `true` minus one half in the high 22 bits, and a count of outcomes in the low 10.
#[derive(Clone, Copy, Default, Zeroable)]
pub(super) struct Counter(i32);

impl Counter {
    pub(super) const MAX_COUNT: u32 = COUNT_MASK;

    #[inline(always)]
    pub(super) fn probability(self) -> u32 {
        ((self.0 ^ i32::MIN) as u32) >> (u32::BITS - PROBABILITY_BITS)
    }

    #[inline(always)]
    pub(super) fn count(self) -> u32 {
        self.0 as u32 & COUNT_MASK
    }

    #[inline(always)]
    pub(super) fn learn(&mut self, bit: bool, max_count: u32) {
        let (centred, count) = (self.0 >> COUNT_BITS, self.count());
        let target = if bit { i32::MAX } else { i32::MIN } >> COUNT_BITS;
        let step = (i64::from(target - centred) * i64::from(RATES[count as usize])) >> u16::BITS;
        self.0 = (centred + step as i32) << COUNT_BITS | (count + 1).min(max_count) as i32;
    }

    /// Codes a decision with this counter's probability, without mixing.
    #[inline(always)]
    pub(super) fn code(&mut self, coder: &mut impl Coder, bit: bool) -> bool {
        let bit = coder.code(self.probability().max(1), bit);
        self.learn(bit, Self::MAX_COUNT);
        bit
    }
}

/// Hashes `parts` into one context.
#[inline(always)]
pub(super) fn hash<const N: usize>(parts: [u32; N]) -> u32 {
    const GOLDEN: u64 = 0x9E37_79B9_7F4A_7C15;
    let fold = |sum: u64, part: u32| (sum.rotate_left(u32::BITS) ^ u64::from(part)).wrapping_mul(GOLDEN);
    (parts.into_iter().fold(1, fold) >> u32::BITS) as u32
}

/// The index of `context` in a table of `len` entries. Collisions are not detected.
#[inline(always)]
pub(super) fn table_index(context: u32, len: usize) -> usize {
    ((u64::from(context) * len as u64) >> u32::BITS) as usize
}
