//! The functions of `include/quasicryth.h`, which documents them. `qc-wasm` exports them to JavaScript too.

mod compressing;
mod context;
mod decompressing;
mod direction;
mod ffi;
mod status;
mod stream;

pub use compressing::Compressing;
pub use context::Context;
pub use decompressing::Decompressing;
pub use direction::Direction;
