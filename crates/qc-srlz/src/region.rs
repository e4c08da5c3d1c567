//! Axis-aligned boxes of sites and their iteration in lexicographic order, for the parse and for pointers.

use std::array::from_fn;
use std::ops::Range;

use crate::shape::{AXES, Point, Shape};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Region {
    pub(crate) origin: Point,
    pub(crate) extent: Point,
}

impl Region {
    /// The box of all sites of `shape`.
    pub(crate) fn whole(shape: &Shape) -> Self {
        Self { origin: [0; AXES], extent: shape.sides }
    }

    pub(crate) fn volume(self) -> usize {
        self.extent.iter().product()
    }

    fn end(self, axis: usize) -> usize {
        self.origin[axis] + self.extent[axis]
    }

    pub(crate) fn is_within(self, shape: &Shape) -> bool {
        (0..AXES).all(|axis| self.extent[axis] <= shape.sides[axis].saturating_sub(self.origin[axis]))
    }

    /// The corner of the box at its origin, at most `side` long on every axis.
    pub(crate) fn leading(self, side: usize) -> Self {
        Self { extent: self.extent.map(|extent| extent.min(side)), ..self }
    }

    pub(crate) fn longest_side(self) -> usize {
        self.extent.into_iter().fold(0, usize::max)
    }

    #[inline]
    pub(crate) fn contains(self, point: Point) -> bool {
        (0..AXES).all(|axis| (self.origin[axis]..self.end(axis)).contains(&point[axis]))
    }

    pub(crate) fn points(self) -> impl Iterator<Item = Point> {
        self.points_outside(0)
    }

    /// The points outside the cube of `side` at the array's origin. Each takes constant time.
    pub(crate) fn points_outside(self, side: usize) -> impl Iterator<Item = Point> {
        let exit = (0..AXES).rfind(|&axis| self.end(axis) > side).filter(|_| !self.extent.contains(&0));
        let leave = move |mut point: Point| {
            if point.iter().all(|&at| at < side) {
                point[exit?] = side;
            }
            Some(point)
        };
        std::iter::successors(exit.and(leave(self.origin)), move |&point| self.after(point).and_then(leave))
    }

    #[inline]
    fn after(self, mut point: Point) -> Option<Point> {
        for axis in (0..AXES).rev() {
            point[axis] += 1;
            if point[axis] < self.end(axis) {
                return Some(point);
            }
            point[axis] = self.origin[axis];
        }
        None
    }

    /// The indices of its sites, a row at a time.
    pub(crate) fn rows(mut self, shape: &Shape) -> impl Iterator<Item = Range<usize>> {
        let len = std::mem::replace(&mut self.extent[AXES - 1], 1);
        self.points().map(move |point| shape.index(point)..shape.index(point) + len)
    }
}

/// The blocks of `side`, clipped to `shape`, whose largest coordinate in the block grid is in `shells`.
pub(crate) fn blocks(shape: Shape, side: usize, shells: Range<usize>) -> impl Iterator<Item = Region> {
    let grid = Region { origin: [0; AXES], extent: shape.sides.map(|len| len.div_ceil(side)) };
    grid.leading(shells.end).points_outside(shells.start).map(move |place| {
        let origin = place.map(|at| at * side);
        Region { origin, extent: from_fn(|axis| side.min(shape.sides[axis] - origin[axis])) }
    })
}
