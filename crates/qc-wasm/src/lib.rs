//! What JavaScript needs beside the functions of `qc-c`: memory for its buffers, and reports of progress.

#![cfg(target_family = "wasm")]
#![allow(unsafe_code)]

use std::alloc::{self, Layout};
use std::ptr;

use qc_c::{Compressing, Context, Decompressing, Direction};

#[link(wasm_import_module = "host")]
unsafe extern "C" {
    /// Tells JavaScript that `bytes` more bytes of input have been processed.
    safe fn progress(bytes: f64);
}

/// The layout of a buffer. It is aligned for any of the header's structures, and is never empty.
fn layout(size: usize) -> Option<Layout> {
    Layout::from_size_align(size.max(1), align_of::<u64>()).ok()
}

/// Allocates a buffer for JavaScript. Returns null if memory is short.
#[unsafe(no_mangle)]
extern "C" fn qc_allocate(size: usize) -> *mut u8 {
    // SAFETY: the layout is not empty.
    layout(size).map_or(ptr::null_mut(), |layout| unsafe { alloc::alloc(layout) })
}

/// # Safety
/// `qc_allocate` gave `buffer` for this `size`, and it is not used again.
#[unsafe(no_mangle)]
unsafe extern "C" fn qc_release(buffer: *mut u8, size: usize) {
    if let Some(layout) = layout(size) {
        // SAFETY: the same size gives the layout that it was allocated with.
        unsafe { alloc::dealloc(buffer, layout) }
    }
}

fn report_progress(context: &mut Context<impl Direction>) {
    context.set_progress(|bytes| progress(bytes as f64));
}

#[unsafe(no_mangle)]
extern "C" fn qc_compressor_report_progress(compressor: &mut Context<Compressing>) {
    report_progress(compressor);
}

#[unsafe(no_mangle)]
extern "C" fn qc_decompressor_report_progress(decompressor: &mut Context<Decompressing>) {
    report_progress(decompressor);
}
