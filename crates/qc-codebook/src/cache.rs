/// Brings places in `table` into the cache. A loop that does nothing else keeps several times as
/// many misses in flight as one that also uses what it reads.
#[inline(always)]
pub(crate) fn warm(table: &[u32], places: impl Iterator<Item = usize>) {
    std::hint::black_box(places.fold(0, |sum, place| sum ^ table.get(place).copied().unwrap_or(0)));
}
