//! Turning cells back into text.
//!
//! All the numbers of a chunk are spelled first, behind the lines of the text stream. A cell is then two copies
//! out of that one buffer, whatever its kind, so the loop over the cells has next to no branches to guess.

use std::ops::Range;

use qc_ac::field::check;

use crate::Error;
use crate::limits::MAX_COLUMNS;
use crate::model::{CHUNK_CELLS, Chunk};
use crate::records::{Padding, Width};
use crate::schema::Schema;
use crate::spell::{MAX_SPELLING_BYTES, Speller};
use crate::strings::Lines;
use crate::value::{FIRST_NUMBER_SHAPE, STRING, Value};
use qc_ac::memory::{recycle, zeroed};

/// Short text is copied in pieces of this size, which needs no call. What they write too much is overwritten.
const PIECE_BYTES: usize = 32;

/// A chunk has a value for each cell and each column, and a few more.
const MAX_DIGIT_BYTES: usize = (CHUNK_CELLS + 2 * MAX_COLUMNS) * MAX_SPELLING_BYTES;

/// Where some text is in the buffer. A value that does not exist, which only damage gives, is empty.
#[derive(Clone, Copy, Default)]
struct Span {
    start: u32,
    len: u32,
}

impl From<Range<u32>> for Span {
    fn from(range: Range<u32>) -> Self {
        Self { start: range.start, len: range.end - range.start }
    }
}

pub(crate) struct Renderer<'schema> {
    schema: &'schema Schema,
    pub(crate) lines: Lines,
    /// Where the lines end, and the digits start.
    digits_start: usize,
    spellers: Vec<Speller>,
    separators: Vec<Span>,
    has_padding: bool,
    /// Where the text of each value of the chunk is.
    spans: Vec<Span>,
    output: Vec<u8>,
    len: usize,
}

impl<'schema> Renderer<'schema> {
    pub(crate) fn new(schema: &'schema Schema, text_stream: &[u8], len: usize) -> Result<Self, Error> {
        let lines =
            Lines::read(text_stream, schema.nodes.len() + schema.strings(), MAX_DIGIT_BYTES + PIECE_BYTES)?;
        Ok(Self {
            schema,
            digits_start: lines.bytes.len(),
            spellers: schema.shapes.iter().map(|&shape| Speller::new(shape)).collect(),
            separators: (0..schema.nodes.len()).filter_map(|node| lines.span(node)).map(Span::from).collect(),
            has_padding: schema.nodes.iter().any(|node| node.padding != Padding::None),
            lines,
            spans: Vec::new(),
            output: zeroed(len + PIECE_BYTES)?,
            len: 0,
        })
    }

    /// Finds the span of each of `values`.
    fn spell(&mut self, values: &[Value]) {
        /// The room for digits is made for this many values at a time, so that few pages are touched.
        const BATCH: usize = 256;
        let (mut end, mut last, mut span) = (self.digits_start, Value::NONE, Span::default());
        self.spans.resize(values.len(), span);
        for (spans, values) in self.spans.chunks_mut(BATCH).zip(values.chunks(BATCH)) {
            let lines = &mut self.lines;
            lines.bytes.resize(lines.bytes.len().max(end + BATCH * MAX_SPELLING_BYTES + PIECE_BYTES), 0);
            for (found, &value) in spans.iter_mut().zip(values) {
                if value.shape() == STRING {
                    let line = (value.integer() as u32 as usize).saturating_add(self.separators.len());
                    (last, span) = (value, lines.span(line).map(Span::from).unwrap_or_default());
                } else if value != last {
                    let speller = self.spellers.get(value.shape().wrapping_sub(FIRST_NUMBER_SHAPE));
                    let room = lines.bytes[end..].first_chunk_mut().expect("a batch has its room");
                    let len = speller.map_or(0, |speller| speller.spell(value.integer(), room));
                    (last, span) = (value, Span { start: end as u32, len: len as u32 });
                    end += len;
                }
                *found = span;
            }
        }
    }

    /// Writes a chunk, and tells `wrote` where the value of each of its cells went. Fails if the text is too long, or
    /// a value is wider than its padding.
    #[inline(always)]
    pub(crate) fn write(
        &mut self,
        chunk: Chunk<'_>,
        mut wrote: impl FnMut(usize, Range<usize>),
    ) -> Option<()> {
        self.spell(chunk.values);
        let (source, output, mut len) = (&self.lines.bytes[..], &mut self.output[..], self.len);
        let (separators, spans, has_padding) = (&self.separators[..], &self.spans[..], self.has_padding);
        for (cell, (&node, &place)) in chunk.nodes.iter().zip(chunk.places).enumerate() {
            let (start, span) =
                (copy(source, separators[usize::from(node)], output, len)?, spans[usize::from(place)]);
            len = if has_padding {
                copy_padded(source, span, self.schema.nodes[usize::from(node)].padding, output, start)?
            } else {
                copy(source, span, output, start)?
            };
            wrote(cell, start..len);
        }
        self.len = len;
        Some(())
    }

    pub(crate) fn finish(mut self, len: usize) -> Result<Vec<u8>, Error> {
        self.output.truncate(check("length of the records", self.len as u64, len..=len)?);
        recycle(self.lines.bytes);
        Ok(self.output)
    }
}

/// Copies `span` of `source` to `at`, and returns where it ends.
#[inline(always)]
fn copy(source: &[u8], span: Span, output: &mut [u8], at: usize) -> Option<usize> {
    let (start, len, at) = (span.start as usize, span.len as usize, at as u32 as usize);
    if len <= PIECE_BYTES {
        output.get_mut(at..at + PIECE_BYTES)?.copy_from_slice(source.get(start..start + PIECE_BYTES)?);
    } else {
        output.get_mut(at..)?.get_mut(..len)?.copy_from_slice(&source[start..][..len]);
    }
    Some(at + len)
}

fn copy_padded(source: &[u8], span: Span, padding: Padding, output: &mut [u8], at: usize) -> Option<usize> {
    let spaces = |width: Width| width.spaces(&source[span.start as usize..][..span.len as usize]);
    let (before, after) = match padding {
        Padding::None => (0, 0),
        Padding::Before(width) => (spaces(width)?, 0),
        Padding::After(width) => (0, spaces(width)?),
    };
    output.get_mut(at..at + before)?.fill(b' ');
    let end = copy(source, span, output, at + before)?;
    output.get_mut(end..end + after)?.fill(b' ');
    Some(end + after)
}

/// Renders one chunk after another into the same buffer, and compares them with the text that they were made of.
pub(crate) struct Comparer<'all> {
    renderer: Renderer<'all>,
    /// What is left of the text, or `None` after a difference.
    rest: Option<&'all [u8]>,
}

impl<'all> Comparer<'all> {
    pub(crate) fn new(schema: &'all Schema, text_stream: &[u8], text: &'all [u8]) -> Result<Self, Error> {
        const USUAL_CHUNK_BYTES: usize = 16 * CHUNK_CELLS;
        Ok(Self {
            renderer: Renderer::new(schema, text_stream, text.len().min(USUAL_CHUNK_BYTES))?,
            rest: Some(text),
        })
    }

    pub(crate) fn compare(&mut self, chunk: Chunk<'_>) {
        self.rest = self.rest.and_then(|rest| {
            let renderer = &mut self.renderer;
            while renderer.write(chunk, |_, _| {}).is_none() {
                let most = rest.len() + PIECE_BYTES;
                (renderer.output.len() < most)
                    .then(|| renderer.output.resize(most.min(2 * renderer.output.len()), 0))?;
            }
            rest.strip_prefix(&renderer.output[..std::mem::take(&mut renderer.len)])
        });
    }

    /// Whether the chunks were all of the text.
    pub(crate) fn has_matched(self) -> bool {
        recycle(self.renderer.output);
        recycle(self.renderer.lines.bytes);
        self.rest.is_some_and(<[u8]>::is_empty)
    }
}
