//! The table coder: static frequency tables in a header, then four interleaved rANS states. Nothing adapts,
//! so it is the fastest coder to decode.
//!
//! Each value is coded in a context, and contexts are grouped in families. A family has a shared table. A
//! context gets its own table only if that saves more bits than it takes to send.

mod compact;
mod constants;
mod decoder;
mod encoder;
mod family;
mod header;
mod log_counts;
mod rows;
mod tables;
mod uniform;

pub use compact::CompactDecoder;
pub use decoder::TableDecoder;
pub use encoder::TableEncoder;
pub use family::{Family, TableContext};
pub use tables::{Table, Tables};
pub use uniform::Uniform;
