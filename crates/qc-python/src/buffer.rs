//! The bytes of Python's buffers, borrowed in place.
//!
//! An exported buffer can be neither freed nor resized, but Python has no way to stop another thread from writing to
//! it. As with the standard library's compressors, callers must not do that during a call. The bytes are only copied
//! or parsed by checked code.

#![allow(unsafe_code)]

use std::slice;

use pyo3::buffer::PyUntypedBuffer;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::{PyBytes, PyMemoryView};

/// A view of any buffer. NumPy exports no arrays of dates or durations, so those are copied.
#[pyfunction]
pub(crate) fn view<'py>(object: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyMemoryView>> {
    let holds_objects = || object.getattr("dtype")?.getattr("hasobject")?.is_truthy();
    match PyMemoryView::from(object) {
        Err(error)
            if error.is_instance_of::<PyValueError>(object.py()) && !holds_objects().unwrap_or(true) =>
        {
            PyMemoryView::from(&object.call_method0("tobytes")?)
        }
        viewed => viewed,
    }
}

/// Any buffer's bytes, in the order of `memoryview.tobytes`.
pub(crate) struct Input(Storage);

enum Storage {
    Bytes(PyBackedBytes),
    /// Contiguous, and not empty.
    Exported(PyUntypedBuffer),
}

impl<'py> FromPyObject<'_, 'py> for Input {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        if let Ok(bytes) = object.cast::<PyBytes>() {
            return Ok(Self(Storage::Bytes(bytes.to_owned().into())));
        }
        let view = view(&object)?;
        Ok(Self(match PyUntypedBuffer::get(&view) {
            Ok(buffer) if buffer.is_c_contiguous() && buffer.len_bytes() > 0 => Storage::Exported(buffer),
            _ => Storage::Bytes(view.call_method0("tobytes")?.extract()?),
        }))
    }
}

impl AsRef<[u8]> for Input {
    fn as_ref(&self) -> &[u8] {
        match &self.0 {
            Storage::Bytes(bytes) => bytes,
            // SAFETY: the buffer is contiguous and not empty, so it points to this many bytes, which stay in place
            // until `self` releases them. See the top of the file for other threads.
            Storage::Exported(buffer) => unsafe {
                slice::from_raw_parts(buffer.buf_ptr().cast(), buffer.len_bytes())
            },
        }
    }
}

/// A writable, contiguous buffer.
pub(crate) struct Destination(PyUntypedBuffer);

impl<'py> FromPyObject<'_, 'py> for Destination {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let buffer = PyUntypedBuffer::get(&object)?;
        if buffer.readonly() || !buffer.is_c_contiguous() {
            return Err(PyTypeError::new_err("a writable, contiguous buffer is required"));
        }
        Ok(Self(buffer))
    }
}

impl Destination {
    pub(crate) fn len(&self) -> usize {
        self.0.len_bytes()
    }

    /// Copies as much of `bytes` as fits from `offset` on, and says how much that is.
    pub(crate) fn put(&mut self, offset: usize, bytes: &[u8]) -> usize {
        let len = bytes.len().min(self.len().saturating_sub(offset));
        if len > 0 {
            // SAFETY: the buffer is writable and contiguous, `offset + len` is within it, and it stays in place until
            // `self` releases it. No reference to it is made, since it may be uninitialised.
            unsafe { self.0.buf_ptr().cast::<u8>().add(offset).copy_from(bytes.as_ptr(), len) };
        }
        len
    }
}
