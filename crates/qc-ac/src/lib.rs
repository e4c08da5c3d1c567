#![doc = include_str!("../README.md")]

mod counts;
mod error;
mod fenwick;
mod narrow;
mod wide;

pub use counts::{AdaptiveModel, SmallModel};
pub use error::Error;
pub use fenwick::FenwickModel;
pub use narrow::{NarrowDecoder, NarrowEncoder};
pub use wide::{WideDecoder, WideEncoder};
