//! The model for label data, such as masks and charts, where values repeat exactly. It tests candidates in
//! order: the neighbours' values, and the values last seen in the same neighbourhood.

use qc_ac::memory::zeroed;

use super::coder::Coder;
use super::hashing::{hash, table_index};
use super::inline::MapInline;
use super::mixer::Mixer;
use super::neighbours::{
    BELOW, EARLIER, FAR_BELOW, FAR_NORTH, FAR_WEST, NEIGHBOURS, NORTH, NORTH_EAST, NORTH_WEST, Site, WEST,
};
use super::params::Params;
use super::planes::MAX_CHANNELS;
use crate::Error;

const CONTEXTS: usize = 8;
const PREDICTIONS: usize = 3;
const CANDIDATES: usize = 12;

/// Mixer weights are selected by the channel, the candidate's rank, and how often the largest context has
/// occurred.
const SETS: usize = MAX_CHANNELS * CANDIDATES * COUNT_BUCKETS;
const COUNT_BUCKETS: usize = 3;

pub(super) struct LabelModel {
    mixer: Mixer<CONTEXTS>,
    /// The value last seen in each hashed neighbourhood.
    predictions: Vec<u32>,
    indices: [usize; PREDICTIONS],
    is_bilevel: bool,
}

/// The context that all candidates of a site share.
struct SiteContext<'site> {
    near: &'site [u32; NEIGHBOURS],
    channel: u32,
    neighbourhoods: [u32; PREDICTIONS],
    predictions: [u32; PREDICTIONS],
    /// Equality flags that locate edges in the previous planes.
    edges: u32,
}

/// A bit for each of `values` that equals `value`.
#[inline(always)]
fn equalities(values: &[u32], value: u32) -> u32 {
    (0..).zip(values).fold(0, |mask, (bit, &other)| mask | u32::from(other == value) << bit)
}

impl LabelModel {
    pub(super) fn new(params: &Params, sites: usize, max_value: u32) -> Result<Self, Error> {
        Ok(Self {
            mixer: Mixer::new(params, sites, SETS)?,
            predictions: zeroed(params.table_len(sites) / 2)?,
            indices: [0; PREDICTIONS],
            is_bilevel: max_value <= 1,
        })
    }

    /// Codes one yes-or-no decision for each distinct candidate until one equals `value`. Returns `None` if
    /// none does.
    pub(super) fn code(
        &mut self,
        coder: &mut impl Coder,
        site: Site<'_>,
        near: &[u32; NEIGHBOURS],
        is_west_excluded: bool,
        value: u32,
    ) -> Option<u32> {
        let site_context = self.site_context(site, near);
        if self.is_bilevel {
            let is_west =
                !is_west_excluded && self.code_candidate(coder, &site_context, 0, near[WEST], value);
            return Some(near[WEST] ^ u32::from(!is_west));
        }
        let [large, medium, small] = site_context.predictions;
        let [west, north, below, north_east, north_west, below_east, below_south, earlier, far_west] =
            [WEST, NORTH, BELOW, NORTH_EAST, NORTH_WEST, BELOW + 3, BELOW + 4, EARLIER, FAR_WEST]
                .map_inline(|at| near[at]);
        let candidates: [u32; CANDIDATES] = [
            west,
            north,
            large,
            medium,
            below,
            north_east,
            small,
            north_west,
            below_east,
            below_south,
            earlier,
            far_west,
        ];
        let distinct = (usize::from(is_west_excluded)..CANDIDATES)
            .filter(|&rank| !candidates[..rank].contains(&candidates[rank]));
        distinct
            .into_iter()
            .find(|&rank| self.code_candidate(coder, &site_context, rank, candidates[rank], value))
            .map(|rank| candidates[rank])
    }

    /// Records the value of the site last passed to [`code`](Self::code), whichever model coded it.
    pub(super) fn learn(&mut self, value: u32) {
        self.indices.into_iter().for_each(|index| self.predictions[index] = value);
    }

    #[inline(always)]
    fn site_context<'site>(&mut self, site: Site<'_>, near: &'site [u32; NEIGHBOURS]) -> SiteContext<'site> {
        let channel = site.channel as u32;
        let small = hash([channel, near[BELOW], near[FAR_BELOW]]);
        let medium = hash([small, near[WEST], near[NORTH]]);
        let large =
            near[NORTH_WEST..FAR_NORTH + 5].chunks(2).fold(medium, |sum, pair| hash([sum, pair[0], pair[1]]));
        let neighbourhoods = [large, medium, small];
        self.indices = neighbourhoods.map_inline(|context| table_index(context, self.predictions.len()));
        let edges = |plane: usize, count: usize| equalities(&near[plane + 1..][..count], near[plane]);
        SiteContext {
            near,
            channel,
            neighbourhoods,
            predictions: self.indices.map_inline(|index| self.predictions[index]),
            edges: edges(BELOW, 2) | edges(FAR_BELOW, 2) << 2 | edges(EARLIER, 2) << 4,
        }
    }

    #[inline(always)]
    fn code_candidate(
        &mut self,
        coder: &mut impl Coder,
        site_context: &SiteContext<'_>,
        rank: usize,
        candidate: u32,
        value: u32,
    ) -> bool {
        let (beside, before) = (
            equalities(&site_context.near[..BELOW], candidate),
            equalities(&site_context.near[BELOW..], candidate),
        );
        let predicted =
            if self.is_bilevel { candidate } else { equalities(&site_context.predictions, candidate) };
        let [large, medium, small] = site_context.neighbourhoods;
        let nearest = |mask: u32, count: u32| mask & ((1 << count) - 1);
        let situation = hash([site_context.channel, rank as u32]);
        let contexts = [
            [beside, predicted, nearest(before, 1)],
            [nearest(beside, 4), predicted, nearest(before, 1) | site_context.edges << 1],
            [nearest(beside, 10), nearest(before, 5), site_context.edges],
            [nearest(beside, 6), before, predicted],
            [nearest(beside, 16), predicted, site_context.edges],
            [candidate, large, 0],
            [candidate, medium, 0],
            [candidate, small, nearest(beside, 4)],
        ];
        let len = self.mixer.counters.len();
        let indices: [usize; CONTEXTS] = std::array::from_fn(|at| {
            let [first, second, third] = contexts[at];
            table_index(hash([situation.wrapping_add(at as u32), first, second, third]), len)
        });
        let count_bucket = match self.mixer.counters[indices[if self.is_bilevel { 0 } else { 5 }]].count() {
            0 => 0,
            1..4 => 1,
            _ => 2,
        };
        let set = (site_context.channel as usize * CANDIDATES + rank) * COUNT_BUCKETS + count_bucket;
        self.mixer.code(coder, indices, set, value == candidate)
    }
}
