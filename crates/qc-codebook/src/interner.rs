//! Numbering distinct strings by first appearance.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

const DIGEST_BYTES: usize = size_of::<u64>();

/// A hash table entry. Comparing a short string, or rehashing any, needs no access to the string's bytes.
#[derive(Clone, Copy)]
struct Slot {
    /// The string itself if it fits, or else its hash.
    digest: u64,
    /// The length in the high 24 bits and the tag in the low 8.
    len_and_tag: u32,
    number: u32,
}

/// Strings of 1 to 2^24 − 1 bytes, each with a tag that counts as part of it, and under 4 GiB in all.
///
/// Each interner has a random seed, so no input can be made to collide; the numbering does not
/// depend on it.
pub(crate) struct Interner {
    slots: HashTable<Slot>,
    hasher: DefaultHashBuilder,
    pub(crate) strings: Strings,
}

/// Strings, concatenated in one buffer.
pub(crate) struct Strings {
    bytes: Vec<u8>,
    bounds: Vec<u32>,
}

impl Strings {
    pub(crate) fn new() -> Self {
        Self { bytes: Vec::new(), bounds: vec![0] }
    }

    pub(crate) fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    #[inline]
    pub(crate) fn get(&self, number: usize) -> &[u8] {
        &self.bytes[self.bounds[number] as usize..self.bounds[number + 1] as usize]
    }

    pub(crate) fn push(&mut self, string: &[u8]) {
        self.bytes.extend_from_slice(string);
        self.bounds.push(self.bytes.len() as u32);
    }
}

impl Interner {
    /// An interner with room for `expected` strings. The `reserved` strings take the first numbers, but
    /// [`find`](Self::find) never returns them.
    pub(crate) fn new(reserved: Strings, expected: usize) -> Self {
        Self {
            slots: HashTable::with_capacity(expected),
            hasher: DefaultHashBuilder::default(),
            strings: reserved,
        }
    }

    /// The number of the first `len` bytes of `text`, if they have one.
    #[inline(always)]
    pub(crate) fn find(&self, text: &[u8], len: usize, tag: u8) -> Option<u32> {
        let key = Slot::new(&self.hasher, text, len, tag);
        let is_same = |slot: &Slot| {
            (slot.digest, slot.len_and_tag) == (key.digest, key.len_and_tag)
                && (len <= DIGEST_BYTES || self.strings.get(slot.number as usize) == &text[..len])
        };
        self.slots.find(key.hash(&self.hasher), is_same).map(|slot| slot.number)
    }

    /// Gives the next number to a string that has none.
    #[cold]
    pub(crate) fn add(&mut self, string: &[u8], tag: u8) -> u32 {
        let Self { slots, hasher, strings } = self;
        let slot = Slot { number: strings.len() as u32, ..Slot::new(hasher, string, string.len(), tag) };
        strings.push(string);
        slots.insert_unique(slot.hash(hasher), slot, |slot| slot.hash(hasher));
        slot.number
    }
}

impl Slot {
    #[inline(always)]
    fn new(hasher: &DefaultHashBuilder, text: &[u8], len: usize, tag: u8) -> Self {
        let digest = if len <= DIGEST_BYTES {
            let padded = || std::array::from_fn(|at| text.get(at).copied().unwrap_or(0));
            u64::from_le_bytes(text.first_chunk().copied().unwrap_or_else(padded))
                << (8 * (DIGEST_BYTES - len))
        } else {
            hasher.hash_one(&text[..len])
        };
        Self { digest, len_and_tag: (len as u32) << u8::BITS | u32::from(tag), number: 0 }
    }

    #[inline(always)]
    fn hash(self, hasher: &DefaultHashBuilder) -> u64 {
        hasher.hash_one((self.digest, self.len_and_tag))
    }
}
