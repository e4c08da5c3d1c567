//! The functions of `include/quasicryth.h`, which documents them. `qc-wasm` exports them to JavaScript too.
//!
//! The crate has no public Rust interface: its hidden items are for `qc-wasm` alone.

mod compressing;
mod context;
mod decompressing;
mod direction;
mod ffi;
mod status;
mod stream;

#[doc(hidden)]
pub use {compressing::Compressing, context::Context, decompressing::Decompressing, direction::Direction};
