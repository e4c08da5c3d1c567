//! Packs a token into one 128-bit number, for hashing and comparing.
//!
//! A word's key omits the space after it if another word follows, since the decoder puts a space between
//! words. A word that directly follows a letter or digit is *glued*, and gets no space before it.

use crate::prefix::group::Group;
use crate::prefix::spelling::{LOW_BYTES, MAX_TOKEN_BYTES};

const TAG_SHIFT: u32 = u128::BITS - u8::BITS;

/// Flags that follow from a token's first byte and the byte before it. `AFTER_SPACE` and `GLUED` are set only
/// together with `IS_WORD`.
#[derive(Clone, Copy)]
pub(super) struct Signs(u8);

const AFTER_SPACE: u8 = 1;
const GLUED: u8 = 1 << 4;
const IS_WORD: u8 = 1 << 7;

impl Signs {
    #[inline(always)]
    pub(super) fn new(before: u8, first: u8) -> Self {
        static ALLOWED: [[u8; 256]; 2] = {
            let (mut allowed, mut at) = ([[0; 256]; 2], 0);
            while at < 256 {
                let (byte, is_word) = (at as u8, Group::of(at as u8, false).is_word());
                let is_letter = byte.is_ascii_alphanumeric() || !byte.is_ascii();
                allowed[0][at] = IS_WORD
                    | if is_letter {
                        GLUED
                    } else if byte == b' ' {
                        AFTER_SPACE
                    } else {
                        0
                    };
                allowed[1][at] = if is_word { u8::MAX } else { 0 };
                at += 1;
            }
            allowed
        };
        Self(ALLOWED[0][usize::from(before)] & ALLOWED[1][usize::from(first)])
    }

    /// Whether the token is a word that is not glued.
    #[inline(always)]
    pub(super) fn opens_word(self) -> bool {
        self.0 & (IS_WORD | GLUED) == IS_WORD
    }
}

/// A token's bytes, lowest first and padded with zeros. The highest byte holds its length and whether it is
/// glued.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Key(u128);

impl Key {
    /// The key of the token in the first `span` of `bytes`, given its `signs` and those of the `next` token.
    #[inline(always)]
    pub(super) fn new(bytes: [u8; MAX_TOKEN_BYTES + 1], span: u8, signs: Signs, next: Signs) -> Self {
        let len = span.wrapping_sub((signs.0 / IS_WORD) & next.0) % LOW_BYTES.len() as u8;
        Self(
            u128::from_le_bytes(bytes) & LOW_BYTES[usize::from(len)]
                | u128::from(len | signs.0 & GLUED) << TAG_SHIFT,
        )
    }

    /// The key of the phrase made of this token and the `next`. Returns `None` if the phrase is too long, or
    /// if only one of the two is a word.
    pub(super) fn joined(self, next: Self) -> Option<Self> {
        let has_space = self.group().is_word() && next.group().opens_word();
        let (start, bytes) = (self.len() + usize::from(has_space), next.0 & LOW_BYTES[MAX_TOKEN_BYTES]);
        (self.group().is_word() == next.group().is_word() && start + next.len() <= MAX_TOKEN_BYTES).then(
            || {
                let space = u128::from(has_space) * u128::from(b' ');
                let added =
                    (space << (u8::BITS as usize * self.len())) | (bytes << (u8::BITS as usize * start));
                Self((self.0 | added) + (((start + next.len() - self.len()) as u128) << TAG_SHIFT))
            },
        )
    }

    #[inline(always)]
    pub(super) fn len(self) -> usize {
        usize::from((self.0 >> TAG_SHIFT) as u8 % GLUED)
    }

    #[inline(always)]
    pub(super) fn group(self) -> Group {
        static GROUPS: [[Group; 256]; 2] = {
            let (mut groups, mut byte) = ([[Group::Mark; 256]; 2], 0);
            while byte < 256 {
                (groups[0][byte], groups[1][byte]) =
                    (Group::of(byte as u8, false), Group::of(byte as u8, true));
                byte += 1;
            }
            groups
        };
        GROUPS[usize::from((self.0 >> TAG_SHIFT) as u8 & GLUED != 0)][usize::from(self.0 as u8)]
    }

    /// The token's bytes as the codebook spells them, with an initial capital in lower case.
    #[inline(always)]
    pub(super) fn spelling(self) -> u128 {
        (self.0 & LOW_BYTES[MAX_TOKEN_BYTES]) ^ u128::from(self.group().case_bit())
    }

    #[inline(always)]
    pub(super) fn hash(self) -> usize {
        let (low, high) = (self.0 as u64 ^ super::GOLDEN, (self.0 >> u64::BITS) as u64 ^ super::SCRAMBLER);
        let product = u128::from(low) * u128::from(high);
        ((product as u64 ^ (product >> u64::BITS) as u64) >> u32::BITS) as usize
    }
}
