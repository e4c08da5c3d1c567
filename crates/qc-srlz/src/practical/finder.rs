//! The match finder. The sequential parse reports blocks that recur. Each is extended to the largest box that
//! repeats, and becomes a pointer if predicting the box cost more than a pointer does.

use std::ops::Range;

use bitvec::vec::BitVec;
use qc_ac::memory::zeroed;

use super::coder::{COST_BITS, CostingEncoder};
use super::planes::MAX_CHANNELS;
use super::pointers::Pointer;
use crate::parse::{Sides, Threshold};
use crate::region::Region;
use crate::shape::AXES;
use crate::{Error, Parse, Shape};

/// The estimated cost of a pointer, 28 bits, in the units of a site's cost.
const POINTER_COST: u64 = (28 << COST_BITS) / CostingEncoder::SITE_COST_UNIT as u64;

/// A block that cost less than this, one bit, is not worth extending.
const MIN_BLOCK_COST: u64 = (1 << COST_BITS) / CostingEncoder::SITE_COST_UNIT as u64;

/// A match of fewer sites is probably a coincidence.
const MIN_LEAD_SITES: usize = 4;

/// Extension stops after this many comparisons per site of the array, which keeps the time linear.
const COMPARISONS_PER_SITE: usize = 8;

pub(super) struct MatchFinder<'array> {
    values: &'array [u32],
    shape: Shape,
    costs: &'array [u8],
    /// A bit for each site that a pointer already covers.
    is_copied: BitVec,
    comparisons_left: usize,
}

/// The two block sides to parse with. Smaller blocks recur by chance, and larger ones are too few to find the
/// repeats. The second side is twice the first, so blocks stay aligned with power-of-two tiles.
fn block_sides(shape: &Shape) -> Sides {
    let is_a_line = shape.sides[..AXES - 1].iter().all(|&side| side <= MAX_CHANNELS);
    let step = if is_a_line { 16 } else { 4 };
    Sides { step, last: 2 * step }
}

impl<'array> MatchFinder<'array> {
    pub(super) fn new(values: &'array [u32], shape: Shape, costs: &'array [u8]) -> Result<Self, Error> {
        Ok(Self {
            values,
            shape,
            costs,
            is_copied: BitVec::from_vec(zeroed(values.len().div_ceil(usize::BITS as usize))?),
            comparisons_left: COMPARISONS_PER_SITE * values.len(),
        })
    }

    /// The pointers in order of their starts, and about how many bits they save.
    pub(super) fn find(mut self) -> Result<(Vec<Pointer>, u64), Error> {
        let (mut pointers, mut saving) = (Vec::new(), 0);
        for (start, source) in self.recurrences()? {
            if self.is_copied[start] || self.values[start] != self.values[source] {
                continue;
            }
            let region = self.extend(start, start - source);
            if let Some(gain) = self.cost(region).checked_sub(POINTER_COST) {
                region.rows(&self.shape).for_each(|row| self.is_copied[row].fill(true));
                let first = self.shape.index(region.origin) as u32;
                let extent = region.extent.map(|extent| extent as u32);
                pointers.push(Pointer { start: first, source: first - (start - source) as u32, extent });
                saving += gain;
            }
        }
        pointers.sort_unstable_by_key(|pointer| pointer.start);
        Ok((pointers, (saving * u64::from(CostingEncoder::SITE_COST_UNIT)) >> COST_BITS))
    }

    /// Pairs of a recurring block's start and the start of its earlier occurrence, sorted.
    fn recurrences(&self) -> Result<Vec<(usize, usize)>, Error> {
        let (mut starts, mut pairs) = (Vec::new(), Vec::new());
        for block in
            Parse::with_sides(self.values, self.shape, Threshold::NINE_TENTHS, block_sides(&self.shape))?
        {
            let start = self.shape.index(block.region.origin);
            starts.push(start as u32);
            let is_long_enough = block.region.leading(block.lead).volume() >= MIN_LEAD_SITES;
            if let Some(source) =
                block.source.filter(|_| is_long_enough && self.cost(block.region) >= MIN_BLOCK_COST)
            {
                let key = (source, block.lead);
                pairs.extend([(key, start), (key, starts[source] as usize)]);
            }
        }
        // The parse is not in row-major order, so among equal blocks the first in row-major order becomes the
        // source.
        pairs.sort_unstable();
        pairs.dedup();
        let groups = pairs.chunk_by(|left, right| left.0 == right.0);
        let mut recurrences: Vec<(usize, usize)> =
            groups.flat_map(|group| group[1..].iter().map(|member| (member.1, group[0].1))).collect();
        recurrences.sort_unstable();
        Ok(recurrences)
    }

    fn cost(&self, region: Region) -> u64 {
        region.rows(&self.shape).flat_map(|row| &self.costs[row]).map(|&cost| u64::from(cost)).sum()
    }

    /// Extends a match by one layer on each face in rotation, so that a chance run along one axis does not
    /// block the other axes.
    fn extend(&mut self, start: usize, distance: usize) -> Region {
        let mut region = Region { origin: self.shape.point(start), extent: [1; AXES] };
        let mut open: Vec<(usize, bool)> = (0..AXES).flat_map(|axis| [(axis, true), (axis, false)]).collect();
        while !open.is_empty() {
            open.retain(|&(axis, is_forward)| {
                let mut face = region;
                face.extent[axis] = 1;
                face.origin[axis] = if is_forward {
                    region.origin[axis] + region.extent[axis]
                } else {
                    region.origin[axis].wrapping_sub(1)
                };
                let repeats = face.is_within(&self.shape) && self.repeats(face, distance);
                if repeats {
                    region.origin[axis] = region.origin[axis].min(face.origin[axis]);
                    region.extent[axis] += 1;
                }
                repeats
            });
        }
        region
    }

    fn repeats(&mut self, face: Region, distance: usize) -> bool {
        self.comparisons_left = self.comparisons_left.saturating_sub(face.volume());
        let (values, is_copied) = (self.values, self.is_copied.as_bitslice());
        let is_copy = |mut row: Range<usize>| {
            row.start >= distance
                && row.all(|index| values[index] == values[index - distance] && !is_copied[index])
        };
        self.comparisons_left > 0 && face.rows(&self.shape).all(is_copy)
    }
}
