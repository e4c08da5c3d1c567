//! The layout whose streams use a prefix code, which decodes without branches.
//!
//! A block is cut into parts. A part is a series of *items*, each a literal or a copy, and a series of
//! distances. `docs/format/words.md` is the specification. The modules other than `encode` and `decode` hold
//! the definitions that both share.

mod decode;
mod encode;
mod group;
mod numbering;
mod part;
mod spelling;
mod values;

pub(crate) use decode::{decode, decoding_memory};
pub(crate) use encode::{Effort, encode, encoding_memory};
pub(crate) use numbering::MAX_ENTRIES;

use qc_codebook::Size;

/// Marks this layout in a block that has parameters. The two bytes of a size follow it. A short block has no
/// parameters.
const SIZED: u8 = u8::MAX;

/// The most symbols and entries that any part of a block of `len` bytes may have, or `None` if `params`
/// belong to the rANS layout.
pub(crate) fn stated_size(params: &[u8], len: usize) -> Option<Size> {
    match *params {
        [] => Some(Size::limit(len)),
        [SIZED, symbols, entries] => Some(Size::from_bytes(Some([symbols, entries]), len)),
        _ => None,
    }
}
