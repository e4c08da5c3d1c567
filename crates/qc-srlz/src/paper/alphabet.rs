//! Validates an alphabet's size and its symbols for the paper's codes.

use crate::Error;

pub(super) const INVALID_SYMBOL: &str = "has a symbol that is not below the alphabet's size";

/// The size of an alphabet, whose symbols are the numbers below it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Alphabet(pub(super) u64);

impl Alphabet {
    pub(super) fn new(size: u64) -> Result<Self, Error> {
        if (1..=1 << u32::BITS).contains(&size) {
            Ok(Self(size))
        } else {
            Err(Error::Parameter("the alphabet's size (1 to 2^32)"))
        }
    }

    pub(super) fn check<T: Copy + Into<u32>>(self, symbols: &[T]) -> Result<(), Error> {
        let invalid = symbols.iter().map(|&symbol| symbol.into()).find(|&symbol| u64::from(symbol) >= self.0);
        invalid.map_or(Ok(()), |symbol| Err(Error::Symbol(symbol)))
    }
}
