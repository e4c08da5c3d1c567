//! Checking the caller's pointers, as far as they can be checked.

use std::mem::MaybeUninit;
use std::slice;

use super::output::Output;
use crate::status::Failure;

/// Where a call puts one result. The caller need not have initialised it.
pub(super) type Out<'place, T> = Option<&'place mut MaybeUninit<T>>;

pub(super) fn required<T>(pointer: Option<T>, name: &str) -> Result<T, Failure> {
    pointer.ok_or_else(|| Failure::argument(format!("`{name}` is null")))
}

/// A `qc_input` or a `qc_output`.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Buffer {
    data: *mut u8,
    size: usize,
    pub(super) position: usize,
}

impl Buffer {
    pub(super) fn whole(data: *const u8, size: usize) -> Self {
        Self { data: data.cast_mut(), size, position: 0 }
    }

    /// The start and the length of what follows the position. The start is never null.
    fn rest(self, name: &str) -> Result<(*mut u8, usize), Failure> {
        let Self { data, size, position } = self;
        if size == 0 && position == 0 {
            Ok((std::ptr::dangling_mut(), 0))
        } else if data.is_null() {
            Err(Failure::argument(format!("`{name}` is null")))
        } else if isize::try_from(size).is_err() || data.addr().checked_add(size).is_none() {
            Err(Failure::argument(format!("`{name}` cannot have {size} bytes")))
        } else if position > size {
            Err(Failure::argument(format!(
                "the position of `{name}` is {position}, beyond its size of {size}"
            )))
        } else {
            Ok((data.wrapping_add(position), size - position))
        }
    }

    /// # Safety
    /// `data` is null, or its `size` bytes can be read and do not change during `'call`.
    pub(super) unsafe fn bytes<'call>(self, name: &str) -> Result<&'call [u8], Failure> {
        let (start, len) = self.rest(name)?;
        // SAFETY: `rest` is within those bytes, is not null, and is not too long for a slice.
        Ok(unsafe { slice::from_raw_parts(start, len) })
    }
}

/// The unread part of `input` and the unwritten part of `output`, after checking that they do not overlap.
///
/// # Safety
/// As for [`Buffer::bytes`]. Also, the data of `output` is null or writable, and nothing else uses it during
/// `'call`.
pub(super) unsafe fn open<'call>(
    input: Buffer,
    output: Buffer,
) -> Result<(&'call [u8], Output<'call>), Failure> {
    // SAFETY: the caller's promise.
    let (bytes, (start, len)) = (unsafe { input.bytes("input") }?, output.rest("output")?);
    let read = bytes.as_ptr_range();
    if start.addr().max(read.start.addr()) < (start.addr() + len).min(read.end.addr()) {
        return Err(Failure::argument("the input and the output overlap"));
    }
    // SAFETY: as in `bytes`, and the two slices share no byte.
    Ok((bytes, Output::new(unsafe { slice::from_raw_parts_mut(start.cast(), len) })))
}
