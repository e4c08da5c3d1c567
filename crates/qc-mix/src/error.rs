//! The errors of both models: bad parameters, bad alphabets, damaged streams and failed allocation.

pub(crate) const MALFORMED_PARAMETERS: Error = Error::Malformed("parameters");
pub(crate) const MALFORMED_LANES: Error = Error::Malformed(LANES);

const LANES: &str = "lanes";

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
    /// The serialised `"parameters"` or `"lanes"` do not have the required layout.
    #[error("the model's {0} are malformed: {rule}", rule = layout_rule(.0))]
    Malformed(&'static str),
    /// The alphabet has too many symbols or groups, or no symbol with any weight.
    #[error("the alphabet has {0}")]
    Alphabet(&'static str),
    /// A symbol to be coded is beyond the alphabet or has no weight.
    #[error("symbol {0} is outside the alphabet or has weight class 0")]
    UnknownSymbol(u32),
    /// A stream has more than 2^30 symbols, the most that a match entry can address.
    #[error("{0} symbols are above the limit of 2^30 for one stream")]
    TooLong(usize),
    /// The system refused the memory for a table.
    #[error("could not allocate {0} bytes for the model")]
    OutOfMemory(usize),
}

/// The rule that a malformed `part` broke. It is not in the variant, because callers match on the part's name.
fn layout_rule(part: &str) -> &'static str {
    if part == LANES {
        "a lane's 4-byte length is cut short or exceeds the bytes that follow it"
    } else {
        "they must be pairs of a number and a value, with numbers up to 24 (21 for lanes in lockstep, 42 in the binary model)"
    }
}
