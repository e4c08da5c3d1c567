//! Allocates the large zeroed hash tables, with huge pages where the system has them.

use std::cell::Cell;

use bytemuck::{Pod, Zeroable};

use crate::Error;

/// A smaller table, of a fixed size.
pub(crate) fn zeroed_box<T: Zeroable>() -> Result<Box<T>, Error> {
    bytemuck::try_zeroed_box().map_err(|()| Error::OutOfMemory(size_of::<T>()))
}

pub(crate) struct Table(memory::Memory);

impl Table {
    pub(crate) fn new<T: Pod>(len: usize) -> Result<Self, Error> {
        let bytes = len.saturating_mul(size_of::<T>());
        memory::zeroed(bytes).map(Self).ok_or(Error::OutOfMemory(bytes))
    }

    /// The table as cells, so that lanes can hold references to entries and avoid repeated bounds checks.
    pub(crate) fn cells<T: Pod>(&mut self) -> &[Cell<T>] {
        Cell::from_mut(bytemuck::cast_slice_mut(memory::bytes(&mut self.0))).as_slice_of_cells()
    }
}

/// An anonymous memory map: page-aligned and zeroed lazily. It asks for huge pages, because nearly every
/// probe of a hash table would otherwise miss the TLB.
#[cfg(any(unix, windows))]
mod memory {
    pub(super) type Memory = memmap2::MmapMut;

    pub(super) fn zeroed(bytes: usize) -> Option<Memory> {
        let map = Memory::map_anon(bytes).ok()?;
        // Only advice: the table works without it.
        #[cfg(target_os = "linux")]
        let _ = map.advise(memmap2::Advice::HugePage);
        Some(map)
    }

    pub(super) fn bytes(memory: &mut Memory) -> &mut [u8] {
        memory
    }
}

/// Where there are no memory maps, as in WebAssembly, a vector with room to align the table.
#[cfg(not(any(unix, windows)))]
mod memory {
    const ALIGNMENT: usize = 64;

    pub(super) type Memory = Vec<u8>;

    pub(super) fn zeroed(bytes: usize) -> Option<Memory> {
        bytemuck::try_zeroed_vec(bytes.checked_add(ALIGNMENT)?).ok()
    }

    pub(super) fn bytes(memory: &mut Memory) -> &mut [u8] {
        let (start, len) = (memory.as_ptr().addr().wrapping_neg() % ALIGNMENT, memory.len() - ALIGNMENT);
        &mut memory[start..][..len]
    }
}
