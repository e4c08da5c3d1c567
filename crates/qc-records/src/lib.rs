#![doc = include_str!("../README.md")]

mod codec;
mod decode;
mod delimited;
mod detect;
mod effort;
mod encode;
mod error;
mod hash;
mod limits;
mod listed;
mod logarithm;
mod model;
mod names;
mod parse;
mod records;
mod render;
mod report;
mod schema;
mod select;
mod series;
mod shape;
mod source;
mod spell;
mod strings;
mod train;
mod value;

pub use codec::{Streams, decoding_memory};
pub use decode::{decode, decode_with};
#[doc(hidden)]
pub use delimited::split_names;
pub use detect::may_be_records;
pub use encode::{encode, encode_checked, encoding_memory};
pub use error::Error;
pub use report::{Column, columns};
#[doc(hidden)]
pub use select::{SelectError, Selector};
