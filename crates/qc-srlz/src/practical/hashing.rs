//! The hash that maps a context to an entry of a table.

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
