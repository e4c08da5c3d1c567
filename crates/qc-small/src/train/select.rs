//! Ordering pieces of the samples by what each adds to those before it.
//!
//! A piece's value is the number of other pieces that share its strings. Its cost is the number of its
//! strings that the dictionary does not yet have, since the dictionary is stored compressed. This is the
//! greedy cover of Liao, Petri, Moffat and Wirth, *Effective Construction of Relative Lempel-Ziv
//! Dictionaries*, with that cost in place of the length.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::hash::hash;
use crate::table;

const STRING_BYTES: usize = 8;
const TABLE_BITS: std::ops::RangeInclusive<u32> = 10..=24;

/// Even known strings take room and time: this many of them cost as much as a new one.
const KNOWN_PER_NEW: u64 = 16;

/// A piece's worth, its value divided by its cost, is in units of `1 / PRECISION`.
const PRECISION: u64 = 1 << 10;

#[derive(Clone, Copy, Default)]
struct Entry {
    /// The number of pieces that have the string, or 0 once the dictionary has it.
    pieces: u32,
    /// The latest visit that counted it, so that a piece counts it once.
    visit: u32,
}

struct Strings {
    entries: Vec<Entry>,
    visits: u32,
}

impl Strings {
    /// Visits each different string of `piece`.
    fn for_each(&mut self, piece: &[u8], mut visit: impl FnMut(&mut u32)) {
        self.visits = self.visits.wrapping_add(1);
        let shift = u64::BITS - self.entries.len().ilog2();
        for string in piece.windows(STRING_BYTES).filter_map(|window| window.first_chunk()) {
            let entry = &mut self.entries[(hash(0, u64::from_le_bytes(*string)) >> shift) as usize];
            if std::mem::replace(&mut entry.visit, self.visits) != self.visits {
                visit(&mut entry.pieces);
            }
        }
    }

    fn worth(&mut self, piece: &[u8]) -> u64 {
        let (mut shared, mut new) = (0, 0);
        self.for_each(piece, |&mut pieces| {
            shared += u64::from(pieces.saturating_sub(1));
            new += u64::from(pieces > 0);
        });
        PRECISION * shared / (1 + new + piece.len() as u64 / KNOWN_PER_NEW)
    }
}

/// The numbers of the best `pieces`, in order, until they come to `max_bytes`. `progress` is told the bytes so far.
pub(super) fn select(pieces: &[&[u8]], max_bytes: usize, progress: &dyn Fn(usize)) -> Vec<usize> {
    /// A piece is chosen if its current worth is within one part in this many of the next piece's last known
    /// worth.
    const SLACK_FRACTION: u64 = 8;
    let total = pieces.iter().map(|piece| piece.len()).sum();
    let mut strings =
        Strings { entries: vec![Entry::default(); table::len_for(total, TABLE_BITS)], visits: 0 };
    pieces.iter().for_each(|piece| strings.for_each(piece, |pieces| *pieces += 1));
    let worths = pieces.iter().enumerate().map(|(number, piece)| (strings.worth(piece), Reverse(number)));
    let (mut queue, mut chosen, mut bytes) = (worths.collect::<BinaryHeap<_>>(), Vec::new(), 0);
    while let Some((_, Reverse(number))) = queue.pop().filter(|_| bytes < max_bytes) {
        let worth = strings.worth(pieces[number]);
        if queue.peek().is_some_and(|&(next, _)| worth < next - next / SLACK_FRACTION) {
            queue.push((worth, Reverse(number)));
            continue;
        }
        strings.for_each(pieces[number], |pieces| *pieces = 0);
        chosen.push(number);
        bytes += pieces[number].len();
        progress(bytes);
    }
    chosen
}
