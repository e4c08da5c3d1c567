//! The model's hashes. They are part of the format.

/// 2^64 / φ.
pub(crate) const GOLDEN: u64 = 0x9E37_79B9_7F4A_7C15;

/// XORs the two halves of the 128-bit product, so that every output bit depends on all input bits.
#[inline(always)]
pub(crate) fn fold(left: u64, right: u64) -> u64 {
    let product = u128::from(left) * u128::from(right);
    (product >> u64::BITS) as u64 ^ product as u64
}
