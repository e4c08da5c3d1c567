#![doc = include_str!("../README.md")]

mod arithmetic;
mod bit_model;
#[doc(hidden)]
pub mod bits;
mod counter;
mod counts;
mod error;
mod fenwick;
pub mod field;
mod instructions;
mod log;
#[doc(hidden)]
pub mod memory;
mod predictor;
#[doc(hidden)]
pub mod prefix;
mod range;
mod table;
#[doc(hidden)]
pub mod varint;

pub use arithmetic::{ArithmeticDecoder, ArithmeticEncoder};
pub use counter::Counter;
pub use counts::{AdaptiveModel, SmallModel};
pub use error::Error;
pub use fenwick::FenwickModel;
#[doc(hidden)]
pub use instructions::Instructions;
pub use log::log2;
pub use predictor::{BytePredictor, decode_bytes, encode_bytes};
pub use range::{RangeDecoder, RangeEncoder};
pub use table::{CompactDecoder, Family, Table, TableContext, TableDecoder, TableEncoder, Tables, Uniform};

// The names of release 0.1.0, which stay valid.
#[doc(no_inline)]
pub use crate::{
    ArithmeticDecoder as NarrowDecoder, ArithmeticEncoder as NarrowEncoder, RangeDecoder as WideDecoder,
    RangeEncoder as WideEncoder,
};
