//! Counting the distinct tokens of a text.
//!
//! A *term* is a distinct token, or a byte in a role. To *spell* a token is to code it as single bytes.

use crate::Role;
use crate::interner::{Interner, Strings};
use crate::token::{Token, for_each_token};

/// Past this many distinct tokens, or bytes of them, new ones are spelled. That bounds the memory
/// for any input and keeps the codebook within its limits.
const MAX_TERMS: usize = 3 << 18;
const MAX_TERM_BYTES: usize = 3 << 23;

const SPELLING_ROLES: [Role; 3] = [Role::OpeningByte, Role::InnerByte, Role::PlainByte];

/// The first terms of every vocabulary are the single bytes, once in each spelling role.
pub(crate) const SPELLING_TERMS: usize = SPELLING_ROLES.len() * 256;

/// The distinct tokens of a text, numbered by first appearance.
pub(crate) struct Vocabulary {
    pub(crate) texts: Strings,
    pub(crate) roles: Vec<Role>,
    pub(crate) counts: Vec<u32>,
}

impl Vocabulary {
    /// The vocabulary of `text`, and the text as terms, appended to `sequence`, which must be empty.
    #[inline(never)]
    pub(crate) fn scan(text: &[u8], mut sequence: Vec<u32>) -> (Self, Vec<u32>) {
        let (texts, mut roles) = spelling_terms();
        let mut interner = Interner::new(texts, expected_terms(text.len()));
        for_each_token(
            text,
            #[inline(always)]
            |Token { start, len, role }: Token| match interner.find(&text[start..], len, role as u8) {
                Some(term) => sequence.push(term),
                None => add_or_spell(&mut interner, &mut roles, (&text[start..][..len], role), &mut sequence),
            },
        );
        (Self::counted(interner.strings, roles, &sequence), sequence)
    }

    /// As [`scan`](Self::scan), but each byte of `text` is a term.
    pub(crate) fn scan_bytes(text: &[u8], mut sequence: Vec<u32>) -> (Self, Vec<u32>) {
        let (texts, roles) = spelling_terms();
        sequence.extend(spelling(text, Role::Mark));
        (Self::counted(texts, roles, &sequence), sequence)
    }

    fn counted(texts: Strings, roles: Vec<Role>, sequence: &[u32]) -> Self {
        let mut counts = vec![0; roles.len()];
        sequence.iter().for_each(|&term| counts[term as usize] += 1);
        Self { texts, roles, counts }
    }
}

/// Estimates the number of terms by Heaps' law, so that a short text's table seldom has to grow.
fn expected_terms(text_len: usize) -> usize {
    const TERMS_PER_ROOT: usize = 10;
    const BYTES_PER_TERM: usize = 8;
    (TERMS_PER_ROOT * text_len.isqrt()).min(text_len / BYTES_PER_TERM)
}

fn spelling_terms() -> (Strings, Vec<Role>) {
    let (mut texts, roles) = (Strings::new(), SPELLING_ROLES.map(|role| [role; 256]).concat());
    (0..SPELLING_TERMS).for_each(|term| texts.push(&[term as u8]));
    (texts, roles)
}

#[cold]
fn add_or_spell(
    interner: &mut Interner,
    roles: &mut Vec<Role>,
    (token, role): (&[u8], Role),
    sequence: &mut Vec<u32>,
) {
    if roles.len() < MAX_TERMS && interner.strings.bytes().len() + token.len() <= MAX_TERM_BYTES {
        roles.push(role);
        sequence.push(interner.add(token, role as u8));
    } else {
        sequence.extend(spelling(token, role));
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
