//! One block of the parse, with its match against an earlier block.

use crate::region::Region;
use crate::shape::AXES;

/// A block of the parse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Block {
    /// Its side, before it is clipped to the array.
    pub side: usize,
    /// The match size: the side of the largest cube at its origin that equals the cube at the origin of an
    /// earlier block, with both clipped alike.
    pub lead: usize,
    /// The index of the first such earlier block, or `None` if `lead` is 0.
    pub source: Option<usize>,
    pub(crate) region: Region,
    pub(super) axes: usize,
}

impl Block {
    /// The coordinates of its first site.
    pub fn origin(&self) -> &[usize] {
        &self.region.origin[AXES - self.axes..]
    }

    /// Its length on each axis.
    pub fn extent(&self) -> &[usize] {
        &self.region.extent[AXES - self.axes..]
    }
}
