//! The table coder: static frequency tables in a header, then four interleaved rANS states. Nothing adapts,
//! so it is the fastest coder to decode.
//!
//! Each value is coded in a context, and contexts are grouped in families. A family has a shared table. A
//! context gets its own table only if that saves more bits than it takes to send.

mod decoder;
mod encoder;
mod header;
mod log_counts;
mod tables;
mod uniform;

pub use decoder::TableDecoder;
pub use encoder::TableEncoder;
pub use tables::{Table, Tables};
pub use uniform::Uniform;

/// Every table's frequencies sum to 2^this.
const PRECISION: u32 = 11;

/// The lower bound of a normalised state. Renormalisation moves 16 bits at a time.
const MIN_STATE: u32 = 1 << u16::BITS;

/// A section's length is stored as its bit length, in this many bits, followed by the length itself.
const WIDTH_BITS: u32 = 6;

/// The states are used in rotation, so the processor can decode four values in parallel if their contexts are
/// known.
const STATES: usize = 4;

const MAX_VALUES: u16 = 512;
const MAX_FAMILIES: usize = 64;

/// A group of contexts that have the same range of values and share a default table.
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
    fn index(self) -> usize {
        self.0.into()
    }
}

/// The indices of the contexts of the family numbered `number`.
fn indices(number: usize, family: Family) -> std::ops::Range<usize> {
    number << u8::BITS..(number << u8::BITS) + family.contexts
}
