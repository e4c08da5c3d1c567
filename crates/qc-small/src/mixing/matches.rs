//! Following an earlier occurrence of the latest bytes, to expect the byte that came after it.

use super::history::KEY_BYTES;
use crate::table;

/// An entry has a position in these low bits, and a check above them. This limits the length of a text.
const POSITION_BITS: u32 = 24;
pub(crate) const MAX_TEXT_BYTES: usize = (1 << POSITION_BITS) - 1;

const TABLE_BITS: std::ops::RangeInclusive<u32> = 12..=22;

type Keys = [u64; KEY_BYTES.len()];

/// The position after the latest occurrence of each key.
#[derive(Default)]
pub(super) struct Occurrences {
    entries: Vec<u32>,
    shift: u32,
}

impl Occurrences {
    /// The number of entries for a text of `len` bytes.
    pub(super) fn table_len(len: usize) -> usize {
        table::len_for(len, TABLE_BITS)
    }

    pub(super) fn reset(&mut self, len: usize) {
        table::zero(&mut self.entries, Self::table_len(len));
        self.shift = u64::BITS - self.entries.len().ilog2();
    }

    #[inline(always)]
    fn place(&self, key: u64) -> (usize, u32) {
        ((key >> self.shift) as usize, ((key >> u32::BITS) as u32) << POSITION_BITS)
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, keys: &Keys, match_len: u32) {
        for (&key, _) in keys.iter().zip(KEY_BYTES).filter(|&(_, len)| len > match_len) {
            qc_ac::memory::prefetch(self.entries.as_ptr().wrapping_add(self.place(key).0));
        }
    }

    #[inline(always)]
    pub(super) fn insert(&mut self, keys: &Keys, position: usize) {
        for &key in keys {
            let (index, check) = self.place(key);
            self.entries[index] = check | position as u32;
        }
    }

    #[inline(always)]
    fn find(&self, key: u64) -> Option<usize> {
        let (index, check) = self.place(key);
        Some((self.entries[index] ^ check) as usize)
            .filter(|position| (1..=MAX_TEXT_BYTES).contains(position))
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Match {
    /// The position of the expected byte, or 0 until a match is found.
    position: usize,
    /// How many bytes before `position` agree with the latest bytes. After a miss the match is kept with
    /// length 0, since a field is often replaced by another of the same length.
    pub(super) len: u32,
    pub(super) expected: Option<u8>,
}

impl Match {
    #[inline(always)]
    pub(super) fn len_after(&self, byte: u8) -> u32 {
        if self.expected == Some(byte) { self.len + 1 } else { 0 }
    }

    /// Moves past `byte`, and then to any longer match in `text`.
    #[inline(always)]
    pub(super) fn advance(&mut self, byte: u8, keys: &Keys, occurrences: &Occurrences, text: &[u8]) {
        self.len = self.len_after(byte);
        self.position += usize::from(self.position > 0);
        for (&key, len) in keys.iter().zip(KEY_BYTES).rev() {
            if len > self.len
                && let Some(position) = occurrences.find(key)
            {
                (self.position, self.len) = (position, len);
            }
        }
        self.expected = text.get(self.position).copied().filter(|_| self.position > 0);
    }
}
