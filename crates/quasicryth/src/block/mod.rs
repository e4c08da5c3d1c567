//! Coding one block after another, with the same buffers and tables.

mod decoder;
mod encoder;
pub(crate) mod pieces;
mod spare;

pub(crate) use decoder::BlockDecoder;
pub(crate) use encoder::BlockEncoder;
pub use spare::Spare;
