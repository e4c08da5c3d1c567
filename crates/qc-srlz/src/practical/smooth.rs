//! A value as a quantity: its difference from a linear prediction, on the scale of its neighbours' errors.

use super::Params;
use super::coder::Coder;
use super::counter::{hash, place};
use super::filter::{FRACTION_BITS, Filter};
use super::mixer::Mixer;
use super::neighbours::{BELOW, FAR_NORTH, FAR_WEST, NORTH, NORTH_EAST, NORTH_WEST, Site, WEST};
use super::planes::MAX_CHANNELS;
use crate::Error;
use crate::error::zeroed;

const CONTEXTS: usize = 6;

/// A context's counters: the side, then each side's unary steps in turn, then the first bit below them.
const NODES: usize = 16;
const SIDE_NODE: usize = 0;
const LAST_STEP: usize = 6;
const REMAINDER_NODE: usize = NODES - 1;

/// After this many unary steps the rest of the quotient is written plainly.
const MAX_STEPS: u64 = 16;

/// Mixer weights are chosen by the node and this many octaves of the expected error.
const OCTAVES: usize = 8;

pub(super) struct Smooth {
    mixer: Mixer<CONTEXTS>,
    filters: [Filter; MAX_CHANNELS],
    /// How far off each site's prediction was.
    errors: Vec<u32>,
    greatest: u32,
    filter_rate: u8,
}

/// log₂(1 + `value`), with `FINE` bits after the point, on straight lines between the octaves.
#[inline(always)]
fn octaves<const FINE: u32>(value: u64) -> u32 {
    let whole = (value + 1).ilog2();
    (whole << FINE) + (((value + 1) << FINE >> whole) as u32 - (1 << FINE))
}

/// The same with the sign.
#[inline(always)]
fn signed_octaves<const FINE: u32>(value: i64) -> u32 {
    2 * octaves::<FINE>(value.unsigned_abs()) + u32::from(value < 0)
}

impl Smooth {
    pub(super) fn new(params: &Params, sites: usize, greatest: u32) -> Result<Self, Error> {
        Ok(Self {
            mixer: Mixer::new(params, sites, NODES * OCTAVES)?,
            filters: Default::default(),
            errors: zeroed(sites)?,
            greatest,
            filter_rate: params.filter_rate,
        })
    }

    pub(super) fn code(&mut self, coder: &mut impl Coder, site: Site<'_>, near: &[u32], value: u32) -> u32 {
        let estimate = self.filters[site.channel].predict(near);
        let prediction = estimate.clamp(0, i64::from(self.greatest) << FRACTION_BITS);
        let (expected, contexts) = self.contexts(site, near, prediction);
        let shift = ((expected >> FRACTION_BITS) | 1).ilog2();
        let rows = contexts.map(|context| place(context, self.mixer.counters.len() / NODES) * NODES);
        let sets = (octaves::<0>(expected) as usize).min(OCTAVES - 1) * NODES;
        let floor = prediction >> FRACTION_BITS;
        let value = self.code_offset(coder, (rows, sets), shift, i64::from(value) - floor) + floor;
        let value = value.clamp(0, self.greatest.into());
        let error = ((value << FRACTION_BITS) - prediction).unsigned_abs();
        self.errors[site.index] = u32::try_from(error).unwrap_or(u32::MAX);
        self.filters[site.channel].learn((value << FRACTION_BITS) - estimate, self.filter_rate);
        value as u32
    }

    /// The expected error, and the contexts.
    #[inline(always)]
    fn contexts(&self, site: Site<'_>, near: &[u32], prediction: i64) -> (u64, [u32; CONTEXTS]) {
        let error = |neighbour: usize| u64::from(site.read(&self.errors, neighbour));
        let (closest, close) = (error(WEST) + error(NORTH), error(NORTH_WEST) + error(NORTH_EAST));
        let farther: u64 = (FAR_WEST..FAR_NORTH + 5).map(error).sum();
        let expected = (3 * closest + 2 * close + farther) / 16;
        let shift = ((expected >> FRACTION_BITS) | 1).ilog2();
        let (floor, fraction) = (prediction >> FRACTION_BITS, prediction as u32 % (1 << FRACTION_BITS));
        let fraction = fraction.unbounded_shr(shift + 1);
        let off = |neighbour: usize| (i64::from(near[neighbour]) - floor) >> shift;
        let slope = |from: usize, to: usize| u64::from(near[from].abs_diff(near[to]));
        let activity = slope(WEST, NORTH_WEST) + slope(NORTH, NORTH_WEST) + slope(NORTH, NORTH_EAST);
        let plane = off(WEST) + off(NORTH) - off(NORTH_WEST);
        // Where the site would be if it stepped from a neighbour as the plane before does, or the row before.
        let parallel = |side: usize| {
            let (to, from) = if near.len() > BELOW {
                (BELOW, BELOW + 1 + side)
            } else {
                [(NORTH, NORTH_WEST), (NORTH_EAST, FAR_NORTH + 1)][side]
            };
            (i64::from(near[side]) + i64::from(near[to]) - i64::from(near[from]) - floor) >> shift
        };
        let below = octaves::<1>(error(BELOW));
        let scale = shift + (site.channel << u8::BITS) as u32;
        let contexts = [
            hash([0, scale, octaves::<2>(expected), fraction, below]),
            hash([1, scale, octaves::<1>(closest), octaves::<1>(activity), fraction]),
            hash([
                2,
                scale,
                signed_octaves::<1>(off(WEST)),
                signed_octaves::<1>(off(NORTH)),
                signed_octaves::<0>(plane),
            ]),
            hash([
                3,
                scale,
                signed_octaves::<0>(off(NORTH_EAST)),
                signed_octaves::<0>(off(FAR_WEST)),
                signed_octaves::<0>(off(FAR_NORTH)),
                octaves::<0>(expected),
            ]),
            hash([4, scale, (floor >> shift) as u32]),
            hash([
                5,
                scale,
                signed_octaves::<1>(parallel(WEST)),
                signed_octaves::<1>(parallel(NORTH)),
                fraction,
            ]),
        ];
        (expected, contexts)
    }

    /// Codes which side of a half `offset` is on, then its distance from there, as a quotient and a remainder.
    #[inline(always)]
    fn code_offset<C: Coder>(
        &mut self,
        coder: &mut C,
        (rows, sets): ([usize; CONTEXTS], usize),
        shift: u32,
        offset: i64,
    ) -> i64 {
        let mut decide = |coder: &mut C, node: usize, bit: bool| {
            self.mixer.code(coder, rows.map(|row| row + node), sets + node, bit)
        };
        let is_above = decide(coder, SIDE_NODE, offset > 0);
        let distance = if offset > 0 { offset - 1 } else { -offset } as u64;
        let mut coded = 0;
        while coded < MAX_STEPS
            && decide(
                coder,
                1 + 2 * LAST_STEP.min(coded as usize) + usize::from(is_above),
                distance >> shift > coded,
            )
        {
            coded += 1;
        }
        if coded == MAX_STEPS {
            coded += code_plainly(coder, (distance >> shift).saturating_sub(MAX_STEPS));
        }
        if let Some(rest) = shift.checked_sub(1) {
            coded = coded << 1 | u64::from(decide(coder, REMAINDER_NODE, distance >> rest & 1 == 1));
            coded = coded << rest | coder.code_raw(distance, rest);
        }
        // Only a damaged code says more.
        let coded = coded.min(u32::MAX.into()) as i64;
        if is_above { coded + 1 } else { -coded }
    }
}

/// The number of bits after the leading one of `value` + 1, and then those bits.
#[cold]
fn code_plainly(coder: &mut impl Coder, value: u64) -> u64 {
    const WIDTH_BITS: u32 = 5;
    let width = coder.code_raw((value + 1).ilog2().into(), WIDTH_BITS) as u32;
    (1 << width | coder.code_raw(value + 1, width)) - 1
}
