//! The kinds of token. This is part of the format.

/// A token's group decides whether a space separates it from a preceding word, and gives the context of the
/// next item.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Group {
    Word,
    Capitalised,
    Number,
    /// A glued token follows the token before it with no space between.
    GluedWord,
    GluedCapitalised,
    GluedNumber,
    Ideograph,
    Stop,
    LineBreak,
    Mark,
}

/// The bit that is set in a small ASCII letter and clear in its capital.
const CASE_BIT: u8 = b'a' ^ b'A';

impl Group {
    pub(super) const EVERY: [Self; 10] = [
        Self::Word,
        Self::Capitalised,
        Self::Number,
        Self::GluedWord,
        Self::GluedCapitalised,
        Self::GluedNumber,
        Self::Ideograph,
        Self::Stop,
        Self::LineBreak,
        Self::Mark,
    ];

    /// Whether a space comes between a preceding word and a token of this group.
    #[inline(always)]
    pub(super) const fn opens_word(self) -> bool {
        matches!(self, Self::Word | Self::Capitalised | Self::Number)
    }

    #[inline(always)]
    pub(super) const fn is_word(self) -> bool {
        (self as u8) < Self::Ideograph as u8
    }

    /// The mask to XOR with a token's first byte, to convert between its text and its spelling in the
    /// codebook.
    #[inline(always)]
    pub(super) const fn case_bit(self) -> u8 {
        CASE_BIT * matches!(self, Self::Capitalised | Self::GluedCapitalised) as u8
    }

    /// The encoder's choice for a token that starts with `first`. Any choice would decode.
    #[inline(always)]
    pub(super) const fn of(first: u8, is_glued: bool) -> Self {
        match (first, is_glued) {
            (0xC2 | 0xE2..=0xF4, _) => Self::Ideograph,
            (b'a'..=b'z' | 0x80.., false) => Self::Word,
            (b'a'..=b'z' | 0x80.., true) => Self::GluedWord,
            (b'A'..=b'Z', false) => Self::Capitalised,
            (b'A'..=b'Z', true) => Self::GluedCapitalised,
            (b'0'..=b'9', false) => Self::Number,
            (b'0'..=b'9', true) => Self::GluedNumber,
            (b'.' | b'!' | b'?', _) => Self::Stop,
            (b'\n' | b'\r', _) => Self::LineBreak,
            _ => Self::Mark,
        }
    }
}
