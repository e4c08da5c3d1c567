#![doc = include_str!("../README.md")]

mod controls;
mod error;
mod join;
mod letters;
mod noise;
mod regions;
mod repeats;
mod runs;
mod segment;
mod split;
mod survey;
mod utf16;

pub use error::Error;
pub use join::join;
pub use letters::Dna;
pub use repeats::novel_bytes;
pub use split::Segments;
pub use survey::{Kind, Survey};
