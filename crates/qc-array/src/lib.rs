#![doc = include_str!("../README.md")]

#[doc(hidden)]
pub mod block;
mod cutter;
mod dtype;
mod element;
mod error;
mod header;
mod layout;
mod samples;

#[doc(hidden)]
pub use cutter::{Cut, Cutter, Slab};
pub use dtype::{Dtype, Sample};
#[doc(hidden)]
pub use error::Error;
#[doc(hidden)]
pub use layout::Layout;
