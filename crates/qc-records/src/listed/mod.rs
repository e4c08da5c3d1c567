//! The model of levels 1 to 4. Each column is coded in series of its own, so decoding it needs only its
//! *parents*, the columns that predict it. `docs/format/listed.md` is the specification.
//!
//! A column is coded as a *list* of values and, for each cell, the number of an *entry* in that list.
//! `choices` codes the nodes of all cells. Then, for each column, `entries` codes the entry of each cell and
//! `literals` codes the list. Each of the two is one loop over series that are already decoded. Both follow
//! the column's `rule`, and `links` finds the cell of each parent that goes with each cell of the column.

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
pub(crate) use encode::{Job, SealInputs};
pub(crate) use links::Offsets;
pub(crate) use order::Order;

/// The words of 4 bytes that a decoder holds for one column: an entry number for each cell, the list, and a
/// number for each cell of each link that needs a walk.
fn words(cells: usize, entries: usize, walked_links: usize) -> usize {
    cells.saturating_mul(1 + walked_links).saturating_add(entries.saturating_mul(2))
}

/// The further words that a decoder holds only while it decodes a column of this many `cells`.
fn working_words(cells: usize) -> usize {
    cells.saturating_mul(10)
}

/// The most words that this many `cells` can need.
pub(crate) fn max_words(cells: usize) -> usize {
    const MAX_LINKS: usize = 5;
    words(cells, cells, MAX_LINKS).saturating_add(working_words(cells))
}

/// Estimates the most memory that a decoder takes for these `cells` and `words`, including the spelled
/// numbers of a text of `len` bytes.
pub(crate) fn decoding_memory(cells: usize, words: usize, len: usize) -> u64 {
    /// Each cell has a node, and may have the symbol of a choice.
    const CELL_BYTES: u64 = 3;
    let listed = size_of::<u32>() as u64 * words as u64;
    Decoder::TABLE_BYTES as u64 + CELL_BYTES * cells as u64 + listed + (listed / 2).min(len as u64)
}
