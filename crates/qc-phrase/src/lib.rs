#![doc = include_str!("../README.md")]

mod block;
mod error;
mod prefix;
mod prices;
mod rans;

pub use block::{decode, decoding_memory, encode};
#[doc(hidden)]
pub use block::{decode_with, encode_with, encode_with_sampling, encoding_memory};
pub use error::Error;
pub use qc_codebook::Units;
