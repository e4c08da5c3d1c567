//! Whole blocks of bytes: a codebook, then its symbols through one of the two models.
//!
//! This is the method `mix` of Quasicryth, which serves levels 4 to 9.
//!
//! ```
//! use qc_mix::Backend;
//! use qc_mix::block::{Preset, decode, encode};
//!
//! let text = "one fish, two fish, red fish, blue fish. ".repeat(50);
//! let parse = Preset::Words.units().parse(text.as_bytes())?;
//! let (params, payload) = encode(parse, Preset::Words, 6, Backend::Fastest, &|_, _| {})?;
//! assert_eq!(decode(&params, &payload, text.len(), Backend::Fastest, &|_, _| {})?, text.as_bytes());
//! # Ok::<(), qc_mix::block::Error>(())
//! ```

mod alphabet;
mod codebook;
mod codec;
mod error;
mod params;
mod preset;
mod profile;
mod tuning;

pub use codec::{decode, decoding_memory, encode, encoding_memory, max_encoding_memory};
pub use error::Error;
pub use preset::Preset;
