//! Reorders an array's axes for the model.
//!
//! Axes of length 1 are dropped. A short last axis is taken to be channels and becomes the plane axis, so
//! that each channel is predicted from the whole of the previous one.

use crate::Shape;
use crate::region::Region;
use crate::shape::{AXES, Point};

pub(super) const MAX_CHANNELS: usize = 4;

/// An array with at most `MAX_FIELDS` columns and at least `MIN_RECORDS` rows is a table, whose columns are
/// treated as channels.
const MAX_FIELDS: usize = 16;
const MIN_RECORDS: usize = 1024;

/// The index of the plane axis.
pub(super) const PLANE_AXIS: usize = 1;

pub(super) struct Planes {
    pub(super) shape: Shape,
    /// The stride in the caller's array of each axis of `shape`.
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
        let mut starts = Region::whole(&self.shape);
        let len = std::mem::replace(&mut starts.extent[AXES - 1], 1);
        let original = Shape { strides: self.strides, ..self.shape };
        starts.points().flat_map(move |start| {
            let first = original.index(start);
            (0..len).map(move |at| first + at * original.strides[AXES - 1])
        })
    }
}
