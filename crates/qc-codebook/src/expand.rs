//! Symbols back to bytes.

use std::ops::Range;

use crate::codebook::Entry;
use crate::{Codebook, Error};

/// Short entries are copied as this many bytes, which is one instruction; the excess is overwritten.
const FIXED_COPY: usize = 16;

/// Room for a text of `len` bytes, an implied space and the excess of a copy.
pub(crate) fn buffer(len: usize) -> Result<Vec<u8>, Error> {
    bytemuck::try_zeroed_vec(len.saturating_add(1 + FIXED_COPY)).map_err(|()| Error::OutOfMemory(len))
}

/// Copies `bytes[entry]` to the start of `text`, a part of a [`buffer`], and returns its length.
#[inline]
pub(crate) fn copy_entry(text: &mut [u8], bytes: &[u8], entry: Range<usize>) -> usize {
    let len = entry.len();
    match bytes[entry.start..].first_chunk::<FIXED_COPY>() {
        Some(chunk) if len <= FIXED_COPY => text[..FIXED_COPY].copy_from_slice(chunk),
        _ => text[..len].copy_from_slice(&bytes[entry]),
    }
    len
}

/// An entry in one piece, so that a symbol costs one cache miss at most: its text and a space if those
/// fit, then its length, then whether it opens and ends a word. The next symbol overwrites the space
/// unless it is implied.
#[derive(Clone, Copy)]
#[repr(align(16))]
struct Cell([u8; FIXED_COPY]);

impl Cell {
    const LEN: usize = FIXED_COPY - 2;
    const EDGES: usize = FIXED_COPY - 1;
    const OPENS: u8 = 1;
    const ENDS: u8 = 2;

    fn new(entry: &Entry, bytes: &[u8]) -> Self {
        let (mut cell, range) = ([0; FIXED_COPY], entry.range());
        let len = range.len().min(Self::LEN);
        copy_entry(&mut cell, bytes, range.start..range.start + len);
        cell[len] = b' ';
        cell[Self::LEN] = len as u8;
        cell[Self::EDGES] =
            u8::from(entry.role.opens_word()) * Self::OPENS + u8::from(entry.ends_word()) * Self::ENDS;
        Self(cell)
    }
}

impl Codebook {
    /// The text that `symbols` stand for, which must be `len` bytes long.
    ///
    /// # Errors
    /// If a symbol is not in the codebook, the text has another length, or memory is short.
    pub fn expand(&self, symbols: &[u32], len: usize) -> Result<Vec<u8>, Error> {
        self.expand_ranked(&(0..self.len() as u32).collect::<Vec<u32>>(), symbols, len)
    }

    /// The same for symbols that are given as their `ranks` in `order`, which is quicker if the
    /// common ones are close together there.
    ///
    /// # Errors
    /// As for [`expand`](Self::expand).
    pub fn expand_ranked(&self, order: &[u32], ranks: &[u32], len: usize) -> Result<Vec<u8>, Error> {
        let mut cells = Vec::with_capacity(order.len());
        for &symbol in order {
            cells.push(Cell::new(
                self.entries.get(symbol as usize).ok_or(Error::UnknownSymbol(symbol))?,
                &self.bytes,
            ));
        }
        let mut text = buffer(len)?;
        let (mut end, mut edges_before) = (0, 0);
        for &rank in ranks {
            let Cell(cell) = cells.get(rank as usize).ok_or(Error::UnknownSymbol(rank))?;
            let (edges, cell_len) = (usize::from(cell[Cell::EDGES]), usize::from(cell[Cell::LEN]));
            end += (edges_before / usize::from(Cell::ENDS)) & edges;
            text.get_mut(end..end + FIXED_COPY).ok_or(Error::WrongLength(len))?.copy_from_slice(cell);
            edges_before = edges;
            end += match cell_len {
                ..Cell::LEN => cell_len,
                _ => self.copy_long(order[rank as usize], &mut text[end..]).ok_or(Error::WrongLength(len))?,
            };
        }
        text.truncate(end);
        if end == len { Ok(text) } else { Err(Error::WrongLength(len)) }
    }

    #[cold]
    fn copy_long(&self, symbol: u32, room: &mut [u8]) -> Option<usize> {
        let text = self.text(&self.entries[symbol as usize]);
        *room.get_mut(text.len())? = b' ';
        room[..text.len()].copy_from_slice(text);
        Some(text.len())
    }
}
