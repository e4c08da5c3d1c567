//! The table coder: static frequencies, sent ahead, and four interleaved states of range ANS.
//!
//! A value is coded in a context, and contexts come in families. Each family has a table, and a
//! context gets one of its own only where that saves more than it costs to send.

mod decoder;
mod encoder;
mod grades;
mod header;
mod tables;
mod uniform;

pub use decoder::TableDecoder;
pub use encoder::TableEncoder;
pub use tables::{Table, Tables};
pub use uniform::Uniform;

/// Every table's frequencies sum to 2^this.
const PRECISION: u32 = 11;

/// A state is at least this between values, and moves 16 bits at a time.
const MIN_STATE: u32 = 1 << u16::BITS;

/// The length of a part is sent as its number of bits, in this many, and then those.
const WIDTH_BITS: u32 = 6;

/// The states take turns, so four values in a row whose contexts are known are decoded at once.
const STATES: usize = 4;

const MAX_VALUES: u16 = 512;
const MAX_FAMILIES: usize = 64;

/// Contexts whose values are of one kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Family {
    contexts: usize,
    values: usize,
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

    /// The most memory, in bytes, that its tables take in either direction.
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
    fn index(self) -> usize {
        self.0.into()
    }
}

/// The indices of the contexts of the family numbered `number`.
fn indices(number: usize, family: Family) -> std::ops::Range<usize> {
    number << u8::BITS..(number << u8::BITS) + family.contexts
}
