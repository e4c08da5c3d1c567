#![doc = include_str!("../README.md")]

mod chunker;
mod controls;
pub mod double_byte;
mod entropy;
mod error;
mod join;
mod kind;
mod letters;
mod noise;
mod overlap;
mod planes;
#[doc(hidden)]
pub mod program;
mod regions;
mod repeats;
mod runs;
mod segment;
mod split;
mod survey;
mod unicode;

#[doc(hidden)]
pub use chunker::Chunker;
pub use entropy::entropy_bytes;
pub use error::Error;
pub use join::join;
pub use kind::Kind;
pub use letters::Dna;
pub use overlap::{novel_percent, shared_permille};
pub use planes::Planes;
pub use repeats::novel_bytes;
pub use split::Segments;
pub use survey::Survey;
