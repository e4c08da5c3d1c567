//! Sizing and clearing hash tables.

/// The least power of two that holds `entries`, with its exponent clamped to `bits`.
pub(crate) fn len_for(entries: usize, bits: std::ops::RangeInclusive<u32>) -> usize {
    entries.clamp(1 << bits.start(), 1 << bits.end()).next_power_of_two()
}

/// Makes `table` hold `len` zeros, in its own memory if that is enough. Fresh pages need no clearing.
pub(crate) fn zero<T: Copy + Default>(table: &mut Vec<T>, len: usize) {
    if len > table.capacity() {
        *table = vec![T::default(); len];
    } else {
        table.clear();
        table.resize(len, T::default());
    }
}
