//! The model of levels 7 to 9: cells in their order, as binary decisions that each mix many contexts.
//!
//! `cells` walks the cells, and codes for each guess whether it is right. If no guess is right, `numbers`
//! codes the value. `contexts` has the hashes under which both learn.

mod cells;
mod contexts;
mod history;
mod mixer;
mod numbers;

pub(super) use cells::Mixing;
pub(crate) use history::History;
pub(super) use mixer::BYTES_PER_LINE;
