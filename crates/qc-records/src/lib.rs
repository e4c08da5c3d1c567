#![doc = include_str!("../README.md")]

mod codec;
mod detect;
mod effort;
mod encode;
mod error;
mod hash;
mod limits;
mod logarithm;
mod model;
mod names;
mod parse;
mod records;
mod render;
mod report;
mod schema;
mod shape;
mod spell;
mod strings;
mod train;
mod value;

pub use codec::{Streams, decode, decoding_memory};
pub use detect::may_be_records;
pub use encode::{encode, encode_checked, encoding_memory};
pub use error::Error;
pub use report::{Column, columns};
