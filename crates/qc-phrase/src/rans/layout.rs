//! The values that the table coder is given, and their contexts. This is part of the format.

use qc_ac::{Family, TableContext};
use qc_codebook::lz::{Distance, RECENT_DISTANCES};

/// The classes are cut into this many lanes, which are decoded side by side.
pub(crate) const LANES: usize = 4;

/// The places of this many items are sent before the copies among them, so that reading places
/// takes no branch.
pub(crate) const BATCH: usize = 1024;

/// Numbers up to 2^30 fall in this many buckets.
pub(crate) const BUCKETS: u16 = 30 << BUCKET_BITS;

/// Each power of two is cut into `2^BUCKET_BITS` buckets.
const BUCKET_BITS: u32 = 2;

pub(crate) const DISTANCE_CODES: u16 = RECENT_DISTANCES as u16 + BUCKETS;

/// The number of contexts for a distance. The context is the bit length of the run of literals before it, capped.
pub(crate) const RUNS: usize = 6;

/// The shortest run in the last of those contexts.
pub(crate) const LONG_RUN: usize = 1 << (RUNS - 2);

const LENGTH_CONTEXTS: usize = RECENT_DISTANCES + (BUCKETS >> (BUCKET_BITS + 1)) as usize;

const CLASSES: u8 = 0;
const DISTANCES: u8 = 1;
const LENGTHS: u8 = 2;

pub(crate) const fn families(classes: usize) -> [Family; 3] {
    [
        Family::new(256, classes as u16),
        Family::new(RUNS, DISTANCE_CODES),
        Family::new(LENGTH_CONTEXTS, BUCKETS),
    ]
}

#[inline(always)]
pub(crate) fn class(context: u8) -> TableContext {
    TableContext::new(CLASSES, context)
}

#[inline(always)]
pub(crate) fn run(literals: u32) -> usize {
    ((u32::BITS - literals.leading_zeros()) as usize).min(RUNS - 1)
}

#[inline(always)]
pub(crate) fn distance(literals: u32) -> TableContext {
    TableContext::new(DISTANCES, run(literals) as u8)
}

/// The context of a copy's length. Each recent distance has one context, and new distances have one for every
/// two powers of two.
#[inline(always)]
pub(crate) fn length(distance_code: u16) -> TableContext {
    let bucket = distance_code.saturating_sub(RECENT_DISTANCES as u16);
    TableContext::new(LENGTHS, (distance_code - bucket + (bucket >> (BUCKET_BITS + 1))) as u8)
}

/// A number of 1 or more as a coded value, and the plain bits that place it in its bucket.
#[derive(Clone, Copy)]
pub(crate) struct Bucketed {
    pub(crate) code: u16,
    pub(crate) offset: u32,
    pub(crate) bits: u32,
}

impl Bucketed {
    #[inline(always)]
    pub(crate) fn new(number: u32) -> Self {
        let bits = (number | 1 << BUCKET_BITS).ilog2() - BUCKET_BITS;
        Self {
            code: ((bits << BUCKET_BITS) + (number >> bits) - 1) as u16,
            offset: number & ((1 << bits) - 1),
            bits,
        }
    }

    #[inline(always)]
    pub(crate) fn of_distance(distance: Distance) -> Self {
        match distance {
            Distance::Recent(rank) => Self { code: rank as u16, offset: 0, bits: 0 },
            Distance::New(distance) => {
                let bucketed = Self::new(distance);
                Self { code: RECENT_DISTANCES as u16 + bucketed.code, ..bucketed }
            }
        }
    }

    /// The least number of a bucket, and the number of plain bits.
    #[inline(always)]
    pub(crate) fn bounds(code: u16) -> (u32, u32) {
        let place = u32::from(code) + 1;
        let bits = (place >> BUCKET_BITS).saturating_sub(1);
        ((place - (bits << BUCKET_BITS)) << bits, bits)
    }
}
