//! The kinds of field, and the contexts that come with each.

/// Every field is below this.
pub const FIELD_VALUES: u16 = END + 1;

/// The number of contexts that come with a field.
pub const FIELD_CONTEXTS: usize = 5;

/// Every kind of field is below this.
pub const FIELD_KINDS: usize = Field::Index as usize + 1;

/// The contexts for coding a field, which the writer and the reader compute alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FieldContexts {
    /// What the field is. Fields of one kind have similar values.
    pub kind: u8,
    /// Whether it is a count or a code, and so usually below a dozen, rather than any byte.
    pub is_small: bool,
    /// The best single predictor, for a coder with few contexts.
    pub summary: u8,
    /// Context values, from the lowest order to the highest.
    pub values: [u32; FIELD_CONTEXTS],
}

/// Ends a stem, its forms, the tokens or the phrases.
pub(super) const END: u16 = 256;

#[derive(Clone, Copy)]
pub(super) enum Field {
    SharedLength,
    FirstByte,
    Byte,
    Form,
    Weight,
    Level,
    Gap,
    Class,
    Index,
}

impl Field {
    /// The summary is the low byte of `summary`. Each context is a value shifted left by 4 bits, plus the kind.
    #[inline]
    pub(super) fn contexts(self, summary: u32, values: [u32; FIELD_CONTEXTS]) -> FieldContexts {
        FieldContexts {
            kind: self as u8,
            is_small: !matches!(self, Self::FirstByte | Self::Byte | Self::Gap | Self::Index),
            summary: summary as u8,
            values: values.map(|value| value << 4 | self as u32),
        }
    }
}
