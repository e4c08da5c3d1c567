//! Choosing pointers. The sequential parse says which blocks recur; each recurrence is grown to the
//! largest box that repeats, and kept if predicting that box cost more than a pointer does.

use super::coder::{Accountant, COST_BITS};
use super::copies::Pointer;
use super::planes::MAX_CHANNELS;
use crate::error::zeroed;
use crate::parse::{Sides, Threshold};
use crate::region::Region;
use crate::shape::AXES;
use crate::{Error, Parse, Shape};

/// In the units of a site's cost.
const POINTER_COST: u64 = (28 << COST_BITS) / Accountant::SITE_COST_UNIT as u64;

/// A block that cost less than this is not worth growing.
const MIN_BLOCK_COST: u64 = (1 << COST_BITS) / Accountant::SITE_COST_UNIT as u64;

/// A recurrence of fewer sites is too likely to be chance.
const MIN_LEAD_SITES: usize = 4;

/// Growing stops after this many comparisons for each site of the array, so that time stays linear.
const EFFORT: usize = 8;

pub(super) struct Finder<'array> {
    values: &'array [u32],
    shape: Shape,
    costs: &'array [u8],
    is_copied: Vec<bool>,
    effort_left: usize,
}

/// Smaller blocks recur by chance, and larger ones are too few to meet the repeats. The side doubles
/// rather than counting up, so as to stay in step with tiles whose side is a power of two.
fn block_sides(shape: &Shape) -> Sides {
    let is_a_line = shape.sides[..AXES - 1].iter().all(|&side| side <= MAX_CHANNELS);
    let step = if is_a_line { 16 } else { 4 };
    Sides { step, last: 2 * step }
}

impl<'array> Finder<'array> {
    pub(super) fn new(values: &'array [u32], shape: Shape, costs: &'array [u8]) -> Result<Self, Error> {
        Ok(Self {
            values,
            shape,
            costs,
            is_copied: zeroed(values.len())?,
            effort_left: EFFORT * values.len(),
        })
    }

    /// The pointers in order of their starts, and about how many bits they save.
    pub(super) fn find(mut self) -> Result<(Vec<Pointer>, u64), Error> {
        let (mut pointers, mut saving) = (Vec::new(), 0);
        for (start, source) in self.recurrences()? {
            if self.is_copied[start] || self.values[start] != self.values[source] {
                continue;
            }
            let region = self.grow(start, start - source);
            if let Some(gain) = self.cost(region).checked_sub(POINTER_COST) {
                region.rows(&self.shape).for_each(|row| self.is_copied[row].fill(true));
                let first = self.shape.index(region.origin) as u32;
                let extent = region.extent.map(|extent| extent as u32);
                pointers.push(Pointer { start: first, source: first - (start - source) as u32, extent });
                saving += gain;
            }
        }
        pointers.sort_unstable_by_key(|pointer| pointer.start);
        Ok((pointers, (saving * u64::from(Accountant::SITE_COST_UNIT)) >> COST_BITS))
    }

    /// The starts of blocks that recur, each with an earlier one, in order.
    fn recurrences(&self) -> Result<Vec<(usize, usize)>, Error> {
        let (mut starts, mut pairs) = (Vec::new(), Vec::new());
        for block in
            Parse::with_sides(self.values, self.shape, Threshold::NINE_TENTHS, block_sides(&self.shape))?
        {
            let start = self.shape.index(block.region.origin);
            starts.push(start as u32);
            let is_telling = block.region.leading(block.lead).volume() >= MIN_LEAD_SITES;
            if let Some(source) =
                block.source.filter(|_| is_telling && self.cost(block.region) >= MIN_BLOCK_COST)
            {
                let leader = (source, block.lead);
                pairs.extend([(leader, start), (leader, starts[source] as usize)]);
            }
        }
        // Shells are not in row-major order, so of the blocks that share a word, the first by rows is the source.
        pairs.sort_unstable();
        pairs.dedup();
        let families = pairs.chunk_by(|left, right| left.0 == right.0);
        let mut recurrences: Vec<(usize, usize)> =
            families.flat_map(|family| family[1..].iter().map(|member| (member.1, family[0].1))).collect();
        recurrences.sort_unstable();
        Ok(recurrences)
    }

    fn cost(&self, region: Region) -> u64 {
        region.rows(&self.shape).flat_map(|row| &self.costs[row]).map(|&cost| u64::from(cost)).sum()
    }

    /// Adds a layer to each face in turn, so that a chance run along one axis does not cramp the others.
    fn grow(&mut self, start: usize, distance: usize) -> Region {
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
        self.effort_left = self.effort_left.saturating_sub(face.volume());
        let is_copy = |index: usize| {
            index >= distance && !self.is_copied[index] && self.values[index] == self.values[index - distance]
        };
        self.effort_left > 0 && face.rows(&self.shape).flatten().all(is_copy)
    }
}
