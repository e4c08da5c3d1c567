//! Finding arrays in the input, and cutting them into slabs.

mod cutter;
mod dtype;
mod netpbm;
mod npy;

pub(crate) use self::cutter::{Cut, Cutter, Slab};
pub(crate) use self::dtype::Element;
pub use self::dtype::{Dtype, Sample};

/// An array's bytes: `sides` in row-major order, of which the last counts bytes if the elements are bits.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Layout {
    pub(crate) element: Element,
    pub(crate) sides: Vec<u64>,
}

impl Layout {
    /// Unless that is beyond 64 bits.
    pub(crate) fn bytes(&self) -> Option<u64> {
        let bytes = if self.sides.contains(&0) { 0 } else { self.element.bytes() as u64 };
        self.sides.iter().try_fold(bytes, |bytes, &side| bytes.checked_mul(side))
    }
}

/// The length of the header that `data` begins with, and the array that it announces.
fn header(data: &[u8]) -> Option<(usize, Layout)> {
    netpbm::header(data).or_else(|| npy::header(data)).filter(|(_, layout)| layout.bytes().is_some())
}
