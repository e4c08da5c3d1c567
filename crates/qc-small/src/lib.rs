#![doc = include_str!("../README.md")]

mod codec;
mod copies;
mod dictionary;
mod hash;
mod lazy;
mod mixing;
mod parameters;
pub mod patch;
mod pieces;
mod prefix;
mod prior;
mod table;
mod train;
mod workspace;

pub use codec::Codec;
pub use dictionary::{Dictionary, MAX_CONTENT_BYTES};
pub use mixing::Effort;
#[doc(hidden)]
pub use pieces::PieceModel;
pub use qc_ac::field::FieldError as Error;
pub use train::train;
pub use workspace::{MAX_INPUT_BYTES, Workspace};
