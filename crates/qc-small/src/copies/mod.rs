//! The codec of levels 1 to 3: literals and copies, from the input or the dictionary, under trained prefix codes.
//! `docs/format/small.md` is the specification.

mod alphabet;
mod bits;
mod code;
mod codes;
mod fit;
mod index;
mod parse;
mod read;
mod write;

pub(crate) use codes::{Codes, Lengths, take_array};
pub(crate) use fit::fit;
pub(crate) use index::Index;
pub(crate) use parse::{Parser, Search};
pub(crate) use read::read;
pub(crate) use write::write;

/// The length of the common prefix of `left` and `right`.
#[inline(always)]
pub(crate) fn common_prefix(left: &[u8], right: &[u8]) -> usize {
    const STEP: usize = size_of::<u64>();
    let mut len = 0;
    for (left, right) in left.as_chunks::<STEP>().0.iter().zip(right.as_chunks().0) {
        match u64::from_le_bytes(*left) ^ u64::from_le_bytes(*right) {
            0 => len += STEP,
            difference => return len + (difference.trailing_zeros() / u8::BITS) as usize,
        }
    }
    len + left[len..].iter().zip(&right[len..]).take_while(|(left, right)| left == right).count()
}
