//! Large buffers for every codec. They can be allocated without aborting on failure, use huge pages where
//! possible, and are reused from one block to the next.

#[cfg(target_os = "linux")]
mod huge_pages;
mod scratch;

use bytemuck::Zeroable;
pub use scratch::{Scratch, recycle, with_kept};

/// The system refused memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OutOfMemory;

/// An empty vector with room for `capacity` items. Pages that are never written cost nothing.
///
/// # Errors
/// If memory is short.
pub fn reserved<T: Send + 'static>(capacity: usize) -> Result<Vec<T>, OutOfMemory> {
    if let Some(kept) = scratch::take(capacity) {
        return Ok(kept);
    }
    let mut fresh = Vec::new();
    fresh.try_reserve_exact(capacity).map_err(|_| OutOfMemory)?;
    Ok(advised(fresh))
}

/// A vector of `len` zeros. The length may come from an archive, and so be more than the system will give.
///
/// # Errors
/// If memory is short.
pub fn zeroed<T: Zeroable + Send + 'static>(len: usize) -> Result<Vec<T>, OutOfMemory> {
    if let Some(mut kept) = scratch::take(len) {
        kept.resize_with(len, T::zeroed);
        return Ok(kept);
    }
    bytemuck::try_zeroed_vec(len).map(advised).map_err(|()| OutOfMemory)
}

/// A vector of `len` items with arbitrary values, for a caller that writes each item before reading it. This
/// saves clearing a reused buffer.
///
/// # Errors
/// If memory is short.
pub fn uncleared<T: Zeroable + Send + 'static>(len: usize) -> Result<Vec<T>, OutOfMemory> {
    let Some(mut kept) = scratch::take_as_left(len) else { return zeroed(len) };
    kept.resize_with(len, T::zeroed);
    Ok(kept)
}

/// As [`reserved`], for a caller that cannot return an error. If memory is short it ends the process, as a
/// `Vec` would.
pub fn with_capacity<T: Send + 'static>(capacity: usize) -> Vec<T> {
    scratch::take(capacity).unwrap_or_else(|| advised(Vec::with_capacity(capacity)))
}

/// A zeroed table of a fixed size. If memory is short it ends the process, as a `Box` would.
pub fn zeroed_box<T: Zeroable>() -> Box<T> {
    bytemuck::try_zeroed_box()
        .unwrap_or_else(|()| std::alloc::handle_alloc_error(std::alloc::Layout::new::<T>()))
}

fn advised<T>(buffer: Vec<T>) -> Vec<T> {
    #[cfg(target_os = "linux")]
    huge_pages::advise(buffer.as_ptr().cast(), buffer.capacity() * size_of::<T>());
    buffer
}

/// Starts loading `address` into the cache. It does nothing except on x86-64.
#[inline(always)]
pub fn prefetch<T>(address: *const T) {
    #[cfg(target_arch = "x86_64")]
    if let Some(sse) = pulp::core_arch::x86::Sse::try_new() {
        sse._mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    let _ = address;
}

/// The `LEN` bytes from `start`, with zeros for any past the end.
#[inline(always)]
pub fn load<const LEN: usize>(bytes: &[u8], start: usize) -> [u8; LEN] {
    #[cold]
    #[inline(never)]
    fn padded<const LEN: usize>(bytes: &[u8], start: usize) -> [u8; LEN] {
        let (mut padded, rest) = ([0; LEN], bytes.get(start..).unwrap_or_default());
        padded[..rest.len()].copy_from_slice(rest);
        padded
    }
    match bytes.get(start..start.wrapping_add(LEN)).and_then(<[u8]>::first_chunk) {
        Some(&whole) => whole,
        None => padded(bytes, start),
    }
}
