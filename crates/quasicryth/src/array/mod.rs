//! Finding arrays in the input, and cutting them into slabs.

mod cutter;
mod dtype;
mod layout;
mod netpbm;
mod npy;

pub(crate) use cutter::{Cut, Cutter, Slab};
pub(crate) use dtype::Element;
pub use dtype::{Dtype, Sample};
pub(crate) use layout::Layout;
