//! The system's allocator, asking for huge pages as the command's does. The fast levels gain most.
//!
//! It serves only this module's Rust code. Unlike the command it leaves the settings of `malloc` alone, since those
//! belong to the whole interpreter.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};

#[global_allocator]
static ALLOCATOR: HugePages = HugePages;

struct HugePages;

/// Returns `block`, which is null or a live allocation of `len` bytes.
#[cfg(target_os = "linux")]
pub(crate) fn advise(block: *mut u8, len: usize) -> *mut u8 {
    use rustix::mm::{Advice, madvise};

    const HUGE_PAGE_BYTES: usize = 2 << 20;

    if len >= HUGE_PAGE_BYTES && !block.is_null() {
        let slack = block.addr() % rustix::param::page_size();
        // SAFETY: this advice changes no contents or permissions, whoever owns the pages. A refusal is harmless.
        let _ = unsafe { madvise(block.wrapping_sub(slack).cast(), slack + len, Advice::LinuxHugepage) };
    }
    block
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn advise(block: *mut u8, _len: usize) -> *mut u8 {
    block
}

// SAFETY: every call goes to `System` unchanged, and its result comes back unchanged.
unsafe impl GlobalAlloc for HugePages {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        advise(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        advise(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, len: usize) -> *mut u8 {
        // SAFETY: the caller keeps the same contract, and `block` came from `System`.
        advise(unsafe { System.realloc(block, layout, len) }, len)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller keeps the same contract, and `block` came from `System`.
        unsafe { System.dealloc(block, layout) }
    }
}
