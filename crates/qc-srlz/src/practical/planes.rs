//! The order in which the model sees an array.
//!
//! Axes of length 1 are dropped. A short last axis holds channels, and becomes the axis of planes, so
//! that each channel is predicted from the whole of the one before.

use crate::Shape;
use crate::shape::{AXES, Point};

pub(super) const MAX_CHANNELS: usize = 4;

/// An array this narrow and this long is a table, whose columns are channels too.
const MAX_FIELDS: usize = 16;
const MIN_RECORDS: usize = 1024;

/// Counting from the front.
pub(super) const PLANE_AXIS: usize = 1;

pub(super) struct Planes {
    pub(super) shape: Shape,
    /// In the caller's array, of each of those axes.
    strides: Point,
}

impl Planes {
    pub(super) fn new(original: Shape) -> Self {
        let mut axes: [(usize, usize); AXES] =
            std::array::from_fn(|axis| (original.sides[axis], original.strides[axis]));
        axes.sort_by_key(|&(side, _)| side != 1);
        let [.., (rows, _), (columns, _)] = axes;
        if (columns <= MAX_CHANNELS && rows > MAX_CHANNELS) || (columns <= MAX_FIELDS && rows >= MIN_RECORDS)
        {
            axes[PLANE_AXIS..].rotate_right(1);
        }
        Self { shape: Shape::padded(axes.map(|(side, _)| side)), strides: axes.map(|(_, stride)| stride) }
    }

    /// For each site in the model's order, its index in the caller's.
    pub(super) fn order(&self) -> impl Iterator<Item = usize> {
        let mut starts = self.shape.whole();
        let len = std::mem::replace(&mut starts.extent[AXES - 1], 1);
        let original = Shape { strides: self.strides, ..self.shape };
        starts.points().flat_map(move |start| {
            let first = original.index(start);
            (0..len).map(move |at| first + at * original.strides[AXES - 1])
        })
    }
}
