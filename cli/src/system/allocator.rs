//! The system's allocator, asking for huge pages.
//!
//! Symbols and hash tables are probed at random, and most probes would otherwise miss the TLB. With
//! fewer page faults too, this makes the fast levels about a third faster.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};

use rustix::mm::{Advice, madvise};

/// Smaller blocks are too numerous for a system call each, and mostly lie in pages that were advised for a
/// larger block.
const MIN_ADVISED_BYTES: usize = 64 << 10;

/// Blocks of this size get a mapping of their own, which goes back to the system when they are freed.
const MAPPED_BYTES: usize = 4 << 20;

/// The heap grows by this much more than is needed, so that whole huge pages lie beyond its last block.
const HEAP_SPARE_BYTES: usize = 16 << 20;

#[global_allocator]
static ALLOCATOR: HugePages = HugePages;

struct HugePages;

/// Makes glibc keep medium-sized blocks in its heap, where they share huge pages and are reused.
pub(super) fn tune() {
    // The spare room would count against a limit on the address space.
    #[cfg(target_env = "gnu")]
    if rustix::process::getrlimit(rustix::process::Resource::As).current.is_none() {
        for (setting, bytes) in [(libc::M_MMAP_THRESHOLD, MAPPED_BYTES), (libc::M_TOP_PAD, HEAP_SPARE_BYTES)]
        {
            // SAFETY: `mallopt` takes two integers, and no other thread has been started.
            unsafe { libc::mallopt(setting, bytes as libc::c_int) };
        }
    }
}

/// Asks for huge pages for `block`, and returns it. `block` is null or a live allocation of `len` bytes.
fn advised(block: *mut u8, len: usize) -> *mut u8 {
    if block.is_null() {
        super::note_failed_allocation();
    } else if len >= MIN_ADVISED_BYTES {
        let slack = block.addr() % rustix::param::page_size();
        let spare = if len < MAPPED_BYTES { HEAP_SPARE_BYTES } else { 0 };
        // SAFETY: this advice changes no contents or permissions, whoever owns the pages, and skips any that are not
        // mapped. A refusal is harmless.
        let _ =
            unsafe { madvise(block.wrapping_sub(slack).cast(), slack + len + spare, Advice::LinuxHugepage) };
    }
    block
}

// SAFETY: every call goes to `System` unchanged, and its result comes back unchanged.
unsafe impl GlobalAlloc for HugePages {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        advised(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        advised(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, len: usize) -> *mut u8 {
        // SAFETY: the caller keeps the same contract, and `block` came from `System`.
        advised(unsafe { System.realloc(block, layout, len) }, len)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller keeps the same contract, and `block` came from `System`.
        unsafe { System.dealloc(block, layout) }
    }
}
