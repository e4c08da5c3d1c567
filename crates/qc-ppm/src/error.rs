//! The errors of configuration, decoding and allocation.

/// Why bytes could not be coded or decoded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting is outside its stated range.
    #[error("the model's {name} is {value}, outside {min} to {max}")]
    Parameter {
        /// Which setting.
        name: &'static str,
        /// Its value.
        value: u16,
        /// The least it may be.
        min: u16,
        /// The most it may be.
        max: u16,
    },
    /// A serialised configuration has the wrong length or unknown flags.
    #[error("the model's parameters are malformed: they must be 6 bytes, with a flags byte of at most 3")]
    Malformed,
    /// The code value lies beyond the last byte's interval, so no encoder with this configuration wrote it.
    #[error("the range coder's value is beyond the interval of the last byte")]
    InvalidCode,
    /// The system refused the memory for the counts.
    #[error("could not allocate memory for the model")]
    OutOfMemory,
}
