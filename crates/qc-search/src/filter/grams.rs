//! The grams of a text, which are the keys of its filter. They are part of the format.
//!
//! A gram depends only on the bytes that it is made of, so any part of a text has a subset of that text's
//! grams.

use std::hint::select_unpredictable as select;

/// What a gram is made of. Each kind has a Bloom filter of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// Four letters.
    Word,
    /// Eleven bytes of a name contain four 8-grams, and this is the one with the least hash. It serves long
    /// identifiers.
    Long,
    /// Six bytes of a name, with a digit among them. It serves numbers and short identifiers.
    Short,
}

pub(super) const KINDS: usize = 3;

impl Kind {
    const EVERY: [Self; KINDS] = [Self::Word, Self::Long, Self::Short];
}

pub(super) const WORD_BYTES: u8 = 4;
const SHORT_BYTES: u8 = 6;
const LONG_BYTES: u8 = 8;
const LONG_CHOICES: usize = 4;

/// The most bytes that a gram depends on.
pub(super) const REACH_BYTES: u8 = LONG_BYTES + LONG_CHOICES as u8 - 1;

pub(super) const PUNCTUATION_IN_NAMES: [u8; 3] = *b"._-";

/// All bytes beyond ASCII count as letters, so no table of Unicode's is part of the format.
const fn is_letter(byte: u8) -> bool {
    byte.is_ascii_alphabetic() | !byte.is_ascii()
}

/// Whether `byte` can be part of a *name*, which is a run of such bytes. Every gram lies within a name.
pub(super) fn is_in_name(byte: u8) -> bool {
    is_letter(byte) || byte.is_ascii_digit() || PUNCTUATION_IN_NAMES.contains(&byte)
}

/// A one-to-one mixing of the bits.
#[inline(always)]
pub(super) fn hash(mut bits: u64) -> u64 {
    for factor in [0x9E37_79B9_7F4A_7C15, 0xD6E8_FEB8_6659_FD93] {
        bits = bits.wrapping_mul(factor);
        bits ^= bits >> u32::BITS;
    }
    bits
}

/// The state that the next grams of a text depend on. Texts with equal states get the same further grams.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Recent {
    /// The last eight bytes of the name, in lower case and with the latest lowest.
    bytes: u64,
    /// The hashes of the name's latest 8-grams.
    hashes: [u64; LONG_CHOICES],
    /// The length of the name, and the number of letters at its end. Each stops counting once it is enough
    /// for any gram.
    name_len: u8,
    letters: u8,
    /// For how many more bytes the latest digit is within a short gram.
    digit_reach: u8,
}

impl Recent {
    /// Adds any `byte`. Returns whether `is_present` accepts every gram that ends with that byte.
    pub(super) fn push(&mut self, byte: u8, mut is_present: impl FnMut(Kind, u64) -> bool) -> bool {
        if !is_in_name(byte) {
            *self = Self::default();
            return true;
        }
        let grams = self.extend_name(byte);
        Kind::EVERY.into_iter().zip(grams).all(|(kind, (is_gram, gram))| !is_gram || is_present(kind, gram))
    }

    /// Adds a `byte` of a name. For each kind, returns whether a gram ends at this byte, and the gram if one
    /// does. It has no branch, since no branch could be predicted in a random identifier.
    #[inline(always)]
    pub(super) fn extend_name(&mut self, byte: u8) -> [(bool, u64); KINDS] {
        self.bytes = self.bytes << u8::BITS | u64::from(byte.to_ascii_lowercase());
        self.name_len = REACH_BYTES.min(self.name_len + 1);
        self.letters = WORD_BYTES.min(self.letters + 1) * u8::from(is_letter(byte));
        self.digit_reach = select(byte.is_ascii_digit(), SHORT_BYTES, self.digit_reach.saturating_sub(1));
        let [_, first, second, third] = self.hashes;
        self.hashes = [first, second, third, hash(self.bytes)];
        [
            (self.letters == WORD_BYTES, self.last(WORD_BYTES)),
            (self.name_len == REACH_BYTES, self.hashes.into_iter().fold(u64::MAX, u64::min)),
            ((self.name_len >= SHORT_BYTES) & (self.digit_reach > 0), self.last(SHORT_BYTES)),
        ]
    }

    fn last(&self, count: u8) -> u64 {
        self.bytes % (1 << (u8::BITS * u32::from(count)))
    }
}
