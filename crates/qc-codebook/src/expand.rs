//! Symbols back to bytes.

use std::ops::Range;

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

impl Codebook {
    /// The text that `symbols` stand for, which must be `len` bytes long.
    ///
    /// # Errors
    /// If a symbol is not in the codebook, the text has another length, or memory is short.
    pub fn expand(&self, symbols: &[u32], len: usize) -> Result<Vec<u8>, Error> {
        let mut text = buffer(len)?;
        let mut end = 0;
        let mut after_word = false;
        for &symbol in symbols {
            let entry = self.entries.get(symbol as usize).ok_or(Error::UnknownSymbol(symbol))?;
            let source = entry.range();
            text[end] = b' ';
            let start = end + usize::from(after_word & entry.role.opens_word());
            end = start + source.len();
            if end > len {
                return Err(Error::WrongLength(len));
            }
            copy_entry(&mut text[start..], &self.bytes, source);
            after_word = entry.ends_word();
        }
        text.truncate(end);
        if end == len { Ok(text) } else { Err(Error::WrongLength(len)) }
    }
}
