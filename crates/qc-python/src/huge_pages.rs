//! An allocator that puts large blocks in huge pages, which saves the fast levels most of their page faults.
//!
//! The `qc` command gets huge pages by tuning `malloc`, but here that would affect the whole interpreter. So
//! large blocks get mappings of their own instead. The allocator serves only this module's Rust code.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr::null_mut;

use rustix::mm::{Advice, MapFlags, MremapFlags, ProtFlags, madvise, mmap_anonymous, mremap, munmap};

const HUGE_PAGE_BYTES: usize = 2 << 20;

/// From this size on, clearing a whole huge page is quicker than faulting small ones in.
const MIN_MAPPED_BYTES: usize = 512 << 10;

/// Every mapping is aligned to this at least.
const MIN_PAGE_BYTES: usize = 4 << 10;

#[global_allocator]
static ALLOCATOR: HugePages = HugePages;

struct HugePages;

/// Asks for huge pages for a live allocation, whoever made it.
pub(crate) fn advise(block: *mut u8, len: usize) {
    if len >= HUGE_PAGE_BYTES {
        let slack = block.addr() % rustix::param::page_size();
        // SAFETY: this advice changes no contents or permissions, whoever owns the pages. A refusal is harmless.
        let _ = unsafe { madvise(block.wrapping_sub(slack).cast(), slack + len, Advice::LinuxHugepage) };
    }
}

/// The length of the mapping for `layout`, if it gets one.
fn mapped_len(layout: Layout) -> Option<usize> {
    (layout.size() >= MIN_MAPPED_BYTES && layout.align() <= MIN_PAGE_BYTES)
        .then(|| layout.size().next_multiple_of(HUGE_PAGE_BYTES))
}

/// `len` bytes of zeros that begin at a huge page, or null.
fn map(len: usize) -> *mut u8 {
    let access = ProtFlags::READ | ProtFlags::WRITE;
    // SAFETY: the kernel chooses the address, so nothing is replaced.
    let Ok(start) = (unsafe { mmap_anonymous(null_mut(), len + HUGE_PAGE_BYTES, access, MapFlags::PRIVATE) })
    else {
        return null_mut();
    };
    let before = start.addr().next_multiple_of(HUGE_PAGE_BYTES) - start.addr();
    let block = start.wrapping_byte_add(before);
    // SAFETY: both ranges are whole pages of the new mapping, outside the block. An empty one is refused harmlessly.
    unsafe {
        let _ = munmap(start, before);
        let _ = munmap(block.wrapping_byte_add(len), HUGE_PAGE_BYTES - before);
    }
    advise(block.cast(), len);
    block.cast()
}

// SAFETY: a block's layout alone says whether it is a mapping or belongs to `System`, and callers give the same layout
// back. A mapping is long enough, aligned, zeroed and shared with no other block.
unsafe impl GlobalAlloc for HugePages {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        mapped_len(layout).map_or_else(|| unsafe { System.alloc(layout) }, map)
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        mapped_len(layout).map_or_else(|| unsafe { System.alloc_zeroed(layout) }, map)
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller promises that `size` makes a valid layout, and that `block` is live, has `layout` and is
        // given up unless the result is null. A new block does not overlap it, and both hold the bytes copied.
        unsafe {
            let resized = Layout::from_size_align_unchecked(size, layout.align());
            match (mapped_len(layout), mapped_len(resized)) {
                (None, None) => System.realloc(block, layout, size),
                (Some(old), Some(new)) => {
                    mremap(block.cast(), old, new, MremapFlags::MAYMOVE).unwrap_or(null_mut()).cast()
                }
                _ => {
                    let moved = self.alloc(resized);
                    if !moved.is_null() {
                        moved.copy_from_nonoverlapping(block, size.min(layout.size()));
                        self.dealloc(block, layout);
                    }
                    moved
                }
            }
        }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        match mapped_len(layout) {
            // SAFETY: the block is this whole mapping, and the caller gives it up.
            Some(len) => _ = unsafe { munmap(block.cast(), len) },
            // SAFETY: the caller keeps the same contract, and `block` came from `System`.
            None => unsafe { System.dealloc(block, layout) },
        }
    }
}
