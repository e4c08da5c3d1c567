//! Finding the records in a text. None of this is part of the format: any cut into separators and values decodes.
//!
//! There is no grammar for each format. `separator` walks to the next value and names its column, `content` reads
//! the value with `token` and `number`, and `table` and `fixed` recognise rows. `parser` drives those, and mostly skips them
//! by checking that the node which came last time comes again. `fold` then merges what turned out to be constant,
//! and `restyle` reads the numbers again in the light of their whole columns.

mod columns;
mod content;
mod fixed;
mod fold;
mod interner;
mod localised;
mod nesting;
mod nodes;
mod number;
mod parser;
mod restyle;
mod separator;
mod table;
mod token;

pub(crate) use parser::parse;
pub(crate) use table::Table;
