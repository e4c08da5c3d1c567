//! The paper's sequential parse. It covers ever larger cubes with shells of blocks, and increases the block
//! side when enough blocks recur, so the side adapts to the source.

mod block;
mod fingerprints;
mod iter;
mod parser;

pub use self::block::Block;
pub use self::iter::Parse;
pub(crate) use self::parser::{Parser, Sides, Threshold};
