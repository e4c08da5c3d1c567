#![doc = include_str!("../README.md")]

mod archive;
mod decoder;
mod encoder;
mod error;
mod method;
mod oneshot;
mod options;
mod part;
mod pipeline;
mod progress;
#[cfg(feature = "qm56")]
pub mod qm56;
mod survey;

pub use decoder::Decoder;
pub use encoder::Encoder;
pub use error::Error;
pub use method::Method;
pub use oneshot::{compress, compress_with, decompress, decompress_with};
pub use options::Options;
