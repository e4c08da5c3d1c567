//! The shape and the element of an array.

use crate::dtype::Dtype;
use crate::element::Element;

/// An array's bytes: `sides` in row-major order, of which the last counts bytes if the elements are bits.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Layout {
    pub(crate) element: Element,
    pub(crate) sides: Vec<u64>,
}

impl Layout {
    /// An array of these `sides`, the last of which varies fastest.
    pub fn new(dtype: Dtype, sides: &[u64]) -> Self {
        Self { element: dtype.element(), sides: sides.to_vec() }
    }

    /// The array's length in bytes, or `None` if that overflows 64 bits.
    pub fn bytes(&self) -> Option<u64> {
        let bytes = if self.sides.contains(&0) { 0 } else { self.element.bytes() as u64 };
        self.sides.iter().try_fold(bytes, |bytes, &side| bytes.checked_mul(side))
    }
}
