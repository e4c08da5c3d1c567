//! Large zeroed tables.

use std::cell::Cell;

use bytemuck::Pod;
use memmap2::MmapMut;

use crate::Error;

/// Memory straight from the system: zeroed only as it is touched, page-aligned, and in huge pages
/// where there are any, since nearly every probe of a hash table would otherwise miss the TLB.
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

    /// As cells, so that lanes can keep references to entries instead of indices to check again.
    pub(crate) fn cells<T: Pod>(&mut self) -> &[Cell<T>] {
        Cell::from_mut(bytemuck::cast_slice_mut(&mut self.0)).as_slice_of_cells()
    }
}
