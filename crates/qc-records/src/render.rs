//! Turning cells back into text.
//!
//! All the numbers of a chunk are spelled first, behind the lines of the text stream. A cell is then two copies
//! out of that one buffer, whatever its kind, so the loop over the cells has next to no branches to guess.

use std::ops::Range;

use qc_format::field::check;

use crate::Error;
use crate::error::zeroed;
use crate::model::{CHUNK_CELLS, Chunk};
use crate::limits::MAX_COLUMNS;
use crate::records::Padding;
use crate::schema::Schema;
use crate::spell::{MAX_SPELLING_BYTES, Speller};
use crate::strings::Lines;
use crate::value::{FIRST_NUMBER_SHAPE, STRING, Value};

/// Short text is copied in pieces of this size, which needs no call. What they write too much is overwritten.
const PIECE_BYTES: usize = 32;

/// A chunk has a value for each cell and each column, and a few more.
const MAX_DIGIT_BYTES: usize = (CHUNK_CELLS + 2 * MAX_COLUMNS) * MAX_SPELLING_BYTES;

/// The span of a value that does not exist, which no buffer holds.
const NOWHERE: Range<u32> = u32::MAX - 1..u32::MAX;

pub(crate) struct Renderer<'schema> {
    schema: &'schema Schema,
    pub(crate) lines: Lines,
    /// Where the lines end, and the digits start.
    digits_start: usize,
    spellers: Vec<Speller>,
    separators: Vec<Range<u32>>,
    /// Where the text of each value of the chunk is.
    spans: Vec<Range<u32>>,
    output: Vec<u8>,
    len: usize,
}

impl<'schema> Renderer<'schema> {
    pub(crate) fn new(schema: &'schema Schema, text_stream: &[u8], len: usize) -> Result<Self, Error> {
        let lines = Lines::read(text_stream, schema.nodes.len() + schema.strings(), MAX_DIGIT_BYTES + PIECE_BYTES)?;
        Ok(Self {
            schema,
            digits_start: lines.bytes.len(),
            spellers: schema.shapes.iter().map(|&shape| Speller::new(shape)).collect(),
            separators: (0..schema.nodes.len()).filter_map(|node| lines.span(node)).collect(),
            lines,
            spans: Vec::new(),
            output: zeroed(len + PIECE_BYTES)?,
            len: 0,
        })
    }

    fn spell(&mut self, values: &[Value]) {
        /// The digits' room grows by this much, so that few pages are touched.
        const GROWTH: usize = 16 << 10;
        let (mut end, mut last) = (self.digits_start, (Value::NONE, NOWHERE));
        self.spans.clear();
        self.spans.extend(values.iter().map(|&value| {
            if value.shape() == STRING {
                let line = usize::try_from(value.integer()).ok().and_then(|string| string.checked_add(self.separators.len()));
                return line.and_then(|line| self.lines.span(line)).unwrap_or(NOWHERE);
            } else if value != last.0 {
                let Some(speller) = self.spellers.get(value.shape().wrapping_sub(FIRST_NUMBER_SHAPE)) else { return NOWHERE };
                if self.lines.bytes.len() < end + 2 * MAX_SPELLING_BYTES {
                    self.lines.bytes.resize(end + GROWTH, 0);
                }
                let start = end;
                end += speller.spell(value.integer(), self.lines.bytes[start..].first_chunk_mut().expect("there is room"));
                last = (value, start as u32..end as u32);
            }
            last.1.clone()
        }));
        self.lines.bytes.resize(self.lines.bytes.len().max(end + PIECE_BYTES), 0);
    }

    /// Writes a chunk, and tells `wrote` the column of each value and where it went. Fails if a value does not exist
    /// or the text is too long.
    #[inline(always)]
    pub(crate) fn write(&mut self, chunk: Chunk<'_>, mut wrote: impl FnMut((usize, Value), Range<usize>)) -> Option<()> {
        self.spell(chunk.values);
        let (source, output, mut len) = (&self.lines.bytes[..], &mut self.output[..], self.len);
        for (&number, &place) in chunk.nodes.iter().zip(chunk.places) {
            let node = self.schema.nodes[usize::from(number)];
            len = copy(source, &self.separators[usize::from(number)], output, len)?;
            let Some(column) = node.column else { continue };
            let (span, start) = (&self.spans[usize::from(place)], len);
            len = match node.padding {
                Padding::None => copy(source, span, output, len)?,
                Padding::Before(width) => {
                    let len = pad(span, width, output, len)?;
                    copy(source, span, output, len)?
                }
                Padding::After(width) => {
                    let len = copy(source, span, output, len)?;
                    pad(span, width, output, len)?
                }
            };
            wrote((column.into(), chunk.values.get(usize::from(place)).copied().unwrap_or_default()), start..len);
        }
        self.len = len;
        Some(())
    }

    pub(crate) fn finish(mut self, len: usize) -> Result<Vec<u8>, Error> {
        self.output.truncate(check("length of the records", self.len as u64, len..=len)?);
        Ok(self.output)
    }
}

/// Copies `span` of `source` to `at`, and returns where it ends.
#[inline(always)]
fn copy(source: &[u8], span: &Range<u32>, output: &mut [u8], at: usize) -> Option<usize> {
    let (start, len) = (span.start as usize, (span.end - span.start) as usize);
    if len <= PIECE_BYTES {
        output.get_mut(at..at + PIECE_BYTES)?.copy_from_slice(source.get(start..)?.get(..PIECE_BYTES)?);
    } else {
        output.get_mut(at..)?.get_mut(..len)?.copy_from_slice(&source[start..][..len]);
    }
    Some(at + len)
}

/// Writes the spaces that fill `span` out to `width`.
fn pad(span: &Range<u32>, width: u8, output: &mut [u8], at: usize) -> Option<usize> {
    let end = at + usize::from(width).checked_sub(span.len())?;
    output.get_mut(at..end)?.fill(b' ');
    Some(end)
}
