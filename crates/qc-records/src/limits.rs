//! The limits of the format. The parser stays within them, and the decoder refuses streams that exceed them.

/// The longest text.
pub(crate) const MAX_TEXT_BYTES: usize = 1 << 30;

pub(crate) const MAX_NODES: usize = 1 << 15;
pub(crate) const MAX_COLUMNS: usize = 1 << 11;

/// The widest padded field.
pub(crate) const MAX_WIDTH: usize = (1 << 12) - 1;

/// The most entries in all the columns' dictionaries together. Once they are full, further values are not
/// entered.
pub(crate) const MAX_DICTIONARY_ENTRIES: usize = 1 << 20;
