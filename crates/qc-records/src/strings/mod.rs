//! The separators and the strings. Most are lines of the text stream, and some are *packed* as numbers in the
//! stream of cells. This is part of the format.
//!
//! A column's strings are packed if they fit a `pattern`, as identifiers do. Its other strings are lines. A
//! line may leave out a prefix that it shares with the previous string.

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

/// The sum of the counts before each of `counts`, which is where each part starts if they lie end to end.
pub(crate) fn starts(counts: &[u32]) -> Vec<u32> {
    counts.iter().scan(0, |start, &count| Some(std::mem::replace(start, *start + count))).collect()
}
