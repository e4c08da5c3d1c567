//! The kinds of symbol that behave alike. They are part of the format.

use qc_codebook::{Role, Symbol};

/// UTF-8 characters that open with this byte or a higher one are ideographs or syllables, and so like words.
/// Those below are signs, or letters such as Thai, which code better as marks.
pub(super) const FIRST_IDEOGRAPH_LEAD: u8 = 0xE3;

pub(super) const GROUPS: usize = Group::Word as usize + 1;

#[derive(Clone, Copy)]
pub(super) enum Group {
    LineBreak,
    Mark,
    Continuation,
    Number,
    Capitalised,
    Word,
}

pub(super) fn group(symbol: &Symbol<'_>) -> Group {
    match (symbol.role, symbol.text[0]) {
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
