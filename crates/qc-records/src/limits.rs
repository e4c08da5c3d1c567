//! The caps of the format. The parser stays within them, and the decoder refuses what passes them.

/// The longest text.
pub(crate) const MAX_TEXT_BYTES: usize = 1 << 30;

pub(crate) const MAX_NODES: usize = 1 << 15;
pub(crate) const MAX_COLUMNS: usize = 1 << 11;

/// The widest padded field.
pub(crate) const MAX_WIDTH: usize = (1 << 12) - 1;

/// The entries of all the columns' dictionaries together. Later values are not entered.
pub(crate) const MAX_DICTIONARY_ENTRIES: usize = 1 << 20;
