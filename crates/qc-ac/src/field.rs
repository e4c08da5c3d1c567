//! The numbers and sections that parameters and payloads are made of.
//!
//! Each read names its field and its limit, so that an error can say exactly what is wrong.

use std::ops::RangeInclusive;

use crate::varint;

/// A field that no encoder can have written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FieldError {
    /// The field is cut off, or is not a valid number.
    #[error("the {0} is cut off or malformed")]
    Unreadable(&'static str),
    /// The field's value is outside its limits.
    #[error("the {field} is {value}, {}", limits(*min, *max))]
    #[non_exhaustive]
    OutOfRange {
        /// The field's name.
        field: &'static str,
        /// Its value.
        value: u64,
        /// The least it may be.
        min: u64,
        /// The most it may be.
        max: u64,
    },
}

fn limits(min: u64, max: u64) -> String {
    match min {
        _ if min == max => format!("but must be {max}"),
        0 => format!("above the limit of {max}"),
        _ => format!("outside the limits of {min} to {max}"),
    }
}

/// Returns `value` if it is in `range`.
///
/// # Errors
/// If `value` is outside `range`.
#[doc(hidden)]
pub fn check(field: &'static str, value: u64, range: RangeInclusive<usize>) -> Result<usize, FieldError> {
    let (min, max) = (*range.start() as u64, *range.end() as u64);
    check_u64(field, value, min..=max).map(|()| value as usize)
}

/// As [`check`], for values that may not fit a `usize`.
///
/// # Errors
/// If `value` is outside `range`.
#[doc(hidden)]
pub fn check_u64(field: &'static str, value: u64, range: RangeInclusive<u64>) -> Result<(), FieldError> {
    let (min, max) = (*range.start(), *range.end());
    if range.contains(&value) { Ok(()) } else { Err(FieldError::OutOfRange { field, value, min, max }) }
}

/// Takes a varint of at most `limit` from the front of `bytes`.
///
/// # Errors
/// If it is cut off, malformed or above the limit.
#[doc(hidden)]
pub fn take_number(bytes: &mut &[u8], field: &'static str, limit: usize) -> Result<usize, FieldError> {
    check(field, varint::take(bytes).ok_or(FieldError::Unreadable(field))?, 0..=limit)
}

/// Takes a section, which is a varint and that many bytes, from the front of `bytes`. `field` names the varint.
///
/// # Errors
/// If the length is unreadable, or more than the bytes that are left.
#[doc(hidden)]
pub fn take_section<'bytes>(
    bytes: &mut &'bytes [u8],
    field: &'static str,
) -> Result<&'bytes [u8], FieldError> {
    let len = take_number(bytes, field, usize::MAX)?;
    let section;
    (section, *bytes) = bytes.split_at(check(field, len as u64, 0..=bytes.len())?);
    Ok(section)
}

/// Appends the length of `section` as a varint, and then `section`.
#[doc(hidden)]
pub fn put_section(bytes: &mut Vec<u8>, section: &[u8]) {
    varint::write(bytes, section.len() as u64);
    bytes.extend(section);
}
