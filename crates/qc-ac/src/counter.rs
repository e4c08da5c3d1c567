//! An adaptive probability in 32 bits, for the tables of binary models.

use bytemuck::{Pod, Zeroable};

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
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(transparent)]
#[doc(hidden)]
pub struct Counter(i32);

impl Counter {
    /// The highest limit for [`learn`](Self::learn).
    pub const MAX_COUNT: u32 = COUNT_MASK;

    /// The probability of `true`, in units of 2^-16.
    #[inline(always)]
    pub fn probability(self) -> u32 {
        ((self.0 ^ i32::MIN) as u32) >> (u32::BITS - u16::BITS)
    }

    /// The number of outcomes learnt, up to the limit that [`learn`](Self::learn) was given.
    #[inline(always)]
    pub fn count(self) -> u32 {
        self.0 as u32 & COUNT_MASK
    }

    /// Updates the probability with an outcome. The probability is an average of the first `max_count`
    /// outcomes, and a moving average with that window afterwards.
    #[inline(always)]
    pub fn learn(&mut self, bit: bool, max_count: u32) {
        let (centred, count) = (self.0 >> COUNT_BITS, self.count());
        let target = if bit { i32::MAX } else { i32::MIN } >> COUNT_BITS;
        let step = (i64::from(target - centred) * i64::from(RATES[count as usize])) >> u16::BITS;
        self.0 = (centred + step as i32) << COUNT_BITS | (count + 1).min(max_count) as i32;
    }
}
