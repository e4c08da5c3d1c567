//! Finds greedy copies in data without words. Long and short strings have a hash table each, and the search
//! takes longer steps while it finds nothing.

use qc_ac::memory::{load, recycle, with_capacity};
use qc_ac::prefix::{Alphabet, Symbol, bucket};

use super::GOLDEN;
use super::matching::{common_len, word};
use crate::prefix::values::{self, MAX_COPY_LEN, NEW_DISTANCE, Recent};

const MAX_LONG_BITS: u32 = 16;
const MAX_SHORT_BITS: u32 = 15;

const MIN_COPY_BYTES: usize = size_of::<u32>();

/// In a longer input the short table hashes one more byte, since a copy of the minimum length seldom pays for
/// its distance.
const MAX_SHORT_INPUT_BYTES: usize = 16 << 10;

/// The step of the search grows by one after every `2^SKIP_BITS` literals in a row.
const SKIP_BITS: u32 = 7;

/// `literals` bytes, and then a copy.
#[derive(Clone, Copy)]
pub(super) struct Sequence {
    literals: u32,
    value: u32,
}

/// A hash table of the latest position of each string. A string is the first `64 - unhashed_bits` bits of a
/// word.
struct Table {
    positions: Vec<u32>,
    unhashed_bits: u32,
    shift: u32,
}

impl Table {
    fn new(len: usize, max_bits: u32, hashed_bytes: usize) -> Self {
        let bits = (len.max(2).ilog2() + 1).min(max_bits);
        let mut positions = with_capacity(1 << bits);
        positions.resize(1 << bits, 0);
        Self { positions, unhashed_bits: u64::BITS - u8::BITS * hashed_bytes as u32, shift: u64::BITS - bits }
    }

    /// Notes that `word` is at `at`, and returns where it may have been before.
    #[inline(always)]
    fn replace(&mut self, word: u64, at: usize) -> usize {
        let slot = (word << self.unhashed_bits).wrapping_mul(GOLDEN) >> self.shift;
        std::mem::replace(&mut self.positions[slot as usize], at as u32) as usize
    }
}

/// Returns the sequences of `data` and their new distances. Any bytes after the last sequence are literals.
#[inline(always)]
pub(super) fn find(data: &[u8]) -> (Vec<Sequence>, Vec<u32>) {
    let mut long = Table::new(data.len(), MAX_LONG_BITS, size_of::<u64>());
    let short_bytes = MIN_COPY_BYTES + usize::from(data.len() > MAX_SHORT_INPUT_BYTES);
    let mut short = Table::new(data.len(), MAX_SHORT_BITS, short_bytes);
    let (mut sequences, mut distances) = (with_capacity(data.len() / 8), with_capacity(data.len() / 8));
    let (mut at, mut first_literal, mut last_distance, mut recent) = (1, 0, 1, Recent::default());
    while at + size_of::<u64>() < data.len() {
        let (here, next) = (word(data, at), word(data, at + 1));
        let (long_source, short_source) = (long.replace(here, at), short.replace(here, at));
        let mut source;
        if word(data, at + 1 - last_distance) as u32 == next as u32 {
            (at, source) = (at + 1, at + 1 - last_distance);
        } else if word(data, long_source) == here {
            source = long_source;
        } else if word(data, short_source) as u32 == here as u32 {
            let later_source = long.replace(next, at + 1);
            (at, source) =
                if word(data, later_source) == next { (at + 1, later_source) } else { (at, short_source) };
        } else {
            // The cap on the step comes from the data, so that the search of a repeat within noise soon lands
            // on a position that it noted in the first occurrence.
            at += 1 + ((at - first_literal) >> SKIP_BITS).min(usize::from(here as u8));
            continue;
        }
        let (found, end) = (at, at + common_len(data, source, at));
        let earliest = first_literal.max(at - source).max(end.saturating_sub(MAX_COPY_LEN as usize));
        while at > earliest && data[at - 1] == data[source - 1] {
            (at, source) = (at - 1, source - 1);
        }
        last_distance = at - source;
        let kind = recent.note(last_distance as u32);
        distances.push(last_distance as u32);
        distances.truncate(distances.len() - usize::from(kind != NEW_DISTANCE));
        let value = values::copy(kind, (end - at) as u32);
        sequences.push(Sequence { literals: (at - first_literal) as u32, value });
        for (in_long, in_short) in [(found + 1, found + 1), (end - 2, end - 1)] {
            long.replace(word(data, in_long), in_long);
            short.replace(word(data, in_short), in_short);
        }
        (at, first_literal) = (end, end);
    }
    [long, short].into_iter().for_each(|table| recycle(table.positions));
    (sequences, distances)
}

/// How many bytes `sequences` copy.
pub(super) fn copied_bytes(sequences: &[Sequence]) -> usize {
    sequences.iter().map(|sequence| values::kind_and_len(sequence.value).1 as usize).sum()
}

/// The items of `data`, in an `alphabet` that has the copies and then the bytes.
#[inline(always)]
pub(super) fn symbols(data: &[u8], sequences: &[Sequence], alphabet: &Alphabet) -> Vec<Symbol> {
    /// A short run of literals is written as this many and then truncated, which is faster than a loop.
    const STRIDE: usize = 16;
    let first_byte = alphabet.classes().len() as u32 - (1 << u8::BITS);
    let kind_step = bucket(MAX_COPY_LEN);
    let literal = |byte: u8| Alphabet::symbol(first_byte + u32::from(byte));
    let len = data.len() - copied_bytes(sequences) + sequences.len();
    let (mut symbols, mut at) = (with_capacity(len + STRIDE), 0);
    for &Sequence { literals, value } in sequences {
        let (literals, (kind, len)) = (literals as usize, values::kind_and_len(value));
        let end = symbols.len() + literals;
        if literals <= STRIDE {
            symbols.extend(load::<STRIDE>(data, at).map(literal));
            symbols.truncate(end);
        } else {
            symbols.extend(data[at..at + literals].iter().copied().map(literal));
        }
        symbols.push(kind * kind_step + bucket(len % MAX_COPY_LEN));
        at += literals + len as usize;
    }
    symbols.extend(data[at..].iter().copied().map(literal));
    symbols
}
