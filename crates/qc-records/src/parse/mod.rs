//! Finding the records in a text. None of this is part of the format: any cut into separators and values
//! decodes.
//!
//! No format has a grammar of its own. `separator` walks to the next value and names its column. `content`
//! reads the value with `token` and `number`, and `table` and `fixed` recognise rows. `parser` drives these
//! modules. It mostly avoids the walk, by checking whether the node that came next last time comes again.
//! `fold` then merges the values that turned out to be constant into the separators, and `restyle` gives the
//! numbers of each column one style.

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
