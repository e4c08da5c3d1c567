//! Cutting text into rows and fields, as Python's `csv` does.
//!
//! A quote opens a quoted field only at the start of a field. Within quotes, two quotes stand for one. A row
//! ends at CR, LF or CRLF.

use std::ops::Range;

use memchr::{memchr, memchr3};

pub(super) const QUOTE: u8 = b'"';

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mode {
    RowStart,
    FieldStart,
    Plain,
    Quoted,
    AfterQuote,
    /// After a value that was not decoded, and may have been empty or quoted. Splitting can go on only if the
    /// next byte means the same in every case.
    Unsure,
    /// The byte after `Unsure` was ambiguous, so the splitter's state is unknown.
    Lost,
}

pub(crate) trait Sink {
    /// Appends these `bytes` of the text to `field`.
    fn append(&mut self, field: usize, bytes: Range<usize>);

    /// Ends a row of this many `fields` with the byte `ending`, which is at `at`. A blank line is a row of no
    /// fields, and so is the LF of a CRLF.
    fn end_row(&mut self, fields: usize, ending: u8, at: usize);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Splitter {
    pub(crate) delimiter: u8,
    pub(crate) field: usize,
    pub(crate) mode: Mode,
}

impl Splitter {
    pub(crate) fn new(delimiter: u8) -> Self {
        Self { delimiter, field: 0, mode: Mode::RowStart }
    }

    /// The fields of the row so far.
    pub(crate) fn fields(self) -> usize {
        if self.mode == Mode::RowStart { 0 } else { self.field + 1 }
    }

    #[inline(always)]
    pub(crate) fn split(&mut self, text: &[u8], sink: &mut impl Sink) {
        let mut at = 0;
        while let Some(&byte) = text.get(at) {
            let (start, is_ending) = (at, matches!(byte, b'\r' | b'\n'));
            at += 1;
            self.mode = match self.mode {
                Mode::Quoted => {
                    let quote = memchr(QUOTE, &text[start..]);
                    at = quote.map_or(text.len(), |len| start + len + 1);
                    sink.append(self.field, start..at);
                    if quote.is_some() { Mode::AfterQuote } else { Mode::Quoted }
                }
                Mode::Lost => return,
                Mode::Unsure if byte == QUOTE || (is_ending && self.field == 0) => Mode::Lost,
                _ if byte == self.delimiter => {
                    self.field += 1;
                    Mode::FieldStart
                }
                _ if is_ending => {
                    sink.end_row(self.fields(), byte, start);
                    self.field = 0;
                    Mode::RowStart
                }
                mode if byte == QUOTE && mode != Mode::Plain => {
                    sink.append(self.field, start..at);
                    Mode::Quoted
                }
                _ => {
                    at += self.plain_len(&text[at..]);
                    sink.append(self.field, start..at);
                    Mode::Plain
                }
            };
        }
    }

    #[inline(always)]
    fn plain_len(self, text: &[u8]) -> usize {
        /// Most fields are so short that a search would take longer to set up.
        const SHORT_BYTES: usize = 8;
        let near = text
            .iter()
            .take(SHORT_BYTES)
            .position(|&byte| byte == self.delimiter || matches!(byte, b'\r' | b'\n'));
        near.or_else(|| memchr3(self.delimiter, b'\r', b'\n', text)).unwrap_or(text.len())
    }
}
