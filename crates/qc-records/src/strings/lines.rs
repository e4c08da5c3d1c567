//! Lines, and their escapes.

use std::ops::Range;

use memchr::{memchr, memchr2};
use qc_ac::field::check;
use qc_ac::memory::{recycle, reserved};

use crate::Error;

const END: u8 = b'\n';

/// `ESCAPE` followed by [`ESCAPED_END`] stands for a line break. Followed by any other byte, it stands for
/// that byte.
const ESCAPE: u8 = 0x01;
const ESCAPED_END: u8 = b'n';

/// Where some text is in a buffer.
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C, align(8))]
pub(crate) struct Span {
    pub(crate) start: u32,
    pub(crate) len: u32,
}

impl Span {
    #[inline(always)]
    pub(crate) fn new(range: Range<usize>) -> Self {
        Self { start: range.start as u32, len: range.len() as u32 }
    }

    #[inline(always)]
    pub(crate) fn range(self) -> Range<usize> {
        self.start as usize..self.start as usize + self.len as usize
    }
}

pub(super) fn write(mut line: &[u8], stream: &mut Vec<u8>) {
    while let Some(at) = memchr2(END, ESCAPE, line) {
        stream.extend(&line[..at]);
        stream.extend([ESCAPE, if line[at] == END { ESCAPED_END } else { ESCAPE }]);
        line = &line[at + 1..];
    }
    stream.extend(line);
    stream.push(END);
}

pub(crate) struct Lines {
    pub(crate) bytes: Vec<u8>,
    pub(crate) spans: Vec<Span>,
}

impl Lines {
    /// Reads at most `most` lines, and reserves `spare` bytes after them.
    pub(super) fn read(stream: &[u8], most: usize, spare: usize) -> Result<Self, Error> {
        check(
            "length of the text stream",
            stream.len() as u64,
            0..=(u32::MAX as usize).saturating_sub(spare),
        )?;
        let mut lines =
            Self { bytes: reserved(stream.len() + spare)?, spans: reserved(most.min(stream.len()))? };
        lines.bytes.extend_from_slice(stream);
        let next_escape = |from: usize| memchr(ESCAPE, &stream[from..]).map_or(usize::MAX, |at| from + at);
        let (mut start, mut escape) = (0, next_escape(0));
        for end in memchr::memchr_iter(END, stream) {
            let mut len = end - start;
            if escape < end {
                // The line break is itself escaped if an odd number of escapes comes before it.
                if stream[start..end].iter().rev().take_while(|&&byte| byte == ESCAPE).count() % 2 == 1 {
                    continue;
                }
                (len, escape) = (unescape(&mut lines.bytes[start..end]), next_escape(end));
            }
            check("number of lines in the text stream", lines.spans.len() as u64 + 1, 0..=most)?;
            lines.spans.push(Span::new(start..start + len));
            start = end + 1;
        }
        Ok(lines)
    }

    #[inline(always)]
    pub(crate) fn text(&self, span: Span) -> &[u8] {
        &self.bytes[span.range()]
    }
}

impl Drop for Lines {
    fn drop(&mut self) {
        recycle(std::mem::take(&mut self.bytes));
        recycle(std::mem::take(&mut self.spans));
    }
}

/// Removes the escapes from `line` in place, and returns its new length. The line must not end within an
/// escape.
fn unescape(line: &mut [u8]) -> usize {
    let (mut read, mut written) = (0, 0);
    while let Some(plain) = memchr(ESCAPE, &line[read..]) {
        line.copy_within(read..read + plain, written);
        let escaped = line[read + plain + 1];
        line[written + plain] = if escaped == ESCAPED_END { END } else { escaped };
        (read, written) = (read + plain + 2, written + plain + 1);
    }
    line.copy_within(read.., written);
    written + line.len() - read
}
