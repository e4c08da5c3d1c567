//! How values are dealt to lanes, and codes to classes. This is part of the format.

/// Values are dealt to the lanes this many at a time, so that a decoder's buffer stays in its nearest cache.
pub const CHUNK_VALUES: usize = 2048;

/// A stream says how long its longest code may be, within these bounds.
pub const MAX_CODE_BITS: u32 = 12;
pub(super) const MIN_CODE_BITS: u32 = 6;

pub(super) const MAX_LANES: usize = 4;

/// How many lanes a stream of `count` values has. Each costs a byte or two, and hides the waits of the others.
pub(super) fn lanes(count: usize) -> usize {
    const VALUES_PER_LANE: usize = 64;
    1 << (count / VALUES_PER_LANE).clamp(1, MAX_LANES).ilog2()
}

/// How many values of a chunk of `len` each of the `lanes` but the last has. The number is even.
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
