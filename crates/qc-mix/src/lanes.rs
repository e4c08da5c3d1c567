//! Splits a stream into lanes, each with its own range coder. The lanes are interleaved over shared tables,
//! so that one lane's cache misses overlap with the others' work.

use std::ops::Range;

use qc_ac::RangeEncoder;

use crate::error::{Error, MALFORMED_LANES};

pub(crate) const MAX_LANES: usize = 8;
pub(crate) const POSITION_BITS: u32 = 30;

/// Every lane but the last is this many symbols shorter than an equal share. In periodic text, equal lanes
/// would reach the same words at the same time, and none could match against another.
const STAGGER: usize = 61;

const LENGTH_BYTES: usize = size_of::<u32>();

/// The range of positions that each lane has coded so far. Matches may only refer to these.
pub(crate) struct Produced([Range<usize>; MAX_LANES]);

/// Where each lane starts and ends.
pub(crate) fn split(symbols: usize, lanes: u8) -> Result<impl Iterator<Item = Range<usize>> + Clone, Error> {
    if symbols > 1 << POSITION_BITS {
        return Err(Error::TooLong(symbols));
    }
    let lanes = usize::from(lanes);
    let share = (symbols / lanes).saturating_sub(STAGGER);
    Ok((0..lanes).map(move |lane| lane * share..if lane + 1 == lanes { symbols } else { (lane + 1) * share }))
}

impl Produced {
    pub(crate) fn empty(mut lanes: impl Iterator<Item = Range<usize>>) -> Self {
        Self(std::array::from_fn(|_| lanes.next().map_or(0..0, |lane| lane.start..lane.start)))
    }

    #[inline(always)]
    pub(crate) fn of(&self, lane: usize) -> Range<usize> {
        self.0[lane % MAX_LANES].clone()
    }

    pub(crate) fn total(&self) -> usize {
        self.0.iter().map(Range::len).sum()
    }

    #[inline(always)]
    pub(crate) fn advance(&mut self, lane: usize) {
        self.0[lane % MAX_LANES].end += 1;
    }
}

/// Concatenates the lanes' bytes. Each lane but the last is prefixed with its length.
pub(crate) fn join(encoders: impl ExactSizeIterator<Item = RangeEncoder>) -> Vec<u8> {
    let mut joined = Vec::new();
    let lanes = encoders.len();
    for (lane, encoder) in encoders.enumerate() {
        let bytes = encoder.finish();
        if lane + 1 < lanes {
            joined.extend((bytes.len() as u32).to_le_bytes());
        }
        joined.extend(bytes);
    }
    joined
}

/// The inverse of [`join`].
pub(crate) fn separate(mut joined: &[u8], lanes: u8) -> Result<Vec<&[u8]>, Error> {
    let mut separated = Vec::new();
    for _ in 1..lanes {
        let lane;
        (lane, joined) = joined
            .split_first_chunk::<LENGTH_BYTES>()
            .and_then(|(len, rest)| rest.split_at_checked(u32::from_le_bytes(*len) as usize))
            .ok_or(MALFORMED_LANES)?;
        separated.push(lane);
    }
    separated.push(joined);
    Ok(separated)
}
