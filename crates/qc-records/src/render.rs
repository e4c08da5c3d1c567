//! Turning cells back into text.

use std::ops::Range;

use crate::Error;
use crate::error::zeroed;
use crate::limits::MAX_WIDTH;
use crate::records::Padding;
use crate::schema::Schema;
use crate::shape::BUFFER_BYTES;
use crate::strings::{self, Lines, SLACK_BYTES};
use crate::value::{FIRST_NUMBER_SHAPE, STRING, Value};

/// Collects a text of a known length.
pub(crate) struct Output {
    bytes: Vec<u8>,
    len: usize,
}

impl Output {
    pub(crate) fn new(len: usize) -> Result<Self, Error> {
        Ok(Self { bytes: zeroed(len + SLACK_BYTES)?, len: 0 })
    }

    pub(crate) fn finish(mut self) -> Vec<u8> {
        self.bytes.truncate(self.len);
        self.bytes
    }

    /// Takes the first `len` of `bytes`, which has at least [`SLACK_BYTES`]. Fails if there is no room.
    #[inline(always)]
    fn put(&mut self, bytes: &[u8], len: usize) -> Option<()> {
        let room = &mut self.bytes[self.len..];
        // A copy of a fixed size needs no call, and what it writes too much is overwritten.
        if len <= SLACK_BYTES {
            *room.first_chunk_mut::<SLACK_BYTES>()? = *bytes.first_chunk()?;
        } else {
            room.get_mut(..len)?.copy_from_slice(&bytes[..len]);
        }
        self.len += len;
        Some(())
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }
}

pub(crate) struct Renderer<'schema> {
    schema: &'schema Schema,
    lines: Lines,
    /// For each column, the lines of its strings that have not yet been used.
    unused: Vec<Range<u32>>,
    /// Where each string that has been used is in the lines.
    strings: Vec<Range<u32>>,
    digits: [u8; BUFFER_BYTES],
    pub(crate) output: Output,
}

impl<'schema> Renderer<'schema> {
    pub(crate) fn new(schema: &'schema Schema, text_stream: &[u8], len: usize) -> Result<Self, Error> {
        let (counts, string_count) = (&schema.string_counts, schema.strings());
        let lines = Lines::read(text_stream, schema.nodes.len() + string_count)?;
        let starts = strings::starts(counts, schema.nodes.len() as u32);
        let unused = starts.into_iter().zip(counts).map(|(start, count)| start..start + count).collect();
        let mut strings = Vec::new();
        strings.try_reserve_exact(string_count).map_err(|_| Error::OutOfMemory)?;
        Ok(Self { schema, lines, unused, strings, digits: [0; BUFFER_BYTES], output: Output::new(len)? })
    }

    /// The bytes that each column's strings, and the separators, take in the text stream.
    pub(crate) fn text_bytes(&self) -> (Vec<usize>, usize) {
        let bytes = |lines: Range<u32>| lines.map(|line| self.lines.span(line as usize).len() + 1).sum();
        (self.unused.iter().cloned().map(bytes).collect(), bytes(0..self.schema.nodes.len() as u32))
    }

    pub(crate) fn separator_len(&self, node: usize) -> usize {
        self.lines.span(node).len()
    }

    /// Writes the separator of the node with this `number`, and then `value` if the node has a column.
    #[inline(always)]
    pub(crate) fn cell(&mut self, number: usize, value: Value) -> Option<()> {
        static SPACES: [u8; MAX_WIDTH] = [b' '; MAX_WIDTH];
        let (node, separator) = (&self.schema.nodes[number], self.lines.span(number));
        self.output.put(&self.lines.bytes[separator.start as usize..], separator.len())?;
        let Some(column) = node.column else { return Some(()) };
        let (bytes, len) = if value.shape() == STRING {
            if value.integer() == self.strings.len() as i64 {
                self.strings.push(self.lines.span(self.unused[usize::from(column)].next()? as usize));
            }
            let span = self.strings.get(usize::try_from(value.integer()).ok()?)?;
            (&self.lines.bytes[span.start as usize..], span.len())
        } else {
            let shape = self.schema.shapes.get(value.shape().wrapping_sub(FIRST_NUMBER_SHAPE))?;
            let span = shape.spell(value.integer(), &mut self.digits);
            (&self.digits[span.start..], span.len())
        };
        match node.padding {
            Padding::None => self.output.put(bytes, len),
            Padding::Before(width) => {
                self.output.put(&SPACES, usize::from(width).checked_sub(len)?)?;
                self.output.put(bytes, len)
            }
            Padding::After(width) => {
                self.output.put(bytes, len)?;
                self.output.put(&SPACES, usize::from(width).checked_sub(len)?)
            }
        }
    }
}
