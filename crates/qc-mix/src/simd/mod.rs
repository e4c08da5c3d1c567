//! SIMD on vectors of sixteen 16-bit integers. Every backend gives exactly the portable one's results, so
//! archives do not depend on the processor.

#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
mod avx2;
mod backend;
mod ops;
mod portable;
#[cfg(test)]
mod tests;

pub use backend::Backend;
pub(crate) use ops::{Job, Lookup, Row, Simd, WIDTH};
