//! What the values of each stream stand for, and their classes. This is part of the format.

use std::hint::select_unpredictable as select;

use once_cell::race::OnceBox;
use qc_ac::prefix::Alphabet;

/// The longest copy. A copy's value is its kind times this, plus its length. The longest length is stored as
/// 0, so that the many copies of a long run need no plain bits.
pub(super) const MAX_COPY_LEN: u32 = 1024;
const COPY_KINDS: u32 = 4;

/// Values from here on are bytes, or entries of the codebook.
pub(super) const FIRST_LITERAL: u32 = COPY_KINDS * MAX_COPY_LEN;

/// In a part of words, this bit of a copy's kind says that it has the same distance as the copy before.
pub(super) const SAME_DISTANCE: u32 = 1;
/// In a part of words, this bit of a copy's kind says that it begins a word, and so keeps the space after the
/// word before.
pub(super) const OPENS_WORD: u32 = 2;

/// In a part of bytes or tokens, the kind of a copy that has a new distance. Kinds 1 to 3 are the three
/// recent distances.
pub(super) const NEW_DISTANCE: u32 = 0;

/// Distances are below this.
pub(super) const DISTANCES: u32 = 1 << 23;

/// A decoder remembers the starts of this many items, which is one chunk more than the longest distance in
/// items.
pub(super) const HISTORY_ITEMS: usize = 1 << 20;
pub(super) const MAX_ITEM_DISTANCE: usize = HISTORY_ITEMS - qc_ac::prefix::CHUNK_VALUES;

#[inline(always)]
pub(super) fn copy(kind: u32, len: u32) -> u32 {
    kind * MAX_COPY_LEN + len % MAX_COPY_LEN
}

/// The kind and the length of a copy's `value`.
#[inline(always)]
pub(super) fn kind_and_len(value: u32) -> (u32, u32) {
    (value / MAX_COPY_LEN, value.wrapping_sub(1) % MAX_COPY_LEN + 1)
}

/// How many contexts a part tells apart. More predict better, but each has a code to send and a table to fill.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Grain {
    One,
    Few,
    Many,
}

impl Grain {
    pub(super) const EVERY: [Self; 3] = [Self::One, Self::Few, Self::Many];

    /// Chooses the context after a value: 0, `few` or `many`, according to the grain.
    #[inline(always)]
    pub(super) fn context(self, few: u8, many: u8) -> u8 {
        [0, few, many][self as usize]
    }
}

/// An alphabet for each grain, made on first use. Racing threads each make their own, so there is no lock for
/// a forked child to inherit.
pub(super) struct LazyAlphabets([OnceBox<Alphabet>; Grain::EVERY.len()]);

impl LazyAlphabets {
    pub(super) const fn new() -> Self {
        Self([const { OnceBox::new() }; _])
    }

    pub(super) fn get(&self, grain: Grain, make: impl FnOnce() -> Alphabet) -> &Alphabet {
        self.0[grain as usize].get_or_init(|| Box::new(make()))
    }
}

/// The classes of copies, which start every alphabet of items. The context after a copy is 0.
pub(super) fn copies() -> Alphabet {
    let mut alphabet = Alphabet::with_capacity(qc_ac::prefix::MAX_CLASSES / 2);
    (0..COPY_KINDS).for_each(|_| alphabet.push_buckets(0..MAX_COPY_LEN, 0));
    alphabet
}

/// The alphabet of items whose literals are bytes.
pub(super) fn byte_items(grain: Grain) -> &'static Alphabet {
    static BYTE_ITEMS: LazyAlphabets = LazyAlphabets::new();
    BYTE_ITEMS.get(grain, || {
        let mut alphabet = copies();
        (0..=u8::MAX).map(contexts_after).for_each(|(few, many)| alphabet.push(1, grain.context(few, many)));
        alphabet
    })
}

pub(super) const BYTE_CONTEXTS: u8 = 16;

/// The context after `byte` with [`Grain::Few`] and with [`Grain::Many`].
pub(super) fn contexts_after(byte: u8) -> (u8, u8) {
    match byte {
        b'a' | b'o' | b'u' => (1, 1),
        b'e' | b'i' => (1, 2),
        b'b'..=b'z' => (2, 3),
        b'A'..=b'Z' => (2, 4),
        b'0'..=b'9' => (3, 5),
        b' ' => (3, 6),
        0 => (3, 7),
        0x80..=0x9F => (1, 8),
        0xA0..=0xBF => (1, 12),
        0xC0..=0xCD => (2, 9),
        // The letters of Greek, Cyrillic and Arabic each have two lead bytes.
        0xCE..=0xDF => (2, 13 + byte % 2),
        0xE0.. => (2, 15),
        0x01..=0x1F => (3, 10),
        _ => (3, 11),
    }
}

/// The alphabet of distances. With [`Grain::Many`], the context after a distance says whether it was short,
/// middling or long.
pub(super) fn distances(grain: Grain) -> &'static Alphabet {
    static DISTANCE_CLASSES: LazyAlphabets = LazyAlphabets::new();
    DISTANCE_CLASSES.get(grain, || {
        let mut alphabet = Alphabet::default();
        for (context, ranks) in (0..).zip([0..1 << 8, 1 << 8..1 << 14, 1 << 14..DISTANCES]) {
            alphabet.push_buckets(ranks, grain.context(0, context));
        }
        alphabet
    })
}

/// The three latest distances of copies of bytes or tokens, from the latest.
#[derive(Clone, Copy)]
pub(super) struct Recent([u32; 3]);

impl Default for Recent {
    fn default() -> Self {
        Self([1, 2, 3])
    }
}

impl Recent {
    /// Makes `distance` the latest, and returns the kind of its copy.
    #[inline(always)]
    pub(super) fn note(&mut self, distance: u32) -> u32 {
        let kind = [1, 2, 3]
            .into_iter()
            .zip(self.0)
            .rfold(NEW_DISTANCE, |kind, (rank, recent)| select(recent == distance, rank, kind));
        self.take(kind, distance);
        kind
    }

    /// Returns the distance of a copy of this `kind`, and makes it the latest. `new` is used only if the kind
    /// is [`NEW_DISTANCE`].
    #[inline(always)]
    pub(super) fn take(&mut self, kind: u32, new: u32) -> u32 {
        let [first, second, third] = self.0;
        let distance =
            select(kind < 2, select(kind == NEW_DISTANCE, new, first), select(kind == 2, second, third));
        self.0 = [distance, select(kind == 1, second, first), select(kind == 1 || kind == 2, third, second)];
        distance
    }
}
