//! The paper's codes, with fixed-width fields and no entropy coding. They serve for study and comparison;
//! archives use the practical coder.

mod alphabet;
mod bits;
mod fixed;
mod growing;
mod sequential;

pub use self::bits::Bits;
pub use self::fixed::FixedBlockCode;
pub use self::growing::GrowingEncoder;
pub use self::sequential::SequentialCode;
