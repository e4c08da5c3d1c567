//! Delimited text as a reader of CSV sees it. The encoder uses this to seal a table, and `crate::select` to
//! read some of its columns.
//!
//! `splitter` cuts any text into fields, `fields` removes their quotes, and `heading` finds the delimiter and
//! the row of names. `seal` is what a block stores of all that.

mod fields;
mod heading;
mod seal;
mod splitter;

pub use fields::split_names;
pub(crate) use fields::unquoted;
pub(crate) use heading::Heading;
pub(crate) use seal::{Marks, Seal};
pub(crate) use splitter::{Mode, Sink, Splitter};
