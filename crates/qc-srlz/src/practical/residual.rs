//! The model for quantities, such as photographs. It codes the residual of a linear prediction with an
//! adaptive Golomb-Rice code, whose parameter follows the neighbours' errors.

use qc_ac::memory::zeroed;

use super::coder::Coder;
use super::filter::{FRACTION_BITS, Filter};
use super::hashing::{hash, table_index};
use super::inline::MapInline;
use super::mixer::Mixer;
use super::neighbours::{BELOW, FAR_NORTH, FAR_WEST, NORTH, NORTH_EAST, NORTH_WEST, Site, WEST};
use super::params::Params;
use super::planes::MAX_CHANNELS;
use crate::Error;

const CONTEXTS: usize = 6;

/// The counters of one context: the sign, the unary bits for each sign, and the top bit of the remainder.
const NODES: usize = 16;
const SIGN_NODE: usize = 0;
const LAST_STEP: usize = 6;
const REMAINDER_NODE: usize = NODES - 1;

/// After this many unary bits, the rest of the quotient is escaped to raw bits.
const MAX_STEPS: u64 = 16;

/// Mixer weights are selected by the node and by log₂ of the expected error, in this many buckets.
const ERROR_BUCKETS: usize = 8;

pub(super) struct ResidualModel {
    mixer: Mixer<CONTEXTS>,
    filters: [Filter; MAX_CHANNELS],
    /// The absolute prediction error at each site.
    errors: Vec<u32>,
    max_value: u32,
    filter_rate: u8,
}

/// A piecewise linear log₂(1 + `value`) with `FINE` fractional bits, for quantising contexts.
#[inline(always)]
fn log_bucket<const FINE: u32>(value: u64) -> u32 {
    let whole = (value + 1).ilog2();
    (whole << FINE) + (((value + 1) << FINE >> whole) as u32 - (1 << FINE))
}

/// The bucket of the absolute value, with the sign in the lowest bit.
#[inline(always)]
fn signed_log_bucket<const FINE: u32>(value: i64) -> u32 {
    2 * log_bucket::<FINE>(value.unsigned_abs()) + u32::from(value < 0)
}

impl ResidualModel {
    pub(super) fn new(params: &Params, sites: usize, max_value: u32) -> Result<Self, Error> {
        Ok(Self {
            mixer: Mixer::new(params, sites, NODES * ERROR_BUCKETS)?,
            filters: Default::default(),
            errors: zeroed(sites)?,
            max_value,
            filter_rate: params.filter_rate,
        })
    }

    pub(super) fn code(&mut self, coder: &mut impl Coder, site: Site<'_>, near: &[u32], value: u32) -> u32 {
        let estimate = self.filters[site.channel].predict(near);
        let prediction = estimate.clamp(0, i64::from(self.max_value) << FRACTION_BITS);
        let (expected, contexts) = self.contexts(site, near, prediction);
        let shift = ((expected >> FRACTION_BITS) | 1).ilog2();
        let rows =
            contexts.map_inline(|context| table_index(context, self.mixer.counters.len() / NODES) * NODES);
        let sets = (log_bucket::<0>(expected) as usize).min(ERROR_BUCKETS - 1) * NODES;
        let floor = prediction >> FRACTION_BITS;
        let value = self.code_offset(coder, (rows, sets), shift, i64::from(value) - floor) + floor;
        let value = value.clamp(0, self.max_value.into());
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
        // A gradient prediction: a neighbour plus the matching difference in the previous plane, or else in
        // the previous row.
        let gradient = |side: usize| {
            let (to, from) = if near.len() > BELOW {
                (BELOW, BELOW + 1 + side)
            } else {
                [(NORTH, NORTH_WEST), (NORTH_EAST, FAR_NORTH + 1)][side]
            };
            (i64::from(near[side]) + i64::from(near[to]) - i64::from(near[from]) - floor) >> shift
        };
        let below = log_bucket::<1>(error(BELOW));
        let scale = shift + (site.channel << u8::BITS) as u32;
        let contexts = [
            hash([0, scale, log_bucket::<2>(expected), fraction, below]),
            hash([1, scale, log_bucket::<1>(closest), log_bucket::<1>(activity), fraction]),
            hash([
                2,
                scale,
                signed_log_bucket::<1>(off(WEST)),
                signed_log_bucket::<1>(off(NORTH)),
                signed_log_bucket::<0>(plane),
            ]),
            hash([
                3,
                scale,
                signed_log_bucket::<0>(off(NORTH_EAST)),
                signed_log_bucket::<0>(off(FAR_WEST)),
                signed_log_bucket::<0>(off(FAR_NORTH)),
                log_bucket::<0>(expected),
            ]),
            hash([4, scale, (floor >> shift) as u32]),
            hash([
                5,
                scale,
                signed_log_bucket::<1>(gradient(WEST)),
                signed_log_bucket::<1>(gradient(NORTH)),
                fraction,
            ]),
        ];
        (expected, contexts)
    }

    /// Codes whether `offset` is positive, then its magnitude as a unary quotient and a `shift`-bit
    /// remainder.
    #[inline(always)]
    fn code_offset<C: Coder>(
        &mut self,
        coder: &mut C,
        (rows, sets): ([usize; CONTEXTS], usize),
        shift: u32,
        offset: i64,
    ) -> i64 {
        let mut decide = |coder: &mut C, node: usize, bit: bool| {
            self.mixer.code(coder, rows.map_inline(|row| row + node), sets + node, bit)
        };
        let is_above = decide(coder, SIGN_NODE, offset > 0);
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
            coded += code_escape(coder, (distance >> shift).saturating_sub(MAX_STEPS));
        }
        if let Some(rest) = shift.checked_sub(1) {
            coded = coded << 1 | u64::from(decide(coder, REMAINDER_NODE, distance >> rest & 1 == 1));
            coded = coded << rest | coder.code_raw(distance, rest);
        }
        // Only a damaged code exceeds 32 bits.
        let coded = coded.min(u32::MAX.into()) as i64;
        if is_above { coded + 1 } else { -coded }
    }
}

/// An Elias gamma escape in raw bits: the number of bits after the leading 1 of `value` + 1, then those bits.
#[cold]
fn code_escape(coder: &mut impl Coder, value: u64) -> u64 {
    const WIDTH_BITS: u32 = 5;
    let width = coder.code_raw((value + 1).ilog2().into(), WIDTH_BITS) as u32;
    (1 << width | coder.code_raw(value + 1, width)) - 1
}
