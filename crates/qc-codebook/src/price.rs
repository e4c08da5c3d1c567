//! Estimates of coded size.

/// A number of bits, in units of 1 / [`BIT`].
pub type Price = u32;

/// The price of one bit.
pub const BIT: Price = 16;

/// −log₂(`count` / `total`): the price of a symbol with that frequency. A count of 0 is taken as a half.
pub fn rarity(count: u32, total: u32) -> Price {
    log2((2 * u64::from(total)).max(1)).saturating_sub(log2((2 * u64::from(count)).max(1)))
}

fn log2(value: u64) -> Price {
    /// log₂ of 1 + k/16, in sixteenths.
    const FRACTIONS: [Price; 16] = [0, 1, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 15];
    value.ilog2() * BIT + FRACTIONS[(value << value.leading_zeros() << 1 >> 60) as usize]
}
