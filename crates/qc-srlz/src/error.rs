//! The crate's error type.

/// Why an array could not be parsed, coded or decoded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A shape has no axes, or more than [`Shape::MAX_AXES`](crate::Shape::MAX_AXES).
    #[error("an array has from 1 to 4 axes, not {0}")]
    Axes(usize),
    /// The shape has 2^32 sites or more. Site indices are 32 bits.
    #[error("the shape has more sites than the limit of 2^32 - 1")]
    TooLarge,
    /// A slice does not fit its shape.
    #[error("the shape has {expected} sites, but there are {found} symbols")]
    Length {
        /// The sites of the shape.
        expected: usize,
        /// The symbols given.
        found: usize,
    },
    /// A symbol is beyond the alphabet.
    #[error("symbol {0} is not in the alphabet")]
    Symbol(u32),
    /// A setting is out of range. The text names the setting and its range.
    #[error("{0} is out of range")]
    Parameter(&'static str),
    /// The code is damaged. The text names the field and the limit that it broke.
    #[error("the array's code {0}")]
    Malformed(&'static str),
    /// The system refused memory.
    #[error("could not allocate memory for the array")]
    OutOfMemory,
}

#[doc(hidden)]
impl From<qc_ac::memory::OutOfMemory> for Error {
    fn from(_: qc_ac::memory::OutOfMemory) -> Self {
        Self::OutOfMemory
    }
}
