#![doc = include_str!("../README.md")]

mod block;
mod end;
mod error;
mod fields;
mod foreign;
pub mod qm56;
mod reader;
pub mod varint;
mod writer;

pub use block::{Block, BlockHeader, MAX_BLOCK_BYTES, MAX_EXPANSION, STORED};
pub use error::Error;
pub use reader::{FrameReader, MAGIC, VERSION};
pub use writer::FrameWriter;
