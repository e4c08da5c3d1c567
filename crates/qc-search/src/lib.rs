#![doc = include_str!("../README.md")]

mod batch;
mod edges;
mod error;
mod filter;
mod highlight;
mod lines;
mod pattern;
mod query;
mod selector;
mod summary;
mod time;

pub use error::Error;
pub use pattern::{Pattern, PatternBuilder};
pub use query::Query;
pub use selector::Line;
pub use time::Time;
#[doc(hidden)]
pub use {
    batch::{Batch, Outline, Scanner},
    highlight::Highlighter,
    selector::{Part, Selector, Source},
    summary::Summary,
};
