//! The real binary, run in scratch folders.

mod basics;
mod sandbox;
