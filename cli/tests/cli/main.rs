//! The real binary, run in scratch folders.

mod basics;
mod qm56;
mod sandbox;
