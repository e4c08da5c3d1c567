#![doc = include_str!("../README.md")]

mod bit_model;
mod bits;
mod counts;
mod error;
mod fenwick;
mod log;
mod narrow;
mod table;
mod wide;

pub use counts::{AdaptiveModel, SmallModel};
pub use error::Error;
pub use fenwick::FenwickModel;
pub use log::log2;
pub use narrow::{NarrowDecoder, NarrowEncoder};
pub use table::{Family, Table, TableContext, TableDecoder, TableEncoder, Tables, Uniform};
pub use wide::{WideDecoder, WideEncoder};
