//! The blended model of levels 5 and 6, and the tabled model that release 0.2.0 writes at levels 1 to 3. A
//! chunk's nodes are coded first, and then its values, one column after another.
//!
//! Each column is thus one tight loop, whose branches are soon predicted and whose tables are soon cached.
//! `layout` sorts a chunk by column and lines up each column's parents with it. `run` is the loop, `cell`
//! turns a value into codes, and `tabled` or `blended` turns the codes into bits.

mod blended;
mod cell;
mod chunks;
mod distribution;
mod layout;
mod run;
mod tabled;

pub(super) use blended::Blended;
pub(super) use chunks::Columnar;
pub(super) use distribution::SLOT_BYTES;
pub(crate) use layout::held_nodes;
pub(super) use tabled::{TabledDecoder, families};
