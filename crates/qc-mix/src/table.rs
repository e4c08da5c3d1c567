//! Allocates the large zeroed hash tables, with huge pages where the system has them.

use std::cell::Cell;

use bytemuck::Pod;
use memmap2::MmapMut;

use crate::Error;

/// An anonymous memory map: page-aligned and zeroed lazily. It asks for huge pages, because nearly every
/// probe of a hash table would otherwise miss the TLB.
pub(crate) struct Table(MmapMut);

impl Table {
    pub(crate) fn new<T: Pod>(len: usize) -> Result<Self, Error> {
        let bytes = len * size_of::<T>();
        let map = MmapMut::map_anon(bytes).map_err(|_| Error::OutOfMemory(bytes))?;
        // Only advice: the table works without it.
        #[cfg(target_os = "linux")]
        let _ = map.advise(memmap2::Advice::HugePage);
        Ok(Self(map))
    }

    /// The table as cells, so that lanes can hold references to entries and avoid repeated bounds checks.
    pub(crate) fn cells<T: Pod>(&mut self) -> &[Cell<T>] {
        Cell::from_mut(bytemuck::cast_slice_mut(&mut self.0)).as_slice_of_cells()
    }
}
