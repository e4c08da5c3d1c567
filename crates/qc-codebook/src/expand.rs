//! Symbols back to bytes.

use std::ops::Range;

use qc_ac::memory;

use crate::codebook::Entry;
use crate::{Codebook, Error};

/// Short entries are copied as this many bytes, which is one instruction; the excess is overwritten.
const FIXED_COPY: usize = 16;

/// A buffer for a text of `len` bytes, an implied space and the excess of a copy.
pub(crate) fn buffer(len: usize) -> Result<Vec<u8>, Error> {
    memory::zeroed(len.saturating_add(1 + FIXED_COPY)).map_err(|_| Error::OutOfMemory(len))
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

/// An entry packed into 16 bytes, so that a symbol costs at most one cache miss. It holds the text and a
/// space if they fit, then the length, then flags for opening and ending a word. The next symbol
/// overwrites the space unless a space is implied.
#[derive(Clone, Copy)]
#[repr(align(16))]
struct PackedEntry([u8; FIXED_COPY]);

impl PackedEntry {
    const LEN: usize = FIXED_COPY - 2;
    const FLAGS: usize = FIXED_COPY - 1;
    const OPENS: u8 = 1;
    const ENDS: u8 = 2;

    fn new(entry: &Entry, bytes: &[u8]) -> Self {
        let (mut packed, range) = ([0; FIXED_COPY], entry.range());
        let len = range.len().min(Self::LEN);
        copy_entry(&mut packed, bytes, range.start..range.start + len);
        packed[len] = b' ';
        packed[Self::LEN] = len as u8;
        packed[Self::FLAGS] =
            u8::from(entry.role.opens_word()) * Self::OPENS + u8::from(entry.ends_word()) * Self::ENDS;
        Self(packed)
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

    /// As [`expand`](Self::expand), for symbols that are given as their `ranks` in `order`. This is quicker
    /// if the common symbols are close together in `order`.
    ///
    /// # Errors
    /// As for [`expand`](Self::expand).
    pub fn expand_ranked(&self, order: &[u32], ranks: &[u32], len: usize) -> Result<Vec<u8>, Error> {
        let mut table = memory::with_capacity(order.len());
        for &symbol in order {
            table.push(PackedEntry::new(
                self.entries.get(symbol as usize).ok_or(Error::UnknownSymbol(symbol))?,
                &self.bytes,
            ));
        }
        let mut text = buffer(len)?;
        let (mut end, mut previous_flags) = (0, 0);
        for &rank in ranks {
            let PackedEntry(packed) = table.get(rank as usize).ok_or(Error::UnknownSymbol(rank))?;
            let (flags, packed_len) =
                (usize::from(packed[PackedEntry::FLAGS]), usize::from(packed[PackedEntry::LEN]));
            // Keeps the space if the previous symbol ends a word and this one opens a word.
            end += (previous_flags / usize::from(PackedEntry::ENDS)) & flags;
            text.get_mut(end..end + FIXED_COPY).ok_or(Error::WrongLength(len))?.copy_from_slice(packed);
            previous_flags = flags;
            end += match packed_len {
                ..PackedEntry::LEN => packed_len,
                _ => self.copy_long(order[rank as usize], &mut text[end..]).ok_or(Error::WrongLength(len))?,
            };
        }
        memory::recycle(table);
        text.truncate(end);
        if end == len { Ok(text) } else { Err(Error::WrongLength(len)) }
    }

    #[cold]
    fn copy_long(&self, symbol: u32, output: &mut [u8]) -> Option<usize> {
        let text = self.text(&self.entries[symbol as usize]);
        *output.get_mut(text.len())? = b' ';
        output[..text.len()].copy_from_slice(text);
        Some(text.len())
    }
}
