#![doc = include_str!("../README.md")]

mod bare;
mod error;
mod parse;
mod practical;
mod region;
mod shape;

pub use bare::{Bits, FixedBlockCode, GrowingEncoder, SequentialCode};
pub use error::Error;
pub use parse::{Block, Parse};
pub use practical::Params;
pub use shape::Shape;
