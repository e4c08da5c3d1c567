//! The model for sites that repeat another exactly, which no prediction of a float would hit: missing data, flat
//! regions and copied rows.

use qc_ac::Counter;
use qc_ac::memory::zeroed;

use super::keys::halves;
use super::predictor::Geometry;
use crate::Error;
use crate::practical::coder::Coder;
use crate::practical::hashing::{hash, table_index};
use crate::practical::inline::MapInline;
use crate::practical::mixer::Mixer;
use crate::practical::neighbours::{
    BELOW, EARLIER, FAR_NORTH, FAR_WEST, NORTH, NORTH_EAST, NORTH_WEST, STEPS, WEST,
};
use crate::practical::params::Params;
use crate::shape::AXES;

/// The neighbours whose equality with a candidate is its context. The first few are candidates themselves.
const NEAR: [usize; 10] =
    [WEST, NORTH, BELOW, NORTH_EAST, NORTH_WEST, EARLIER, FAR_WEST, FAR_NORTH, BELOW + 3, BELOW + 4];
const NEAR_CANDIDATES: usize = 6;

/// The fill value, those neighbours, and the match's next site.
pub(super) const CANDIDATES: usize = NEAR_CANDIDATES + 2;
const FILL: usize = 0;
const MATCH: usize = CANDIDATES - 1;

/// A set of candidates, with a bit for each.
pub(super) type Enabled = u8;

/// A candidate is worth testing if it is the first to be right at one site in this many.
const SITES_PER_HIT: usize = 400;

const CONTEXTS: usize = 3;

/// Finds what followed the previous site's key when that last occurred.
struct Matcher {
    /// The site after the last occurrence of each hashed key.
    successors: Vec<u32>,
    /// The site that the current one is expected to equal.
    source: usize,
}

impl Matcher {
    fn new(params: &Params, sites: usize) -> Result<Self, Error> {
        Ok(Self { successors: zeroed(params.table_len(sites))?, source: 0 })
    }

    #[inline(always)]
    fn learn(&mut self, keys: &[i64], index: usize, key: i64) {
        let slot = table_index(hash(halves(key)), self.successors.len());
        let successor = std::mem::replace(&mut self.successors[slot], index as u32 + 1);
        let continues = self.source < index && keys[self.source] == key;
        self.source = if continues { self.source + 1 } else { successor as usize };
    }
}

/// The keys that a site may repeat.
struct Candidates {
    fill: i64,
    /// Neighbours are taken at fixed distances, so at an edge they are sites from the far side.
    distances: [usize; NEAR.len()],
    matcher: Option<Matcher>,
}

impl Candidates {
    fn new(geometry: &Geometry, fill: Option<i64>, matcher: Option<Matcher>) -> Self {
        let distances = NEAR.map(|near| geometry.distances[near]);
        // A neighbour on an axis that the array lacks becomes the west one.
        let lacks_axis =
            |near: usize| (0..AXES).any(|axis| STEPS[near][axis] != 0 && geometry.shape.sides[axis] == 1);
        let distances = std::array::from_fn(|at| if lacks_axis(NEAR[at]) { 1 } else { distances[at].max(1) });
        Self { fill: fill.unwrap_or(0), distances, matcher }
    }

    /// The keys of [`NEAR`], and the candidates. Before the start of the array, all keys are the fill value.
    #[inline(always)]
    fn at(&self, keys: &[i64], index: usize) -> ([i64; NEAR.len()], [i64; CANDIDATES]) {
        let key = |site: usize| keys[..index].get(site).copied().unwrap_or(self.fill);
        let near = self.distances.map_inline(|distance| key(index.wrapping_sub(distance)));
        let mut candidates = [self.fill; CANDIDATES];
        candidates[FILL + 1..MATCH].copy_from_slice(&near[..NEAR_CANDIDATES]);
        candidates[MATCH] = key(self.matcher.as_ref().map_or(0, |matcher| matcher.source));
        (near, candidates)
    }
}

/// The candidates that are worth testing in an array.
pub(super) fn choose(
    params: &Params,
    geometry: &Geometry,
    keys: &[i64],
    fill: Option<i64>,
) -> Result<Enabled, Error> {
    let mut candidates = Candidates::new(geometry, fill, Some(Matcher::new(params, keys.len())?));
    let mut hits = [0; CANDIDATES];
    for (index, &key) in keys.iter().enumerate() {
        if let Some(rank) = candidates.at(keys, index).1.iter().position(|&candidate| candidate == key) {
            hits[rank] += 1;
        }
        candidates.matcher.iter_mut().for_each(|matcher| matcher.learn(keys, index, key));
    }
    let sites = keys.len() - hits[FILL];
    let is_useful =
        |rank: usize| if rank == FILL { fill.is_some() } else { hits[rank] * SITES_PER_HIT > sites };
    Ok((0..CANDIDATES).filter(|&rank| is_useful(rank)).fold(0, |enabled, rank| enabled | 1 << rank))
}

pub(super) struct RepeatModel {
    enabled: Enabled,
    candidates: Candidates,
    /// Whether a site whose neighbours are all equal is equal to them.
    flat: Counter,
    mixer: Mixer<CONTEXTS>,
    /// For each site, one more than the rank of the candidate that it was, or 0.
    outcomes: Vec<u8>,
}

impl RepeatModel {
    pub(super) fn new(
        params: &Params,
        geometry: &Geometry,
        fill: Option<i64>,
        enabled: Enabled,
    ) -> Result<Self, Error> {
        let sites = geometry.shape.sites();
        let matcher = (enabled >> MATCH & 1 == 1).then(|| Matcher::new(params, sites)).transpose()?;
        Ok(Self {
            enabled,
            candidates: Candidates::new(geometry, fill, matcher),
            flat: Counter::default(),
            mixer: Mixer::new(params, sites, CANDIDATES)?,
            outcomes: zeroed(sites)?,
        })
    }

    /// Tests each distinct candidate until one is the site's key. Returns `None` if none is.
    #[inline(always)]
    pub(super) fn code(&mut self, coder: &mut impl Coder, keys: &[i64], index: usize) -> Option<i64> {
        let (near, candidates) = self.candidates.at(keys, index);
        let earlier = |at: usize| {
            index.checked_sub(self.candidates.distances[at]).map_or(0, |site| self.outcomes[site])
        };
        let outcomes = [earlier(0), earlier(1), earlier(2), earlier(3)];
        let [west, north, _, _, north_west, _, far_west, ..] = near;
        let is_flat = near.iter().all(|&key| key == west);
        if is_flat && coder.code_under(&mut self.flat, keys[index] == west) {
            self.outcomes[index] = outcomes[0];
            return Some(west);
        }
        let is_enabled = |rank: &usize| self.enabled >> rank & 1 == 1;
        for rank in (0..CANDIDATES).filter(is_enabled) {
            let candidate = candidates[rank];
            let is_tested = (0..rank).filter(is_enabled).any(|before| candidates[before] == candidate);
            if is_tested || (is_flat && candidate == west) {
                continue;
            }
            let equal = (0..).zip(near).fold(0, |mask, (bit, key)| mask | u32::from(key == candidate) << bit);
            let is_match = u32::from(candidate == candidates[MATCH]);
            let pairs = u32::from(west == north_west)
                | u32::from(north == north_west) << 1
                | u32::from(west == far_west) << 2;
            let contexts = [
                hash([0, rank as u32, equal, is_match]),
                hash([1, rank as u32, u32::from_le_bytes(outcomes), is_match]),
                hash([2, rank as u32, equal % (1 << NEAR_CANDIDATES), pairs, outcomes[0].into()]),
            ];
            let indices = contexts.map_inline(|context| table_index(context, self.mixer.counters.len()));
            if self.mixer.code(coder, indices, rank, keys[index] == candidate) {
                self.outcomes[index] = rank as u8 + 1;
                return Some(candidate);
            }
        }
        None
    }

    /// Records the key of the site at `index`, whichever model coded it.
    #[inline(always)]
    pub(super) fn learn(&mut self, keys: &[i64], index: usize) {
        self.candidates.matcher.iter_mut().for_each(|matcher| matcher.learn(keys, index, keys[index]));
    }
}
