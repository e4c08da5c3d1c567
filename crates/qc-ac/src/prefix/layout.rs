//! How values are divided among lanes, and how classes get their codes. This is part of the format.

/// Values are divided among the lanes in chunks of this many, so that a decoder's buffer stays in the L1
/// cache.
pub const CHUNK_VALUES: usize = 2048;

/// A stream's header gives a limit on its code lengths, which is from `MIN_CODE_BITS` to this.
pub const MAX_CODE_BITS: u32 = 12;
pub(super) const MIN_CODE_BITS: u32 = 6;

pub(super) const MAX_LANES: usize = 4;

/// The number of lanes in a stream of `count` values. Each lane costs a byte or two, but the processor can
/// work on one lane while another waits for a look-up.
pub(super) fn lanes(count: usize) -> usize {
    const VALUES_PER_LANE: usize = 64;
    1 << (count / VALUES_PER_LANE).clamp(1, MAX_LANES).ilog2()
}

/// The number of values that each lane gets from a chunk of `len`. It is even. The last lane also gets the
/// remainder.
#[inline(always)]
pub(super) fn share(len: usize, lanes: usize) -> usize {
    len >> (lanes.trailing_zeros() + 1) << 1
}

/// Calls `visit` with each class that has a length, that length, and its canonical code.
#[inline(always)]
pub(super) fn for_each_code(lengths: &[(u16, u8)], mut visit: impl FnMut(usize, u32, u32)) {
    let mut next = [0; MAX_CODE_BITS as usize + 2];
    lengths.iter().for_each(|&(_, len)| next[usize::from(len) + 1] += 1);
    (1..next.len()).for_each(|len| next[len] = 2 * (next[len] + next[len - 1]));
    for &(class, len) in lengths {
        visit(class.into(), len.into(), next[usize::from(len)]);
        next[usize::from(len)] += 1;
    }
}
