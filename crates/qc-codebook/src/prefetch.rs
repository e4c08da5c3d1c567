/// Loads `indices` of `table` into the cache, in safe code. A loop that only loads keeps several times
/// as many cache misses in flight as one that also uses the values.
#[inline(always)]
pub(crate) fn prefetch(table: &[u32], indices: impl Iterator<Item = usize>) {
    std::hint::black_box(indices.fold(0, |sum, index| sum ^ table.get(index).copied().unwrap_or(0)));
}
