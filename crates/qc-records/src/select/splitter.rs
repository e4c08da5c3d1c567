//! Cutting text into rows and fields, as Python's `csv` does.
//!
//! A quote has a meaning only at the start of a field, and two within quotes stand for one. A row ends at CR, LF or both.

use std::ops::Range;

use memchr::{memchr, memchr3};

pub(super) const QUOTE: u8 = b'"';

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mode {
    RowStart,
    FieldStart,
    Plain,
    Quoted,
    AfterQuote,
    /// After a value that has not been seen, and may have been empty or in quotes. What follows must not depend on that.
    Unsure,
    /// What followed did depend on that.
    Lost,
}

pub(super) trait Sink {
    /// These bytes of the text are the next of this `field`.
    fn append(&mut self, field: usize, bytes: Range<usize>);

    /// A row of this many `fields` ends in this byte. A blank line has none, and nor has the LF of a CRLF.
    fn end_row(&mut self, fields: usize, ending: u8, at: usize);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Splitter {
    pub(super) delimiter: u8,
    pub(super) field: usize,
    pub(super) mode: Mode,
}

impl Splitter {
    pub(super) fn new(delimiter: u8) -> Self {
        Self { delimiter, field: 0, mode: Mode::RowStart }
    }

    /// The fields of the row so far.
    pub(super) fn fields(self) -> usize {
        if self.mode == Mode::RowStart { 0 } else { self.field + 1 }
    }

    #[inline(always)]
    pub(super) fn split(&mut self, text: &[u8], sink: &mut impl Sink) {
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
