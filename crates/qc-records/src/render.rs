//! Turning cells back into text.
//!
//! All numbers are spelled first, into the [`Source`]. Writing a cell of any kind is then two copies out of
//! that one buffer: the separator and the value. One loop puts the values of a batch of cells in text order,
//! and a second loop writes them, so that neither stalls on the other's cache misses.

use std::ops::Range;

use qc_ac::Instructions;
use qc_ac::field::check;
use qc_ac::memory::{recycle, uncleared};

use crate::Error;
use crate::codec::Head;
use crate::limits::MAX_COLUMNS;
use crate::listed::{Order, Table};
use crate::model::{CHUNK_CELLS, Chunk, Model};
use crate::records::{Node, Padding, Width};
use crate::source::{PIECE_BYTES, Source};
use crate::spell::MAX_SPELLING_BYTES;
use crate::strings::Span;
use crate::value::Value;

/// Room for the spelled numbers of one chunk, which has a value for each cell, one for each column and a few
/// more. What is left over keeps spellings from earlier chunks for reuse.
const CHUNK_DIGIT_BYTES: usize = (CHUNK_CELLS + 4 * MAX_COLUMNS) * MAX_SPELLING_BYTES;

/// Spare room after the output. Copies are rounded up to whole pieces, so a cell may write two pieces past
/// its end.
const SLACK_BYTES: usize = 2 * PIECE_BYTES;

pub(crate) struct Renderer<'schema> {
    pub(crate) source: Source,
    nodes: &'schema [Node],
    has_padding: bool,
    has_short_cells: bool,
    /// A copy of a chunk's values, which spelling turns into spans in place.
    values: Vec<Value>,
    /// The span of each cell's value, in text order.
    placed: Vec<Span>,
    output: Vec<u8>,
    len: usize,
    instructions: Instructions,
}

impl<'schema> Renderer<'schema> {
    /// A renderer for a text of `len` bytes. Its output buffer holds `room` bytes of that text.
    pub(crate) fn new(
        head: &'schema Head<'_>,
        len: usize,
        room: usize,
        instructions: Instructions,
    ) -> Result<Self, Error> {
        let digit_bytes = if head.params.setup.model == Model::Listed { len } else { CHUNK_DIGIT_BYTES };
        Ok(Self {
            source: Source::new(head, digit_bytes, instructions)?,
            nodes: &head.schema.nodes,
            has_padding: head.schema.nodes.iter().any(|node| node.padding != Padding::None),
            has_short_cells: len / (PIECE_BYTES / 4) < head.params.setup.cells,
            values: Vec::new(),
            placed: Vec::new(),
            output: uncleared(room + SLACK_BYTES)?,
            len: 0,
            instructions,
        })
    }

    /// Writes a chunk. Fails if the text is too long, or a value is wider than its padding.
    pub(crate) fn write_chunk(&mut self, chunk: Chunk<'_>) -> Option<()> {
        self.place(chunk)?;
        self.write(chunk.nodes)
    }

    /// Like [`write_chunk`](Self::write_chunk), and also calls `wrote` with each cell's number and the range
    /// of its value in the output.
    pub(crate) fn trace_chunk(
        &mut self,
        chunk: Chunk<'_>,
        wrote: impl FnMut(usize, Range<usize>),
    ) -> Option<()> {
        self.place(chunk)?;
        self.write_each(chunk.nodes, wrote)
    }

    fn place(&mut self, chunk: Chunk<'_>) -> Option<()> {
        self.source.make_room(chunk.values.len());
        chunk.values.clone_into(&mut self.values);
        let spans = self.source.spell(&mut self.values)?;
        self.placed.clear();
        self.placed.extend(chunk.places[..chunk.nodes.len()].iter().map(|&place| spans[usize::from(place)]));
        Some(())
    }

    /// Writes all the cells of the listed model. It fails for the same reasons as
    /// [`write_chunk`](Self::write_chunk).
    pub(crate) fn write_table(&mut self, mut table: Table) -> Result<(), Error> {
        let mut order = Order::new(self.nodes, &table);
        let spans = self.source.spell(&mut table.lists).ok_or(Error::Cells(0))?;
        let mut done = 0;
        while done < table.cell_nodes.len() {
            order.place(&table.cell_nodes[done..], &table.entries, spans, &mut self.placed);
            self.write(&table.cell_nodes[done..][..self.placed.len()]).ok_or(Error::Cells(done))?;
            done += self.placed.len();
        }
        Ok(())
    }

    /// Appends the cells whose values are in `self.placed`. `nodes` has the node of each.
    fn write(&mut self, nodes: &[u16]) -> Option<()> {
        if self.has_padding {
            return self.write_each(nodes, |_, _| {});
        }
        // Stores that cross a cache line are slow, so short cells are copied in shorter pieces.
        if self.has_short_cells {
            self.write_in_pieces::<{ PIECE_BYTES / 2 }>(nodes)
        } else {
            self.write_in_pieces::<PIECE_BYTES>(nodes)
        }
    }

    fn write_in_pieces<const PIECE: usize>(&mut self, nodes: &[u16]) -> Option<()> {
        let (source, separators, output) =
            (&self.source.lines.bytes[..], self.source.separators(), &mut self.output[..]);
        let (cells, mut len) = (nodes.iter().zip(&self.placed), self.len);
        self.len = self.instructions.run(
            #[inline(always)]
            move || {
                for (&node, &value) in cells {
                    len = copy_both::<PIECE>(source, [separators[usize::from(node)], value], output, len)?;
                }
                Some(len)
            },
        )?;
        Some(())
    }

    fn write_each(&mut self, nodes: &[u16], mut wrote: impl FnMut(usize, Range<usize>)) -> Option<()> {
        let (source, separators) = (&self.source.lines.bytes[..], self.source.separators());
        for (cell, (node, &value)) in
            nodes.iter().map(|&node| usize::from(node)).zip(&self.placed).enumerate()
        {
            let start = copy(source, separators[node], &mut self.output, self.len)?;
            self.len = copy_padded(source, value, self.nodes[node].padding, &mut self.output, start)?;
            wrote(cell, start..self.len);
        }
        Some(())
    }

    pub(crate) fn finish(mut self, len: usize) -> Result<Vec<u8>, Error> {
        self.output.truncate(check("length of the records", self.len as u64, len..=len)?);
        Ok(self.output)
    }
}

/// Copies both `spans` of `source` to `at`, and returns where they end.
#[inline(always)]
fn copy_both<const PIECE: usize>(
    source: &[u8],
    [first, second]: [Span; 2],
    output: &mut [u8],
    at: usize,
) -> Option<usize> {
    if (first.len | second.len) as usize >= PIECE {
        let at = copy(source, first, output, at)?;
        return copy(source, second, output, at);
    }
    let (at, middle) = (at as u32 as usize, first.len as usize % PIECE);
    let piece = |span: Span| source.get(span.start as usize..span.start as usize + PIECE);
    let room = output.get_mut(at..at + 2 * PIECE)?;
    room[..PIECE].copy_from_slice(piece(first)?);
    room[middle..middle + PIECE].copy_from_slice(piece(second)?);
    Some(at + middle + second.len as usize)
}

/// Copies `span` of `source` to `at`, and returns where it ends.
#[inline(always)]
pub(crate) fn copy(source: &[u8], span: Span, output: &mut [u8], at: usize) -> Option<usize> {
    let (start, len, at) = (span.start as usize, span.len as usize, at as u32 as usize);
    let mut copy_bytes = |count: usize| {
        output
            .get_mut(at..at + count)
            .zip(source.get(start..start + count))
            .map(|(to, from)| to.copy_from_slice(from))
    };
    match len {
        ..=PIECE_BYTES => copy_bytes(PIECE_BYTES),
        _ if len <= SLACK_BYTES => copy_bytes(SLACK_BYTES),
        _ => copy_bytes(len),
    }?;
    Some(at + len)
}

#[inline(always)]
fn copy_padded(source: &[u8], span: Span, padding: Padding, output: &mut [u8], at: usize) -> Option<usize> {
    let spaces = |width: Width| width.spaces(&source[span.range()]);
    let (before, after) = match padding {
        Padding::None => return copy(source, span, output, at),
        Padding::Before(width) => (spaces(width)?, 0),
        Padding::After(width) => (0, spaces(width)?),
    };
    let start = put_spaces(before, output, at)?;
    let end = copy(source, span, output, start)?;
    put_spaces(after, output, end)
}

#[inline(always)]
fn put_spaces(count: usize, output: &mut [u8], at: usize) -> Option<usize> {
    if count <= PIECE_BYTES {
        output.get_mut(at..at + PIECE_BYTES)?.fill(b' ');
    } else {
        output.get_mut(at..at + count)?.fill(b' ');
    }
    Some(at + count)
}

/// The encoder's check. It renders one chunk after another into the same buffer, and compares each with the
/// original text.
pub(crate) struct Comparer<'all> {
    renderer: Renderer<'all>,
    /// What is left of the text, or `None` after a difference.
    rest: Option<&'all [u8]>,
}

impl<'all> Comparer<'all> {
    pub(crate) fn new(
        head: &'all Head<'_>,
        text: &'all [u8],
        instructions: Instructions,
    ) -> Result<Self, Error> {
        const USUAL_CHUNK_BYTES: usize = 16 * CHUNK_CELLS;
        Ok(Self {
            renderer: Renderer::new(head, text.len(), text.len().min(USUAL_CHUNK_BYTES), instructions)?,
            rest: Some(text),
        })
    }

    pub(crate) fn compare(&mut self, chunk: Chunk<'_>) {
        self.rest = self.rest.and_then(|rest| {
            while self.renderer.write_chunk(chunk).is_none() {
                self.renderer.len = 0;
                let (bytes, most) = (&mut self.renderer.output, rest.len() + SLACK_BYTES);
                (bytes.len() < most).then(|| bytes.resize(most.min(2 * bytes.len()), 0))?;
            }
            rest.strip_prefix(&self.renderer.output[..std::mem::take(&mut self.renderer.len)])
        });
    }

    /// Whether the chunks matched the text, and covered all of it.
    pub(crate) fn has_matched(self) -> bool {
        recycle(self.renderer.output);
        self.rest.is_some_and(<[u8]>::is_empty)
    }
}
