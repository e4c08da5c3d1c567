//! Where the lines of a block are.

use std::ops::Range;

use memchr::{memchr, memchr_iter, memrchr};

pub(crate) const NEWLINE: u8 = b'\n';

/// The *interior* of `block` is everything after its first newline, up to and including its last. Those lines
/// surely begin and end in the block.
///
/// The *head* comes before the interior, and ends a line that may have begun in an earlier block. The *tail*
/// comes after the interior. A block with no newline is all tail.
pub(crate) fn interior(block: &[u8]) -> Range<usize> {
    let after = |newline: Option<usize>| newline.map_or(0, |at| at + 1);
    after(memchr(NEWLINE, block))..after(memrchr(NEWLINE, block))
}

/// The number of newlines.
pub(crate) fn count(text: &[u8]) -> u64 {
    memchr_iter(NEWLINE, text).count() as u64
}

/// The end of the line that begins at `start`, after its newline if it has one.
pub(crate) fn end(text: &[u8], start: usize) -> usize {
    memchr(NEWLINE, &text[start..]).map_or(text.len(), |len| start + len + 1)
}

/// The start of the line that ends at `end`.
pub(crate) fn start(text: &[u8], end: usize) -> usize {
    memrchr(NEWLINE, &text[..end - 1]).map_or(0, |at| at + 1)
}

/// Each of the whole lines that make up `range`.
pub(crate) fn each(text: &[u8], mut range: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    std::iter::from_fn(move || {
        let line = (!range.is_empty()).then(|| range.start..end(text, range.start))?;
        range.start = line.end;
        Some(line)
    })
}
