//! The errors of both models: bad parameters, bad alphabets, damaged streams and failed allocation.

/// Why a stream could not be coded or decoded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A parameter is outside its stated range.
    #[error("the model's {name} is {value}, outside {min} to {max}")]
    Parameter {
        /// Which parameter.
        name: &'static str,
        /// Its value.
        value: u8,
        /// The least it may be.
        min: u8,
        /// The most it may be.
        max: u8,
    },
    /// Serialised parameters or lanes break their layout.
    #[error("the model's {0} are malformed")]
    Malformed(&'static str),
    /// The alphabet has too many symbols or groups, or no symbol with any weight.
    #[error("the alphabet has {0}")]
    Alphabet(&'static str),
    /// A symbol to be coded is beyond the alphabet or has no weight.
    #[error("symbol {0} has no place in the alphabet")]
    UnknownSymbol(u32),
    /// A stream has more than 2^30 symbols, the most that a match entry can address.
    #[error("{0} symbols are too many for one stream")]
    TooLong(usize),
    /// The system refused the memory for a table.
    #[error("could not allocate {0} bytes for the model")]
    OutOfMemory(usize),
}
