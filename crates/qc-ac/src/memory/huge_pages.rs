//! Asking Linux for huge pages. Faulting in small ones takes a fifth of the time of the fast levels.

#![allow(unsafe_code)]

use rustix::mm::{Advice, madvise};

const HUGE_PAGE_BYTES: usize = 2 << 20;

/// Asks for huge pages for the `len` bytes at `start`, if they could fill one.
pub(super) fn advise(start: *const u8, len: usize) {
    if len >= HUGE_PAGE_BYTES {
        // The advice covers whole pages, so that an allocation with a mapping of its own stays one mapping
        // and can still grow in place.
        let slack = start.addr() % rustix::param::page_size();
        // SAFETY: this advice changes no contents or permissions, whoever owns the pages. A refusal is harmless.
        let _ = unsafe {
            madvise(start.wrapping_sub(slack).cast_mut().cast(), slack + len, Advice::LinuxHugepage)
        };
    }
}
