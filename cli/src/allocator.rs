//! The system's allocator, asking for huge pages for large blocks.
//!
//! Symbols and hash tables are probed at random, and most probes would otherwise miss the TLB. With
//! fewer page faults too, this makes the fast levels about a tenth faster.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};

use rustix::mm::{Advice, madvise};

const HUGE_PAGE_BYTES: usize = 2 << 20;

#[global_allocator]
static ALLOCATOR: HugePages = HugePages;

struct HugePages;

/// Returns `block`, which is null or a live allocation of `len` bytes.
fn advised(block: *mut u8, len: usize) -> *mut u8 {
    if len >= HUGE_PAGE_BYTES && !block.is_null() {
        let slack = block.addr() % rustix::param::page_size();
        // SAFETY: the range is the mapped pages that hold the block, and this advice changes no
        // contents or permissions. A refusal is harmless.
        let _ = unsafe { madvise(block.wrapping_sub(slack).cast(), len + slack, Advice::LinuxHugepage) };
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
