#![doc = include_str!("../README.md")]

mod alphabet;
mod binary;
mod bit;
pub mod block;
mod buffer;
mod context;
mod error;
mod flags;
mod hash;
mod history;
mod lanes;
mod matcher;
mod params;
mod runtime;
mod simd;
mod softmax;
mod strides;
mod table;
mod tree;

pub use alphabet::{MAX_GROUPS, MAX_SYMBOLS, SymbolInfo};
pub use binary::{BinaryContext, BinaryParams};
pub use context::Context;
pub use error::Error;
pub use runtime::Runtime;
pub use simd::Backend;
pub use softmax::{FieldDecoder, FieldEncoder, Rate, SoftmaxParams};

// The names of release 0.1.0, which stay valid.
#[doc(no_inline)]
pub use crate::{BinaryContext as Clues, SoftmaxParams as WideParams};
