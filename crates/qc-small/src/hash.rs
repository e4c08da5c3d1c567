/// A multiplier that spreads any key over the top bits.
const GOLDEN: u64 = 0x9E37_79B9_7F4A_7C15;

/// A hash of `seed` and `value`, whose top bits are the best.
#[inline(always)]
pub(crate) fn hash(seed: u64, value: u64) -> u64 {
    (seed.rotate_left(u32::BITS) ^ value).wrapping_add(1).wrapping_mul(GOLDEN)
}
