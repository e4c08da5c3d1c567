//! Where each string first occurs in the dictionary. An early position is cheap, and common strings occur early.
//!
//! A position is entered under the shortest of a few lengths at which its string is new. A search tries those lengths
//! in rising order, so it meets the earliest occurrence of each.

use super::common_prefix;
use crate::hash::hash;
use crate::table;

const KEY_BYTES: [usize; 10] = [3, 4, 6, 8, 11, 16, 24, 32, 48, 72];

/// An entry has a position in these low bits, and check bits from the key's hash above them. The check is
/// never 0.
const POSITION_BITS: u32 = 24;
const TABLE_BITS: std::ops::RangeInclusive<u32> = 8..=24;

/// A key is stored in one of this many consecutive entries. If all are taken, it is left out.
const PROBES: usize = 8;

/// Within a repeat, only this many positions at its end are entered. The strings at the other positions have
/// been entered before.
const ENTERED_TAIL: usize = 24;

pub(crate) struct Index {
    entries: Vec<u32>,
    shift: u32,
}

impl Index {
    /// The memory of the index of a dictionary of `len` bytes.
    pub(crate) fn bytes(len: usize) -> usize {
        size_of::<u32>() * table::len_for(len, TABLE_BITS)
    }

    pub(crate) fn new(content: &[u8]) -> Self {
        let len = table::len_for(content.len(), TABLE_BITS);
        let (mut index, mut at) =
            (Self { entries: vec![0; len + PROBES], shift: u64::BITS - len.ilog2() }, 0);
        while at < content.len() {
            let mut longest = 0;
            if let Some((slot, check)) = index.search(content, &content[at..], |_, len| longest = len) {
                index.entries[slot] = check | at as u32;
            }
            at += longest.saturating_sub(ENTERED_TAIL).max(1);
        }
        index
    }

    /// Calls `visit` with the positions and lengths of ever longer matches of `text`. Returns the free slot
    /// and the check under which `text` itself could be entered, if there is one.
    #[inline(always)]
    pub(super) fn search(
        &self,
        content: &[u8],
        text: &[u8],
        mut visit: impl FnMut(usize, usize),
    ) -> Option<(usize, u32)> {
        let mut longest = 0;
        for key_bytes in KEY_BYTES {
            if key_bytes <= longest {
                continue;
            }
            let key = key(text.get(..key_bytes)?);
            let (first, check) =
                ((key >> self.shift) as usize, ((key >> u32::BITS) as u32 | 1) << POSITION_BITS);
            let mut probes = (first..).zip(&self.entries[first..first + PROBES]);
            longest = loop {
                let (slot, &entry) = probes.next()?;
                if entry == 0 {
                    return Some((slot, check));
                }
                let position = (entry ^ check) as usize;
                let len = content
                    .get(position..)
                    .filter(|_| position >> POSITION_BITS == 0)
                    .map_or(0, |rest| common_prefix(rest, text));
                if len >= key_bytes {
                    visit(position, len);
                    break len;
                }
            };
        }
        None
    }
}

#[inline(always)]
fn key(bytes: &[u8]) -> u64 {
    let (words, tail) = bytes.as_chunks();
    let last = tail.iter().fold(bytes.len() as u64, |word, &byte| word << u8::BITS | u64::from(byte));
    words.iter().fold(hash(0, last), |sum, &word| hash(sum, u64::from_le_bytes(word)))
}
