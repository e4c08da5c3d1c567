//! The model of levels 1 to 3, in which each column has series of its own, and so can be decoded with only its parents.
//! `docs/format/listed.md` is the specification.
//!
//! A column is a *list* of values, and for each cell the number of an *entry* of that list. `choices` gives the nodes of all cells.
//! Then, for each column, `entries` gives its cells' numbers and `literals` its list, each in one loop over series that are
//! already decoded. Both follow the column's `rule`, whose parents `links` lines up with it.

mod chains;
mod choices;
mod decode;
mod dictionary;
mod encode;
mod entries;
mod links;
mod literals;
mod order;
mod recall;
mod rule;

pub(crate) use decode::{Decoder, Table};
pub(crate) use encode::Job;
pub(crate) use links::Offsets;
pub(crate) use order::Order;

/// The words of 4 bytes that a decoder holds for a column: its cells' numbers, its list, and the links that it has to work out.
fn words(cells: usize, entries: usize, walked_links: usize) -> usize {
    cells.saturating_mul(1 + walked_links).saturating_add(entries.saturating_mul(2))
}

/// The words that it holds besides while it decodes a column.
fn working_words(cells: usize) -> usize {
    cells.saturating_mul(10)
}

/// The most words that this many `cells` can need.
pub(crate) fn max_words(cells: usize) -> usize {
    const MAX_LINKS: usize = 5;
    words(cells, cells, MAX_LINKS).saturating_add(working_words(cells))
}

/// About the most memory that a decoder takes for these `cells` and `words`, and for spelling the numbers of `len` bytes.
pub(crate) fn decoding_memory(cells: usize, words: usize, len: usize) -> u64 {
    /// Its node, and any symbol of a choice.
    const CELL_BYTES: u64 = 3;
    let listed = size_of::<u32>() as u64 * words as u64;
    Decoder::TABLE_BYTES as u64 + CELL_BYTES * cells as u64 + listed + (listed / 2).min(len as u64)
}
