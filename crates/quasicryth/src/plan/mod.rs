//! Plans: writing one in its block, and reading and decoding it again.

mod chosen;
mod decode;
mod legacy;
mod report;
mod tree;
mod wire;

pub(crate) use chosen::Plan;
pub(crate) use decode::{BASE_MEMORY, Unjoined, decode_block, decoding_memory};
pub(crate) use legacy::is_extended;
pub use report::Step;
pub(crate) use report::{Headings, methods, report, transforms};
