//! Decodes the table coder's values, with one table lookup each.

use std::hint::select_unpredictable as select;

use super::constants::{MAX_FAMILIES, MIN_STATE, STATES, WIDTH_BITS};
use super::family::Family;
use super::tables::{Table, Tables};
use super::uniform::Uniform;
use crate::Error;
use crate::bits::BitReader;

/// Reads what a [`TableEncoder`](super::TableEncoder) wrote. Damaged bytes may give any values within
/// their families' bounds, so a caller needs its own checksum.
///
/// It is cheap to clone, and a loop that works on a local clone keeps it in registers.
#[derive(Clone, Debug)]
pub struct TableDecoder<'bytes> {
    pub(super) states: [u32; STATES],
    words: &'bytes [[u8; 2]],
    words_read: usize,
    raw: BitReader<'bytes>,
}

impl<'bytes> TableDecoder<'bytes> {
    /// A decoder at the first value, and its tables, given the encoder's `families`.
    ///
    /// # Errors
    /// If `bytes` are shorter than the section lengths that they declare.
    ///
    /// # Panics
    /// If there are more than 64 families.
    pub fn new(families: &[Family], bytes: &'bytes [u8]) -> Result<(Self, Tables), Error> {
        let (decoder, header) = Self::open(families, bytes)?;
        Ok((decoder, Tables::read(families, header)))
    }

    /// A decoder, and the header of its tables.
    pub(super) fn open(families: &[Family], bytes: &'bytes [u8]) -> Result<(Self, &'bytes [u8]), Error> {
        assert!(families.len() <= MAX_FAMILIES);
        let [header, coded, raw] = sections(bytes).ok_or(Error::Overrun)?;
        let (states, words) = coded.split_at_checked(size_of::<[u32; STATES]>()).ok_or(Error::Overrun)?;
        let decoder = Self {
            states: std::array::from_fn(|at| u32::from_le_bytes(states.as_chunks().0[at])),
            words: words.as_chunks().0,
            words_read: 0,
            raw: BitReader::new(raw),
        };
        Ok((decoder, header))
    }

    pub(super) fn unread_len(&self) -> usize {
        size_of::<u16>() * self.words.len().saturating_sub(self.words_read) + self.raw.unread_len()
    }

    /// The next value, given the table of its context.
    #[inline(always)]
    pub fn get(&mut self, table: Table<'_>) -> u16 {
        let [state, second, third, fourth] = self.states;
        let (value, state) = table.decode(state);
        self.states = [second, third, fourth, self.refilled(state)];
        value
    }

    /// `state`, with the next word if it has fallen too low.
    #[inline(always)]
    pub(super) fn refilled(&mut self, state: u32) -> u32 {
        let word = self.words.get(self.words_read).map_or(0, |&word| u16::from_le_bytes(word));
        self.words_read += usize::from(state < MIN_STATE);
        select(state < MIN_STATE, state << u16::BITS | u32::from(word), state)
    }

    /// The next value that was written as raw bits with `code`.
    #[inline(always)]
    pub fn get_uniform(&mut self, code: Uniform) -> u32 {
        let (value, bits) = code.decode(self.raw.peek() as u32);
        self.raw.skip(bits);
        value
    }

    /// The next `count` raw bits.
    ///
    /// # Panics
    /// May panic if `count` is 32 or more.
    #[inline(always)]
    pub fn get_bits(&mut self, count: u32) -> u32 {
        let value = self.raw.peek() as u32 & ((1 << count) - 1);
        self.raw.skip(count);
        value
    }
}

/// Splits a stream into its three sections: the tables, the rANS words and the raw bits.
fn sections(bytes: &[u8]) -> Option<[&[u8]; 3]> {
    let (mut reader, mut bits_read) = (BitReader::new(bytes), 0);
    let [header_len, coded_len] = [(); 2].map(|()| {
        let width = (reader.peek() as u32 % (1 << WIDTH_BITS)).min(u32::BITS);
        let len = reader.peek() >> WIDTH_BITS & ((1 << width) - 1);
        reader.skip(WIDTH_BITS + width);
        bits_read += WIDTH_BITS + width;
        len as usize
    });
    let (header, rest) = bytes.get(bits_read.div_ceil(8) as usize..)?.split_at_checked(header_len)?;
    let (coded, raw) = rest.split_at_checked(coded_len)?;
    Some([header, coded, raw])
}
