//! Numbers the contexts by family, so that a context is one index into the list of tables.

use super::constants::MAX_VALUES;

/// A group of contexts that have the same range of values and share a default table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Family {
    contexts: usize,
    pub(super) values: usize,
}

impl Family {
    /// A family of up to 256 `contexts`, whose values are below `values`, which is at most 512.
    ///
    /// # Panics
    /// If either is 0 or too large.
    pub const fn new(contexts: usize, values: u16) -> Self {
        assert!(contexts > 0 && contexts <= 1 << u8::BITS && values > 0 && values <= MAX_VALUES);
        Self { contexts, values: values as usize }
    }

    /// An upper bound on the memory, in bytes, that its tables take when encoding or decoding.
    pub const fn memory(self) -> u64 {
        (self.contexts as u64 + 1) * 16 * MAX_VALUES as u64
    }
}

/// One context of one of the families that a coder was made with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TableContext(u16);

impl TableContext {
    /// The context numbered `context` in the family numbered `family`.
    #[inline(always)]
    pub const fn new(family: u8, context: u8) -> Self {
        Self(u16::from_be_bytes([family, context]))
    }

    #[inline(always)]
    pub(super) fn index(self) -> usize {
        self.0.into()
    }
}

/// The indices of the contexts of the family numbered `number`.
pub(super) fn indices(number: usize, family: Family) -> std::ops::Range<usize> {
    number << u8::BITS..(number << u8::BITS) + family.contexts
}
