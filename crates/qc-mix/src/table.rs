//! The large zeroed hash tables.

use std::cell::Cell;
use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use qc_ac::memory;

use crate::Error;

/// A small zeroed table of a fixed size.
pub(crate) fn zeroed_box<T: Zeroable>() -> Result<Box<T>, Error> {
    bytemuck::try_zeroed_box().map_err(|()| Error::OutOfMemory(size_of::<T>()))
}

/// A table of at least this size is aligned to huge pages. Otherwise nearly every probe would miss the TLB.
const HUGE_PAGE_BYTES: usize = 2 << 20;
const CACHE_LINE_BYTES: usize = 64;

pub(crate) struct Table {
    memory: Vec<u8>,
    /// The aligned part of `memory`.
    range: Range<usize>,
}

impl Table {
    pub(crate) fn new<T: Pod>(len: usize) -> Result<Self, Error> {
        let bytes = len.saturating_mul(size_of::<T>());
        let alignment = if bytes >= HUGE_PAGE_BYTES { HUGE_PAGE_BYTES } else { CACHE_LINE_BYTES };
        let memory: Vec<u8> =
            memory::zeroed(bytes.saturating_add(alignment)).map_err(|_| Error::OutOfMemory(bytes))?;
        let start = memory.as_ptr().addr().wrapping_neg() % alignment;
        Ok(Self { memory, range: start..start + bytes })
    }

    /// The table as cells, so that lanes can hold references to entries and avoid repeated bounds checks.
    pub(crate) fn cells<T: Pod>(&mut self) -> &[Cell<T>] {
        Cell::from_mut(bytemuck::cast_slice_mut(&mut self.memory[self.range.clone()])).as_slice_of_cells()
    }
}

impl Drop for Table {
    fn drop(&mut self) {
        memory::recycle(std::mem::take(&mut self.memory));
    }
}
