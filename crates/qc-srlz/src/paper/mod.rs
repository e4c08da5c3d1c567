//! The paper's codes, with fixed-width fields and no entropy coding. They serve for study and comparison;
//! archives use the practical coder.

mod bits;
mod fixed;
mod growing;
mod sequential;

pub use self::bits::Bits;
pub use self::fixed::FixedBlockCode;
pub use self::growing::GrowingEncoder;
pub use self::sequential::SequentialCode;
use crate::Error;

/// The size of an alphabet, whose symbols are the numbers below it.
#[derive(Clone, Copy, Debug)]
struct Alphabet(u64);

impl Alphabet {
    fn new(size: u64) -> Result<Self, Error> {
        if (1..=1 << u32::BITS).contains(&size) {
            Ok(Self(size))
        } else {
            Err(Error::Parameter("the alphabet's size"))
        }
    }

    fn check<T: Copy + Into<u32>>(self, symbols: &[T]) -> Result<(), Error> {
        let invalid = symbols.iter().map(|&symbol| symbol.into()).find(|&symbol| u64::from(symbol) >= self.0);
        invalid.map_or(Ok(()), |symbol| Err(Error::Symbol(symbol)))
    }
}
