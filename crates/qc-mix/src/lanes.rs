//! A stream is cut into lanes, each with its own coder. They take steps in turn over shared tables,
//! so that one lane's memory arrives while the others work.

use std::ops::Range;

use qc_ac::WideEncoder;

use crate::Error;

pub(crate) const MAX_LANES: usize = 8;
pub(crate) const POSITION_BITS: u32 = 30;

/// Every lane but the last is this much short of an equal share. In a text that repeats, equal
/// lanes would meet the same words at the same moment, and none could copy from another.
const STAGGER: usize = 61;

const LENGTH_BYTES: usize = size_of::<u32>();

/// The symbols that each lane has produced so far.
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
    pub(crate) fn nothing(mut lanes: impl Iterator<Item = Range<usize>>) -> Self {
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

/// The lanes' bytes one after another, each but the last behind its length.
pub(crate) fn join(encoders: impl ExactSizeIterator<Item = WideEncoder>) -> Vec<u8> {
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
            .ok_or(Error::Malformed("lanes"))?;
        separated.push(lane);
    }
    separated.push(joined);
    Ok(separated)
}
