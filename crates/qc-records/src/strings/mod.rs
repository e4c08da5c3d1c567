//! The separators and the strings: the lines of the text stream, and what is *packed* beside it. This is part of the format.
//!
//! A column's strings that fit a `pattern`, as identifiers do, are packed as numbers. Its others are lines, which may leave out
//! what they share with the one before.

mod lines;
mod pattern;
mod read;
mod write;

pub(crate) use lines::{Lines, Span};
pub(crate) use read::{Share, read};
pub(crate) use write::{Written, write};

/// The most patterns in a column.
const MAX_PATTERNS: usize = 4;

/// The most bytes that a string shares with the one before.
const MAX_SHARED_BYTES: usize = 255;

/// Where each run of `counts` starts, if they lie end to end.
pub(crate) fn starts(counts: &[u32]) -> Vec<u32> {
    counts.iter().scan(0, |start, &count| Some(std::mem::replace(start, *start + count))).collect()
}
