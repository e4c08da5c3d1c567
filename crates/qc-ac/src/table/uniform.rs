//! Truncated binary codes, for uniform values whose count is not a power of two.

/// A truncated binary code for equally likely values.
///
/// With 2^k the largest power of two up to their count, each value from 2^k up shares its low k bits with a
/// value just below 2^k, and one extra bit distinguishes the two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Uniform {
    bits: u32,
    /// How many values need no extra bit.
    short: u32,
    /// 2^`bits`.
    power: u32,
    /// How many values are `power` or above.
    high: u32,
}

impl Uniform {
    /// The code for values below `count`.
    ///
    /// # Panics
    /// If `count` is 0.
    #[inline(always)]
    pub const fn new(count: u32) -> Self {
        let (bits, power) = (count.ilog2(), 1 << count.ilog2());
        Self { bits, short: power - (count - power), power, high: count - power }
    }

    /// The bits of `value`, and how many there are.
    #[inline(always)]
    pub(super) fn encode(self, value: u32) -> (u32, u32) {
        debug_assert!(value < self.power + self.high);
        let is_high = value >> self.bits;
        let low = value - is_high * self.high;
        (low | is_high << self.bits, self.bits + u32::from(low >= self.short))
    }

    /// The value that `ahead` begins with, and how many bits it takes.
    #[inline(always)]
    pub(super) fn decode(self, ahead: u32) -> (u32, u32) {
        let low = ahead & (self.power - 1);
        let is_long = low >= self.short;
        let is_high = is_long & (ahead & self.power != 0);
        (low + std::hint::select_unpredictable(is_high, self.high, 0), self.bits + u32::from(is_long))
    }
}
