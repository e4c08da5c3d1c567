//! Computes a polynomial hash of any box of symbols in constant time.
//!
//! In a constant array the block side grows with every shell and shells overlap almost entirely, so hashing
//! each block directly would take far more than linear time. Instead each site stores the hash of the box
//! from the origin to it, as in a summed-area table, and any box's hash follows from its corners.

use qc_ac::memory::zeroed;

use crate::Error;
use crate::region::Region;
use crate::shape::{AXES, Point, Shape};

const PRIME_BITS: u32 = 61;
const PRIME: u64 = (1 << PRIME_BITS) - 1;

/// An arbitrary polynomial base for each axis.
const BASES: [u64; AXES] =
    [0x0243_F6A8_885A_308D, 0x1319_8A2E_0370_7344, 0x0A40_9382_2299_F31D, 0x082E_FA98_EC4E_6C89];

fn reduce(value: u128) -> u64 {
    let fold = |value: u128| (value & u128::from(PRIME)) + (value >> PRIME_BITS);
    let folded = fold(fold(value)) as u64;
    if folded >= PRIME { folded - PRIME } else { folded }
}

fn multiply(left: u64, right: u64) -> u64 {
    reduce(u128::from(left) * u128::from(right))
}

/// A corner of a box, other than its last site.
#[derive(Clone, Copy)]
struct Corner {
    /// A bit for each axis on which it lies just before the box.
    axes: u8,
    /// The index distance back from the box's last site.
    distance: usize,
    factor: u64,
}

pub(super) struct Fingerprints {
    shape: Shape,
    sums: Vec<u64>,
    powers: Vec<[u64; AXES]>,
    /// The corners of a box of one site.
    unit_corners: Vec<Corner>,
}

/// A bit for each axis on which the coordinate of `point` is 0.
fn borders(point: Point) -> u8 {
    (0..AXES).map(|axis| u8::from(point[axis] == 0) << axis).sum()
}

impl Fingerprints {
    pub(super) fn new(shape: Shape) -> Result<Self, Error> {
        let mut new = Self {
            shape,
            sums: zeroed(shape.sites())?,
            powers: vec![[1; AXES], BASES],
            unit_corners: Vec::new(),
        };
        if shape.sites() > 0 {
            let (corners, count) = new.corners([1; AXES], borders(shape.sides.map(|side| side - 1)));
            new.unit_corners = corners[1..count].to_vec();
        }
        Ok(new)
    }

    /// The box's last site followed by its corners, and their number. Corners outside the array on the axes
    /// in `borders` are omitted.
    fn corners(&self, extent: Point, borders: u8) -> ([Corner; 1 << AXES], usize) {
        let (mut corners, mut count) = ([Corner { axes: 0, distance: 0, factor: 1 }; 1 << AXES], 1);
        for axis in (0..AXES).filter(|axis| borders >> axis & 1 == 0) {
            for at in 0..count {
                let Corner { axes, distance, factor } = corners[at];
                corners[count + at] = Corner {
                    axes: axes | 1 << axis,
                    distance: distance + extent[axis] * self.shape.strides[axis],
                    factor: multiply(factor, PRIME - self.powers[extent[axis]][axis]),
                };
            }
            count *= 2;
        }
        (corners, count)
    }

    fn combine<'corners>(&self, last: usize, corners: impl Iterator<Item = &'corners Corner>) -> u64 {
        reduce(
            corners
                .map(|corner| u128::from(self.sums[last - corner.distance]) * u128::from(corner.factor))
                .sum(),
        )
    }

    /// Adds all symbols, one axis at a time, which is faster than [`add`](Self::add).
    pub(super) fn add_all<T: Copy + Into<u32>>(&mut self, symbols: &[T]) {
        self.sums.iter_mut().zip(symbols).for_each(|(sum, &symbol)| *sum = symbol.into().into());
        for axis in (0..AXES).filter(|&axis| self.shape.sides[axis] > 1 && !symbols.is_empty()) {
            let stride = self.shape.strides[axis];
            for run in self.sums.chunks_mut(stride * self.shape.sides[axis]) {
                for at in stride..run.len() {
                    run[at] =
                        reduce(u128::from(run[at - stride]) * u128::from(BASES[axis]) + u128::from(run[at]));
                }
            }
        }
    }

    /// Adds the symbols at `points`. A point must come after all points that precede it on every axis.
    pub(super) fn add<T: Copy + Into<u32>>(&mut self, points: impl Iterator<Item = Point>, symbols: &[T]) {
        for point in points {
            let (index, borders) = (self.shape.index(point), borders(point));
            let before =
                self.combine(index, self.unit_corners.iter().filter(|corner| corner.axes & borders == 0));
            self.sums[index] = u64::from(symbols[index].into()) + PRIME - before;
        }
    }

    /// The hash of `region`. Boxes of equal extent and symbols have equal hashes, and others almost never do.
    pub(super) fn of(&mut self, region: Region) -> u64 {
        while self.powers.len() <= region.longest_side() {
            let last = self.powers[self.powers.len() - 1];
            self.powers.push(std::array::from_fn(|axis| multiply(last[axis], BASES[axis])));
        }
        let last = self.shape.index(region.origin) + self.shape.index(region.extent.map(|extent| extent - 1));
        let (corners, count) = self.corners(region.extent, borders(region.origin));
        let polynomial = self.combine(last, corners[..count].iter());
        region.extent.iter().fold(polynomial, |print, &extent| multiply(print + 1, BASES[0]) + extent as u64)
    }
}
