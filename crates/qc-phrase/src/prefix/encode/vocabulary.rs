//! Numbers the distinct tokens of a text.

use std::hint::select_unpredictable as select;

use qc_ac::Instructions;
use qc_ac::memory::{load, prefetch, recycle, with_capacity};

use super::key::{Key, Signs};
use crate::prefix::spelling::MAX_TOKEN_BYTES;
use crate::prefix::values::{self, FIRST_LITERAL};

/// Before numbering, an item is given by its start in the text. This bit of the start marks a copy, and the
/// two bits below it hold the copy's kind.
pub(super) const IS_COPY: u32 = 1 << 31;
pub(super) const KIND_SHIFT: u32 = 29;
pub(super) const START_MASK: u32 = (1 << KIND_SHIFT) - 1;

/// Tokens are looked up this many at a time, so that their cache misses overlap.
const BATCH: usize = 512;

/// There are at least this many slots for each key, so that nearly every first probe hits.
const SLOTS_PER_KEY: usize = 4;

/// The first table is sized for one distinct token in this many, which is typical of texts short enough not
/// to reach `MAX_FIRST_SLOTS`.
const TOKENS_PER_KEY: usize = 4;
const MAX_FIRST_SLOTS: usize = 1 << 17;

/// The distinct tokens and their counts. An *item* is a copy's value, or the number of a token plus
/// [`FIRST_LITERAL`].
pub(super) struct Vocabulary {
    /// The key of each token, by number. Number 0 is a dummy that matches no token, so that an empty slot
    /// needs no separate test.
    pub(super) keys: Vec<Key>,
    pub(super) counts: Vec<u32>,
    slots: Vec<u32>,
}

/// The keys of a batch, each with the token number found in the first slot that it probes.
struct Probes {
    keys: [Key; BATCH],
    numbers: [u32; BATCH],
}

impl Vocabulary {
    /// Numbers the tokens of `text`. On entry `items` holds the start of each item and then the length of
    /// `text`, and on return it holds the items. Returns `None` if there are more than `max_keys` keys.
    pub(super) fn new(
        text: &[u8],
        items: &mut Vec<u32>,
        max_keys: usize,
        instructions: Instructions,
    ) -> Option<Self> {
        let slots =
            (SLOTS_PER_KEY * (items.len() / TOKENS_PER_KEY + BATCH)).next_power_of_two().min(MAX_FIRST_SLOTS);
        let mut vocabulary =
            Self { keys: with_capacity(slots / 2), counts: with_capacity(slots / 2), slots: Vec::new() };
        vocabulary.keys.push(Key::default());
        vocabulary.counts.push(0);
        vocabulary.rehash(slots);
        let (count, mut probes) = (items.len() - 1, Probes { keys: [Key::default(); _], numbers: [0; _] });
        for first in (0..count).step_by(BATCH) {
            if SLOTS_PER_KEY * vocabulary.keys.len() > vocabulary.slots.len() {
                vocabulary.rehash(2 * vocabulary.slots.len());
            }
            let starts = &mut items[first..=count.min(first + BATCH)];
            instructions.run(
                #[inline(always)]
                || probes.start(text, starts, &vocabulary),
            );
            instructions.run(
                #[inline(always)]
                || vocabulary.resolve(starts, &mut probes),
            );
            if vocabulary.keys.len() > max_keys {
                return None;
            }
        }
        items.pop();
        recycle(std::mem::take(&mut vocabulary.slots));
        Some(vocabulary)
    }

    fn rehash(&mut self, len: usize) {
        recycle(std::mem::replace(&mut self.slots, with_capacity(len)));
        self.slots.resize(len, 0);
        for (number, key) in (0..).zip(&self.keys).skip(1) {
            let mut slot = key.hash() & (len - 1);
            while self.slots[slot] != 0 {
                slot = (slot + 1) & (len - 1);
            }
            self.slots[slot] = number;
        }
    }

    /// Turns all of `starts` but the last into items. Only the few tokens that are new or have collided take
    /// a branch.
    #[inline(always)]
    fn resolve(&mut self, starts: &mut [u32], probes: &mut Probes) {
        let (len, keys) = (BATCH.min(starts.len() - 1), self.keys.as_slice());
        let (counts, mut missed, mut misses) = (&mut self.counts[..keys.len()], [0; BATCH], 0);
        for (at, &start) in starts[..len].iter().enumerate() {
            let number = probes.numbers[at] as usize;
            let is_hit = keys[number] == probes.keys[at];
            let is_literal = start < IS_COPY;
            counts[number] += u32::from(is_hit & is_literal);
            missed[misses % BATCH] = at as u16;
            misses += usize::from(!is_hit & is_literal);
        }
        for at in missed[..misses].iter().map(|&at| usize::from(at) % BATCH) {
            probes.numbers[at] = self.count(probes.keys[at]);
        }
        for (number, (&start, &end)) in probes.numbers.iter_mut().zip(starts.iter().zip(&starts[1..])) {
            let copy = values::copy((start & !IS_COPY) >> KIND_SHIFT, end.wrapping_sub(start));
            *number = select(start < IS_COPY, FIRST_LITERAL + *number, copy);
        }
        starts[..len].copy_from_slice(&probes.numbers[..len]);
    }

    /// Counts a use of `key`, which may be new, and returns its number.
    #[inline(always)]
    fn count(&mut self, key: Key) -> u32 {
        let mask = self.slots.len() - 1;
        let mut slot = key.hash() & mask;
        while self.slots[slot] != 0 && self.keys[self.slots[slot] as usize] != key {
            slot = (slot + 1) & mask;
        }
        if self.slots[slot] == 0 {
            self.slots[slot] = self.keys.len() as u32;
            self.keys.push(key);
            self.counts.push(0);
        }
        self.counts[self.slots[slot] as usize] += 1;
        self.slots[slot]
    }

    /// Counts the tokens of `items` afresh.
    pub(super) fn recount(&mut self, items: &[u32]) {
        self.counts.fill(0);
        items.iter().for_each(|&item| self.counts[item.saturating_sub(FIRST_LITERAL) as usize] += 1);
        self.counts[0] = 0;
    }
}

impl Probes {
    /// Makes the keys of a batch, and reads the first slot of each. A copy gets a key too, which is never
    /// used. That is cheaper than testing for copies.
    #[inline(always)]
    fn start(&mut self, text: &[u8], starts: &[u32], Vocabulary { slots, keys, .. }: &Vocabulary) {
        let slots = slots.as_slice();
        let (mask, mut start) = (slots.len() - 1, starts[0] & START_MASK);
        let (mut signs, mut bytes) = token_at(text, start as usize);
        for ((key, number), &end) in self.keys.iter_mut().zip(&mut self.numbers).zip(&starts[1..]) {
            let next = token_at(text, (end & START_MASK) as usize);
            *key = Key::new(bytes, end.wrapping_sub(start) as u8, signs, next.0);
            *number = (key.hash() & mask) as u32;
            prefetch(slots.as_ptr().wrapping_add(*number as usize));
            ((signs, bytes), start) = (next, end);
        }
        for number in self.numbers.iter_mut().take(starts.len() - 1) {
            *number = slots[*number as usize];
            prefetch(keys.as_ptr().wrapping_add(*number as usize));
        }
    }
}

/// The signs of the token at `start`, and the bytes from there. Bytes before and after the text read as 0.
#[inline(always)]
fn token_at(text: &[u8], start: usize) -> (Signs, [u8; MAX_TOKEN_BYTES + 1]) {
    #[cold]
    #[inline(never)]
    fn padded(text: &[u8], start: usize) -> [u8; MAX_TOKEN_BYTES + 2] {
        let mut window = [start.checked_sub(1).map_or(0, |before| text[before]); _];
        window[1..].copy_from_slice(&load::<{ MAX_TOKEN_BYTES + 1 }>(text, start));
        window
    }
    let window = text.get(start.wrapping_sub(1)..start + MAX_TOKEN_BYTES + 1).and_then(<[u8]>::first_chunk);
    let &[before, ref bytes @ ..] = match window {
        Some(window) => window,
        None => &padded(text, start),
    };
    (Signs::new(before, bytes[0]), *bytes)
}

impl Drop for Vocabulary {
    fn drop(&mut self) {
        recycle(std::mem::take(&mut self.keys));
        recycle(std::mem::take(&mut self.counts));
    }
}
