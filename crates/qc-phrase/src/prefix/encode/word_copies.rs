//! Level 0's greedy copies in text. They are found by comparing bytes at the starts of tokens, so the tokens
//! inside a copy are never examined.

use qc_ac::memory::{recycle, with_capacity};

use super::cuts::Cuts;
use super::key::Signs;
use super::matching::{common_len, word};
use super::vocabulary::{IS_COPY, KIND_SHIFT, START_MASK};
use super::{GOLDEN, SCRAMBLER};
use crate::prefix::values::{MAX_COPY_LEN, MAX_ITEM_DISTANCE, OPENS_WORD, SAME_DISTANCE};

const MAX_TABLE_BITS: u32 = 16;

/// A table entry has an item's number in these low bits, and more bits of its hash above them. Those extra
/// bits reject most false candidates without reading the text.
const ITEM_BITS: u32 = 23;

/// The longest text whose items can be numbered in [`ITEM_BITS`] bits.
pub(super) const MAX_TEXT_BYTES: usize = 1 << ITEM_BITS;

const MIN_COPY_BYTES: usize = size_of::<u64>();

/// Text has about one item in this many bytes.
const BYTES_PER_ITEM: usize = 4;

/// Room for items is made this many at a time.
const ROOM_ITEMS: usize = 4096;

/// This many bytes are hashed. A shorter repeat costs nearly as little when coded as words, which is quicker.
const WINDOW_BYTES: usize = size_of::<u128>();

/// A possible source for a copy that starts at the current token.
enum Candidate {
    SameDistance,
    /// The source starts at the item of this number.
    From(usize),
}

struct Finder<'text> {
    text: &'text [u8],
    cuts: &'text Cuts,
    table: Vec<u32>,
    /// The start of each item. Only the first `items` are valid, and the rest is room for more.
    starts: Vec<u32>,
    items: usize,
    distances: Vec<u32>,
    /// The start of the next token.
    at: usize,
    /// The distance of the latest copy, in bytes.
    distance: usize,
}

/// Returns the starts of the items and the new distances of the copies. The start of a copy is marked with
/// [`IS_COPY`] and its kind. The length of `text` follows the last start.
#[inline(always)]
pub(super) fn find(text: &[u8], cuts: &Cuts) -> (Vec<u32>, Vec<u32>) {
    let table_len = 1 << (text.len() / BYTES_PER_ITEM).max(2).ilog2().min(MAX_TABLE_BITS);
    let (table, starts) =
        (with_capacity(table_len), with_capacity(text.len() / (BYTES_PER_ITEM - 1) + ROOM_ITEMS));
    let distances = with_capacity(text.len() / (BYTES_PER_ITEM * MIN_COPY_BYTES));
    let mut finder =
        Finder { text, cuts, table, starts, items: 1, distances, at: cuts.after(0), distance: 1 };
    finder.table.resize(table_len, 0);
    while finder.at + WINDOW_BYTES <= text.len() {
        finder.starts.resize(finder.items + ROOM_ITEMS, 0);
        while let Some(candidate) = finder.pass_literals() {
            finder.try_copy(candidate);
        }
    }
    let Finder { table, mut starts, items, distances, at, .. } = finder;
    starts.resize(items, 0);
    starts.extend(
        std::iter::successors(Some(at), |&at| (at < text.len()).then(|| cuts.after(at))).map(|at| at as u32),
    );
    recycle(table);
    (starts, distances)
}

impl Finder<'_> {
    /// Adds literals until it reaches a token that may begin a copy. Returns `None` if `starts` is full or
    /// the end of the text is near.
    #[inline(always)]
    fn pass_literals(&mut self) -> Option<Candidate> {
        let (table, starts, text) = (self.table.as_mut_slice(), self.starts.as_mut_slice(), self.text);
        let (mut at, mut item, distance, mask) = (self.at, self.items, self.distance, table.len() - 1);
        let candidate = loop {
            let window = text
                .get(at.wrapping_sub(distance)..at + WINDOW_BYTES)
                .filter(|window| window.len() >= WINDOW_BYTES);
            let (Some(window), Some(start)) = (window, starts.get_mut(item)) else { break None };
            let (Some(&earlier), Some(&bytes)) = (window.first_chunk(), window.last_chunk()) else {
                break None;
            };
            let bytes = u128::from_le_bytes(bytes);
            let rest = (bytes >> u64::BITS) as u64;
            let hash = (bytes as u64).wrapping_mul(GOLDEN).wrapping_add(rest.wrapping_mul(SCRAMBLER));
            let check = ((hash >> u32::BITS) as u32) << ITEM_BITS;
            let entry = &mut table[(hash >> (u64::BITS - MAX_TABLE_BITS)) as usize & mask];
            let source = std::mem::replace(entry, check | item as u32) ^ check;
            *start = at as u32;
            if u64::from_le_bytes(earlier) == bytes as u64 {
                break Some(Candidate::SameDistance);
            } else if (source as usize) < item {
                break Some(Candidate::From(source as usize));
            }
            (at, item) = (self.cuts.after(at), item + 1);
        };
        (self.at, self.items) = (at, item);
        candidate
    }

    /// Makes the next item a copy if `candidate` gives a long one, and otherwise a literal.
    #[inline(always)]
    fn try_copy(&mut self, candidate: Candidate) {
        let (text, mut at, next) = (self.text, self.at, self.cuts.after(self.at));
        let (distance, back) = match candidate {
            Candidate::SameDistance => (self.distance, 0),
            Candidate::From(source) => {
                (at - (self.starts[source] & START_MASK) as usize, self.items - source)
            }
        };
        let end = self.cuts.up_to(at + common_len(text, at - distance, at));
        if end <= next || end - at < MIN_COPY_BYTES || back > MAX_ITEM_DISTANCE {
            (self.at, self.items) = (next, self.items + 1);
            return;
        }
        if back > 0 {
            self.distances.push(back as u32);
            at = self.extend_back(back, end);
        }
        let opens_word = Signs::new(text[at - 1], text[at]).opens_word();
        let kind = SAME_DISTANCE * u32::from(back == 0) + OPENS_WORD * u32::from(opens_word);
        self.starts[self.items] = IS_COPY | kind << KIND_SHIFT | at as u32;
        (self.at, self.items, self.distance) = (end, self.items + 1, distance);
    }

    /// Extends a copy backwards over the tokens that also precede its source, which is `back` items away.
    /// Returns the copy's new start.
    #[inline(always)]
    fn extend_back(&mut self, back: usize, end: usize) -> usize {
        let start_of = |item: usize| (self.starts[item] & START_MASK) as usize;
        let (mut at, mut item) = (self.at, self.items);
        let distance = at - start_of(item - back);
        // The start of an earlier copy has `IS_COPY` set, so it fails the second test and is never absorbed.
        while item > back && self.starts[item - 1] as usize == start_of(item - 1 - back) + distance {
            let later = start_of(item - 1);
            let same_bits = (word(self.text, later) ^ word(self.text, later - distance)).trailing_zeros();
            if ((same_bits / u8::BITS) < (at - later) as u32) | (end - later > MAX_COPY_LEN as usize) {
                break;
            }
            (at, item) = (later, item - 1);
        }
        self.items = item;
        at
    }
}
