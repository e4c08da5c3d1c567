#![doc = include_str!("../README.md")]

#[doc(hidden)]
pub mod boundaries;
mod case;
mod codebook;
mod error;
mod expand;
mod group;
mod hash;
mod interner;
pub mod lz;
mod parse;
mod phrases;
mod price;
pub mod qm56;
mod serial;
mod size;
mod token;
mod units;
mod vocabulary;
mod window;

pub use codebook::{Codebook, Role, Symbol};
pub use error::Error;
pub use group::Group;
pub use parse::{MAX_TEXT_BYTES, Parse, ParseOptions, parse, parse_bytes};
pub use phrases::Sampling;
#[doc(hidden)]
pub use phrases::{Candidate, count_pairs};
pub use price::{BIT, Price, rarity};
pub use serial::{FIELD_CONTEXTS, FIELD_KINDS, FIELD_VALUES, FieldContexts};
pub use size::Size;
pub use units::Units;
