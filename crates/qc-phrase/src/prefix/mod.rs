//! The layout whose streams are in a prefix code, so that nothing is decoded with a branch.
//!
//! A block is cut into parts. A part is a series of *items*, each a literal or a copy, and a series of distances.
//! `docs/format/words.md` is the specification, and the modules beside `encode` and `decode` are what both agree on.

mod decode;
mod encode;
mod group;
mod numbering;
mod part;
mod spelling;
mod values;

pub(crate) use decode::{decode, decoding_memory};
pub(crate) use encode::{encode, encoding_memory};
pub(crate) use numbering::MAX_ENTRIES;

use qc_codebook::Size;

/// The first of three parameters, before a size. A short block has none.
const SIZED: u8 = u8::MAX;

/// The bounds of any part of a block of `len` bytes, or `None` if `params` are those of the other layout.
pub(crate) fn stated_size(params: &[u8], len: usize) -> Option<Size> {
    match *params {
        [] => Some(Size::limit(len)),
        [SIZED, symbols, entries] => Some(Size::from_bytes(Some([symbols, entries]), len)),
        _ => None,
    }
}
