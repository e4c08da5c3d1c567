//! Hashes that are the same on every machine, since the coded bytes depend on them.

/// A multiplier that spreads any key over the top bits.
pub(crate) const GOLDEN: u64 = 0x9E37_79B9_7F4A_7C15;

/// Adds `word` to `hash`. The top bits of the result are the best mixed.
#[inline(always)]
pub(crate) fn combine(hash: u64, word: u64) -> u64 {
    (hash.rotate_left(27) ^ word ^ word >> 35).wrapping_mul(GOLDEN)
}

pub(crate) fn of_bytes(bytes: &[u8]) -> u64 {
    let (words, tail) = bytes.as_chunks();
    let last = tail.iter().fold(0, |word, &byte| word << u8::BITS | u64::from(byte));
    words
        .iter()
        .fold(combine(bytes.len() as u64, last), |hash, &word| combine(hash, u64::from_le_bytes(word)))
}
