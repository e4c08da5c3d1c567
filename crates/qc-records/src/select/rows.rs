//! Holding the wanted fields of a row until it ends, and writing them in the order asked for.

use std::ops::Range;

use super::SelectError;
use crate::delimited::{Sink, Splitter};

/// The most that the wanted fields of one row may take.
pub(super) const MAX_ROW_BYTES: usize = 1 << 30;

/// A field of up to this length is copied with one move.
const PIECE_BYTES: usize = 16;

#[derive(Clone, Debug)]
pub(super) struct Rows {
    pub(super) splitter: Splitter,
    pub(super) row: Row,
}

#[derive(Clone, Debug)]
pub(super) struct Row {
    delimiter: u8,
    /// Each distinct wanted field is held in a *slot*. This has the slot, if any, of each field up to the
    /// last wanted one.
    slots: Vec<Option<usize>>,
    /// The slot of each field of the output.
    order: Vec<usize>,
    /// For each slot, a buffer and the length of the field in it. The buffer always has room for one more
    /// piece.
    held: Vec<(Vec<u8>, usize)>,
}

struct Feed<'all> {
    row: &'all mut Row,
    text: &'all [u8],
    output: &'all mut Vec<u8>,
}

impl Sink for Feed<'_> {
    #[inline(always)]
    fn append(&mut self, field: usize, bytes: Range<usize>) {
        if let Some(slot) = self.row.slot(field) {
            self.row.append(slot, self.text, bytes);
        }
    }

    #[inline(always)]
    fn end_row(&mut self, fields: usize, ending: u8, _: usize) {
        self.row.end(fields > 0, ending, self.output);
    }
}

impl Rows {
    /// `fields` are the wanted fields, counted from 0, in the order of the output.
    pub(super) fn new(delimiter: u8, fields: Vec<usize>) -> Self {
        let (mut slots, mut count) = (vec![None; fields.iter().max().map_or(0, |last| last + 1)], 0);
        let mut slot = |field: usize| {
            *slots[field].get_or_insert_with(|| {
                count += 1;
                count - 1
            })
        };
        let order = fields.into_iter().map(&mut slot).collect();
        Self {
            splitter: Splitter::new(delimiter),
            row: Row { delimiter, slots, order, held: vec![(vec![0; PIECE_BYTES], 0); count] },
        }
    }

    pub(super) fn feed(&mut self, text: &[u8], output: &mut Vec<u8>) -> Result<(), SelectError> {
        self.splitter.split(text, &mut Feed { row: &mut self.row, text, output });
        self.check()
    }

    pub(super) fn check(&self) -> Result<(), SelectError> {
        if self.row.held_bytes() > MAX_ROW_BYTES { Err(SelectError::LongRow) } else { Ok(()) }
    }

    /// Writes a last row that has no line end.
    pub(super) fn finish(&mut self, output: &mut Vec<u8>) {
        if std::mem::replace(&mut self.splitter, Splitter::new(self.row.delimiter)).fields() > 0 {
            self.row.end(true, 0, output);
            output.pop();
        }
    }
}

impl Row {
    fn held_bytes(&self) -> usize {
        self.held.iter().map(|&(_, len)| len).sum()
    }

    #[inline(always)]
    pub(super) fn slot(&self, field: usize) -> Option<usize> {
        *self.slots.get(field)?
    }

    /// Adds these `bytes` of `text` to the field in `slot`.
    #[inline(always)]
    pub(super) fn append(&mut self, slot: usize, text: &[u8], bytes: Range<usize>) {
        let (held, len) = &mut self.held[slot];
        let end = *len + bytes.len();
        if held.len() < end + PIECE_BYTES {
            held.resize(end + PIECE_BYTES, 0);
        }
        match text[bytes.start..].first_chunk::<PIECE_BYTES>() {
            Some(piece) if bytes.len() <= PIECE_BYTES => {
                held[*len..*len + PIECE_BYTES].copy_from_slice(piece)
            }
            _ => held[*len..end].copy_from_slice(&text[bytes]),
        }
        *len = end;
    }

    /// Writes the row, unless the line is blank, and then its `ending`.
    #[inline(always)]
    pub(super) fn end(&mut self, has_fields: bool, ending: u8, output: &mut Vec<u8>) {
        if has_fields {
            for (held, len) in self.order.iter().map(|&slot| &self.held[slot]) {
                let end = output.len() + len;
                match held.first_chunk::<PIECE_BYTES>() {
                    Some(piece) if *len <= PIECE_BYTES => output.extend_from_slice(piece),
                    _ => output.extend_from_slice(&held[..*len]),
                }
                output.truncate(end);
                output.push(self.delimiter);
            }
            output.truncate(output.len() - self.order.len().min(1));
            self.held.iter_mut().for_each(|(_, len)| *len = 0);
        }
        output.push(ending);
    }
}
