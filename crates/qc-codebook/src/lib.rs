#![doc = include_str!("../README.md")]

mod case;
mod codebook;
mod error;
mod expand;
mod parse;
mod phrases;
pub mod qm56;
mod serial;
mod token;
mod vocabulary;

pub use codebook::{Codebook, Role, Symbol};
pub use error::Error;
pub use parse::{MAX_TEXT_BYTES, Parse, ParseOptions, parse, parse_bytes};
pub use serial::{FIELD_CONTEXTS, FIELD_VALUES, FieldContexts};
