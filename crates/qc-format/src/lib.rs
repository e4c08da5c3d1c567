#![doc = include_str!("../README.md")]

mod block;
mod crc_reader;
mod dictionary;
mod end;
mod error;
mod foreign;
mod index;
mod magic;
#[doc(hidden)]
pub mod piece;
pub mod qm56;
mod reader;
mod salvage;
mod scan;
#[doc(hidden)]
pub mod sections;
#[doc(hidden)]
pub mod short;
pub mod varint;
mod writer;

pub use block::{Block, BlockHeader, MAX_BLOCK_BYTES, MAX_EXPANSION, MAX_PLAN_BYTES, PLANNED, STORED};
pub use dictionary::DictionaryId;
pub use error::Error;
pub use index::{Layout, Place, read_end_records, read_index};
pub use magic::MAGIC;
#[doc(inline)]
pub use qc_ac::field;
pub use reader::FrameReader;
pub use salvage::{Salvage, SalvagedFrame, salvage};
pub use writer::FrameWriter;
