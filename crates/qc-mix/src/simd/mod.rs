//! SIMD on vectors of sixteen 16-bit integers. Every backend gives exactly the portable one's results, so
//! archives do not depend on the processor.

mod backend;
mod halves;
mod ops;
mod portable;
#[cfg(test)]
mod tests;
#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
mod x86;

pub use backend::Backend;
pub(crate) use ops::{Job, Lookup, Row, Simd, WIDTH};
