//! The crate as its callers see it.

mod codes;
mod parse;
mod practical;
mod samples;
