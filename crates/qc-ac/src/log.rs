//! A fixed-point logarithm. Floating point could round differently in the encoder and the decoder.

/// log₂ of `value`, with `FRACTION_BITS` bits after the point, rounded down. It is the same on every
/// processor, so models can be built from it.
///
/// # Panics
/// If `value` is 0.
pub const fn log2<const FRACTION_BITS: u32>(value: u64) -> i32 {
    const ONE_BITS: u32 = 31;
    let mut log = value.ilog2() as i32;
    let mut mantissa = value << value.leading_zeros() >> (u64::BITS - 1 - ONE_BITS);
    let mut bits_left = FRACTION_BITS;
    while bits_left > 0 {
        bits_left -= 1;
        mantissa = (mantissa * mantissa) >> ONE_BITS;
        let bit = mantissa >> (ONE_BITS + 1);
        mantissa >>= bit;
        log = log << 1 | bit as i32;
    }
    log
}
