//! Writing straight into a new `bytes` object.
//!
//! PyO3's safe constructor first clears the object, with the GIL held and in small pages. At the fast levels that takes
//! a good part of the time of decoding.

#![allow(unsafe_code)]

use std::io::{self, Write};
use std::mem::MaybeUninit;
use std::{ptr, slice};

use pyo3::exceptions::PyMemoryError;
use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

/// Shorter copies keep the GIL, since getting it back may take longer than the copy.
const MIN_DETACHED_BYTES: usize = 1 << 20;

/// A writer into a `bytes` object of the expected length. It accepts any length, but another one costs a
/// copy.
pub(crate) struct Output<'object> {
    room: &'object mut [MaybeUninit<u8>],
    /// This much of `room` is initialised.
    len: usize,
    excess: Vec<u8>,
}

impl Write for Output<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let room = &mut self.room[self.len..];
        let (fitting, excess) = bytes.split_at(bytes.len().min(room.len()));
        // SAFETY: `room` is at least as long as `fitting`, and is borrowed exclusively, so they do not overlap.
        unsafe { ptr::copy_nonoverlapping(fitting.as_ptr(), room.as_mut_ptr().cast(), fitting.len()) };
        self.len += fitting.len();
        append(&mut self.excess, excess)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Returns what `fill` writes as a `bytes` object. `expected` is its probable length.
pub(crate) fn collect<'py>(
    py: Python<'py>,
    expected: usize,
    fill: impl FnOnce(&mut Output<'_>) -> PyResult<()>,
) -> PyResult<Bound<'py, PyBytes>> {
    let size = isize::try_from(expected).map_err(|_| PyMemoryError::new_err(()))?;
    // SAFETY: the thread is attached. Given no contents, the call returns a new reference to an object of `size`
    // uninitialised bytes, which its maker may write until it is shared, or null with an exception set.
    let (object, room) = unsafe {
        let object = Bound::from_owned_ptr_or_err(py, ffi::PyBytes_FromStringAndSize(ptr::null(), size))?;
        let room = slice::from_raw_parts_mut(ffi::PyBytes_AsString(object.as_ptr()).cast(), expected);
        (object, room)
    };
    let mut output = Output { room, len: 0, excess: Vec::new() };
    #[cfg(target_os = "linux")]
    crate::huge_pages::advise(output.room.as_mut_ptr().cast(), expected);
    fill(&mut output)?;
    if output.len == expected && output.excess.is_empty() {
        return Ok(object.cast_into()?);
    }
    // SAFETY: `write` has initialised this much of `room`, and `object` is alive.
    let written = unsafe { slice::from_raw_parts(output.room.as_ptr().cast(), output.len) };
    join(py, &[written, &output.excess])
}

pub(crate) fn join<'py>(py: Python<'py>, parts: &[&[u8]]) -> PyResult<Bound<'py, PyBytes>> {
    let len = parts.iter().map(|part| part.len()).sum();
    collect(py, len, |output| Ok(copy(py, len, || parts.iter().try_for_each(|part| output.write_all(part)))?))
}

/// Runs `work`, which copies `len` bytes. The GIL is released if the copy is long.
pub(crate) fn copy<T: Send>(py: Python<'_>, len: usize, work: impl FnOnce() -> T + Send) -> T {
    if len < MIN_DETACHED_BYTES { work() } else { py.detach(work) }
}

/// Appends `bytes` to `buffer`. If memory runs out it returns an error, where `extend` would abort the
/// process.
pub(crate) fn append(buffer: &mut Vec<u8>, bytes: &[u8]) -> io::Result<()> {
    buffer.try_reserve(bytes.len())?;
    buffer.extend_from_slice(bytes);
    Ok(())
}
