//! The table coder's format constants, on which the encoder and the decoder must agree.

/// Every table's frequencies sum to `2^PRECISION`.
pub(super) const PRECISION: u32 = 11;

/// A decoding table has a slot for each unit of frequency.
pub(super) const SLOTS: usize = 1 << PRECISION;

/// The lower bound of a normalised state. Renormalisation moves 16 bits at a time.
pub(super) const MIN_STATE: u32 = 1 << u16::BITS;

/// A section's length is stored as its bit length, in this many bits, followed by the length itself.
pub(super) const WIDTH_BITS: u32 = 6;

/// The states are used in rotation, so the processor can decode four values in parallel if their contexts are
/// known.
pub(super) const STATES: usize = 4;

pub(super) const MAX_VALUES: u16 = 512;
pub(super) const MAX_FAMILIES: usize = 64;
