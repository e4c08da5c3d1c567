//! Sorts a vocabulary, gives each token its symbol, and writes the codebook.

use qc_ac::memory::{recycle, with_capacity};
use qc_ac::prefix::{self, Alphabet, Symbol};
use qc_ac::{Instructions, varint};

use super::tuning;
use super::vocabulary::Vocabulary;
use crate::prefix::numbering::{self, Detail, MAX_ENTRIES, TAGS, WEIGHTS};
use crate::prefix::spelling::{self, LENGTH_BITS, MAX_TOKEN_BYTES};
use crate::prefix::values::FIRST_LITERAL;

/// A sort key has a token's number in these low bits, and some of the token's bytes above them.
const NUMBER_BITS: u32 = 24;
const NUMBER_MASK: u64 = (1 << NUMBER_BITS) - 1;
const _: () = assert!(MAX_ENTRIES as u64 <= NUMBER_MASK);

/// The tokens that are used, in the order of their spellings, each with its number and its tag.
pub(super) struct Codebook<'vocabulary> {
    vocabulary: &'vocabulary Vocabulary,
    entries: Vec<(u32, u16)>,
    detail: Detail,
}

impl<'vocabulary> Codebook<'vocabulary> {
    /// A codebook whose entries are not sorted. That is enough to estimate their classes for pricing.
    pub(super) fn unsorted(vocabulary: &'vocabulary Vocabulary, detail: Detail) -> Self {
        Self::in_order(
            vocabulary,
            detail,
            (0..vocabulary.keys.len()).filter(|&number| vocabulary.counts[number] > 0),
        )
    }

    pub(super) fn new(vocabulary: &'vocabulary Vocabulary, detail: Detail) -> Self {
        let order = sorted(vocabulary);
        let codebook =
            Self::in_order(vocabulary, detail, order.iter().map(|&entry| (entry & NUMBER_MASK) as usize));
        recycle(order);
        codebook
    }

    #[inline(always)]
    fn in_order(
        vocabulary: &'vocabulary Vocabulary,
        detail: Detail,
        numbers: impl Iterator<Item = usize>,
    ) -> Self {
        let tag = |number: usize| {
            vocabulary.keys[number].group() as usize * WEIGHTS + weight(vocabulary.counts[number])
        };
        let mut entries = with_capacity(vocabulary.keys.len());
        entries.extend(numbers.map(|number| (number as u32, tag(number) as u16)));
        Self { vocabulary, entries, detail }
    }

    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    /// Returns the alphabet of items, and the symbol of each item. An unused token gets symbol 0, which
    /// belongs to a copy.
    pub(super) fn symbols(&self) -> (Alphabet, Vec<Symbol>) {
        let mut next_values = [0; TAGS];
        self.entries.iter().for_each(|&(_, tag)| next_values[usize::from(tag)] += 1);
        let alphabet = numbering::number(&mut next_values, self.detail);
        let (by_value, first) = (alphabet.symbols(), FIRST_LITERAL as usize);
        let mut by_item = with_capacity(first + self.vocabulary.keys.len());
        by_item.extend_from_slice(&by_value[..first]);
        by_item.resize(first + self.vocabulary.keys.len(), 0);
        for &(number, tag) in &self.entries {
            let value = &mut next_values[usize::from(tag)];
            by_item[first + number as usize] = by_value[*value as usize];
            *value += 1;
        }
        (alphabet, by_item)
    }

    pub(super) fn write(&self, instructions: Instructions, payload: &mut Vec<u8>) {
        let (count, symbol) = (self.entries.len(), |value: usize| Alphabet::symbol(value as u32));
        let (mut lengths, mut letters) = (with_capacity(count), with_capacity(count * MAX_TOKEN_BYTES / 3));
        let (mut previous, mut previous_len) = (0, 0);
        for key in self.entries.iter().map(|&(number, _)| self.vocabulary.keys[number as usize]) {
            let (spelling, len) = (key.spelling(), key.len());
            let shared =
                (((spelling ^ previous).trailing_zeros() / u8::BITS) as usize).min(len).min(previous_len);
            lengths.push(symbol(shared << LENGTH_BITS | (len - shared)));
            let end = letters.len() + len - shared;
            letters.extend(
                (spelling >> (u8::BITS as usize * shared)).to_le_bytes().map(|letter| symbol(letter.into())),
            );
            letters.truncate(end);
            (previous, previous_len) = (spelling, len);
        }
        let grain = tuning::codebook_grain(count);
        payload.extend([self.detail.singles, self.detail.contexts, grain as u8]);
        varint::write(payload, count as u64);
        let mut tags = with_capacity(count);
        tags.extend(self.entries.iter().map(|&(_, tag)| symbol(tag.into())));
        let alphabets =
            [spelling::tags, spelling::lengths, spelling::letters].map(|alphabet| alphabet(grain));
        for (symbols, alphabet) in [tags, lengths, letters].into_iter().zip(alphabets) {
            prefix::encode(&symbols, alphabet, tuning::CODEBOOK_CODE_BITS, instructions, payload);
            recycle(symbols);
        }
    }
}

impl Drop for Codebook<'_> {
    fn drop(&mut self) {
        recycle(std::mem::take(&mut self.entries));
    }
}

/// The weight of a token that is used `count` times. It falls by one for each doubling of `count` up to 16,
/// and by two for each doubling after that.
#[inline(always)]
fn weight(count: u32) -> usize {
    const WHOLE_OCTAVES: u32 = 4;
    let (octave, is_upper_half) = (count.ilog2(), count << count.leading_zeros() >> (u32::BITS - 2) & 1);
    let steps = octave + if octave < WHOLE_OCTAVES { 0 } else { octave - WHOLE_OCTAVES + is_upper_half };
    (WEIGHTS - 1).saturating_sub(steps as usize)
}

/// Sorts the used tokens by their first ten bytes, and returns sort keys that hold their numbers. Any order
/// would decode, but neighbours in this one share the most bytes.
fn sorted(Vocabulary { keys, counts, .. }: &Vocabulary) -> Vec<u64> {
    let with_bytes = |number: u64, skipped_bits: u32| {
        ((keys[number as usize].spelling() >> skipped_bits) as u64).swap_bytes() & !NUMBER_MASK | number
    };
    let mut order = with_capacity(keys.len());
    order.extend((0..).zip(counts).filter(|&(_, &count)| count > 0).map(|(number, _)| with_bytes(number, 0)));
    radix_sort(&mut order);
    for same in
        order.chunk_by_mut(|first, second| first ^ second <= NUMBER_MASK).filter(|same| same.len() > 1)
    {
        same.iter_mut().for_each(|entry| *entry = with_bytes(*entry & NUMBER_MASK, u64::BITS - NUMBER_BITS));
        same.sort_unstable();
    }
    order
}

/// Sorts `order` by the bits above the token's number.
fn radix_sort(order: &mut Vec<u64>) {
    const DIGIT_BITS: usize = 10;
    let mut spare = with_capacity(order.len());
    spare.resize(order.len(), 0);
    for shift in (NUMBER_BITS..u64::BITS).step_by(DIGIT_BITS) {
        let (mut next, digit) =
            ([0_u32; 1 << DIGIT_BITS], |entry: u64| (entry >> shift) as usize % (1 << DIGIT_BITS));
        order.iter().for_each(|&entry| next[digit(entry)] += 1);
        next.iter_mut().fold(0, |sum, count| sum + std::mem::replace(count, sum));
        for &entry in order.iter() {
            spare[next[digit(entry)] as usize] = entry;
            next[digit(entry)] += 1;
        }
        std::mem::swap(order, &mut spare);
    }
    recycle(spare);
}
