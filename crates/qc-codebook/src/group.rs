//! Groups of symbols that behave alike, for models to use as contexts. They are part of the format.

use crate::{Role, Symbol};

/// UTF-8 characters that open with this byte or a higher one are ideographs or syllables, and so like words.
/// Those below are signs, or letters such as Thai, which code better as marks.
const FIRST_IDEOGRAPH_LEAD: u8 = 0xE3;

/// What a symbol begins with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Group {
    /// LF or CR.
    LineBreak,
    /// Other punctuation or blanks.
    Mark,
    /// More of the word before.
    Continuation,
    /// A digit.
    Number,
    /// An ASCII capital.
    Capitalised,
    /// Any other word, or an ideograph.
    Word,
}

impl Group {
    /// The number of groups.
    pub const COUNT: usize = Self::Word as usize + 1;
}

impl Symbol<'_> {
    /// The group that the symbol begins with.
    #[inline]
    #[doc(hidden)]
    pub fn group(&self) -> Group {
        match (self.role, self.text[0]) {
            (Role::Mark | Role::PlainByte, b'\n' | b'\r') => Group::LineBreak,
            (Role::Mark, FIRST_IDEOGRAPH_LEAD..) => Group::Word,
            (Role::PlainByte, b'a'..=b'z') => Group::Word,
            (Role::Mark | Role::PlainByte, _) => Group::Mark,
            (Role::InnerByte | Role::Glued, _) => Group::Continuation,
            (_, b'0'..=b'9') => Group::Number,
            (_, b'A'..=b'Z') => Group::Capitalised,
            _ => Group::Word,
        }
    }

    /// Whether its first byte opens an ideograph or a syllable in UTF-8.
    #[inline]
    #[doc(hidden)]
    pub fn opens_with_ideograph(&self) -> bool {
        self.text[0] >= FIRST_IDEOGRAPH_LEAD
    }
}
