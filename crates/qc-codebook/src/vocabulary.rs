//! Counting the distinct tokens of a text.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

use crate::Role;
use crate::token::{Token, Tokens};

/// Past this many distinct tokens, or bytes of them, new ones are spelled. That bounds the memory
/// for any input and keeps the codebook within its limits.
const MAX_TERMS: usize = 3 << 18;
const MAX_TERM_BYTES: usize = 3 << 23;

const SPELLING_ROLES: [Role; 3] = [Role::OpeningByte, Role::InnerByte, Role::PlainByte];

/// The first terms of every vocabulary are the single bytes, once in each spelling role.
pub(crate) const SPELLING_TERMS: usize = SPELLING_ROLES.len() * 256;

const HEAD_BYTES: usize = size_of::<u64>();

/// Tokens are cut, then looked up, this many at a time. Apart from the cutting's unpredictable
/// branches, the lookups' cache misses overlap.
const BATCH: usize = 256;

#[derive(Clone, Copy)]
pub(crate) struct Term {
    start: u32,
    len: u8,
    pub(crate) role: Role,
}

/// Enough to recognise a short token without leaving the table's cache line.
#[derive(Clone, Copy)]
struct Slot {
    head: u64,
    term: u32,
    len: u8,
    role: Role,
}

/// The distinct tokens of a text, numbered by first appearance.
pub(crate) struct Vocabulary {
    bytes: Vec<u8>,
    pub(crate) terms: Vec<Term>,
    pub(crate) counts: Vec<u32>,
}

impl Vocabulary {
    fn new() -> Self {
        let spelling = |role: Role| (0..256).map(move |start| Term { start, len: 1, role });
        Self {
            bytes: (0..=u8::MAX).collect(),
            terms: SPELLING_ROLES.into_iter().flat_map(spelling).collect(),
            counts: vec![0; SPELLING_TERMS],
        }
    }

    /// The vocabulary of `text`, and the text's terms in the empty `sequence`.
    pub(crate) fn scan(text: &[u8], mut sequence: Vec<u32>) -> (Self, Vec<u32>) {
        let mut vocabulary = Self::new();
        let mut index = Index::default();
        let mut tokens = Tokens::new(text);
        let mut batch: Vec<Key<'_>> = Vec::with_capacity(BATCH);
        loop {
            batch.extend(tokens.by_ref().take(BATCH).map(|token| Key::new(text, token, &index.hasher)));
            if batch.is_empty() {
                break;
            }
            for key in batch.drain(..) {
                match index.find_or_add(&mut vocabulary, &key) {
                    Some(term) => sequence.push(term),
                    None => sequence.extend(spelling(key.bytes, key.slot.role)),
                }
            }
        }
        vocabulary.count(&sequence);
        (vocabulary, sequence)
    }

    /// The same for a text taken a byte at a time.
    pub(crate) fn scan_bytes(text: &[u8], mut sequence: Vec<u32>) -> (Self, Vec<u32>) {
        let mut vocabulary = Self::new();
        sequence.extend(spelling(text, Role::Mark));
        vocabulary.count(&sequence);
        (vocabulary, sequence)
    }

    fn count(&mut self, sequence: &[u32]) {
        self.counts.resize(self.terms.len(), 0);
        for &term in sequence {
            self.counts[term as usize] += 1;
        }
    }

    pub(crate) fn text(&self, term: usize) -> &[u8] {
        let Term { start, len, .. } = self.terms[term];
        &self.bytes[start as usize..][..usize::from(len)]
    }

    fn add(&mut self, token: &[u8], role: Role) -> Option<u32> {
        if self.terms.len() == MAX_TERMS || self.bytes.len() + token.len() > MAX_TERM_BYTES {
            return None;
        }
        self.terms.push(Term { start: self.bytes.len() as u32, len: token.len() as u8, role });
        self.bytes.extend_from_slice(token);
        Some(self.terms.len() as u32 - 1)
    }
}

/// The single-byte terms that spell a token.
pub(crate) fn spelling(token: &[u8], role: Role) -> impl DoubleEndedIterator<Item = u32> {
    const OPENING: u32 = 0;
    const INNER: u32 = 256;
    const PLAIN: u32 = 512;
    let (first, later) = match role {
        Role::Word => (OPENING, INNER),
        Role::Glued => (INNER, INNER),
        _ => (PLAIN, PLAIN),
    };
    token.iter().enumerate().map(move |(at, &byte)| u32::from(byte) + if at == 0 { first } else { later })
}

/// Finds terms by their text. The hash is seeded afresh each time, so no input can be made to
/// collide; the numbering does not depend on it.
#[derive(Default)]
struct Index {
    slots: HashTable<Slot>,
    hasher: DefaultHashBuilder,
}

/// A token that is ready to be looked up.
struct Key<'text> {
    bytes: &'text [u8],
    slot: Slot,
    hash: u64,
}

impl<'text> Key<'text> {
    #[inline]
    fn new(text: &'text [u8], Token { start, len, role }: Token, hasher: &DefaultHashBuilder) -> Self {
        let (bytes, slot) =
            (&text[start..][..len], Slot { head: head(&text[start..], len), term: 0, len: len as u8, role });
        Self { bytes, slot, hash: hash(hasher, slot, bytes) }
    }
}

impl Index {
    #[inline]
    fn find_or_add(&mut self, vocabulary: &mut Vocabulary, key: &Key<'_>) -> Option<u32> {
        let is_token = |slot: &Slot| {
            (slot.head, slot.len, slot.role) == (key.slot.head, key.slot.len, key.slot.role)
                && (key.bytes.len() <= HEAD_BYTES || vocabulary.text(slot.term as usize) == key.bytes)
        };
        match self.slots.find(key.hash, is_token) {
            Some(slot) => Some(slot.term),
            None => self.add(vocabulary, key),
        }
    }

    #[cold]
    fn add(&mut self, vocabulary: &mut Vocabulary, key: &Key<'_>) -> Option<u32> {
        let term = vocabulary.add(key.bytes, key.slot.role)?;
        let rehash = |slot: &Slot| hash(&self.hasher, *slot, vocabulary.text(slot.term as usize));
        self.slots.insert_unique(key.hash, Slot { term, ..key.slot }, rehash);
        Some(term)
    }
}

/// The first bytes of the token of `len` bytes that `text` begins with, padded with zeros.
#[inline]
fn head(text: &[u8], len: usize) -> u64 {
    let padded = || std::array::from_fn(|at| text.get(at).copied().unwrap_or(0));
    let bytes = text.first_chunk::<HEAD_BYTES>().copied().unwrap_or_else(padded);
    u64::from_le_bytes(bytes) & (u64::MAX >> (8 * (HEAD_BYTES - len.min(HEAD_BYTES))))
}

#[inline]
fn hash(hasher: &DefaultHashBuilder, key: Slot, bytes: &[u8]) -> u64 {
    if bytes.len() <= HEAD_BYTES {
        hasher.hash_one((key.head, key.role as u8))
    } else {
        hasher.hash_one(bytes)
    }
}
