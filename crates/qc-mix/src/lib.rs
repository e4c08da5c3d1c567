#![doc = include_str!("../README.md")]

mod alphabet;
mod binary;
pub mod block;
mod context;
mod error;
mod hash;
mod history;
mod lanes;
mod matcher;
mod params;
mod runtime;
mod simd;
mod table;
mod text;
mod tree;
mod wide;

pub use alphabet::{MAX_GROUPS, MAX_SYMBOLS, SymbolInfo};
pub use binary::{BinaryParams, Clues};
pub use context::Context;
pub use error::Error;
pub use runtime::Runtime;
pub use simd::Backend;
pub use wide::{FieldDecoder, FieldEncoder, Rate, WideParams};
