//! A value as a label: which of its neighbours' values it is, or of those that followed the same neighbours before.

use super::Params;
use super::coder::Coder;
use super::counter::{hash, place};
use super::mixer::Mixer;
use super::neighbours::{
    BELOW, EARLIER, FAR_BELOW, FAR_NORTH, FAR_WEST, NEIGHBOURS, NORTH, NORTH_EAST, NORTH_WEST, Site, WEST,
};
use super::planes::MAX_CHANNELS;
use crate::Error;
use crate::error::zeroed;

const CONTEXTS: usize = 8;
const GUESSES: usize = 3;
const CANDIDATES: usize = 12;

/// Mixer weights are chosen by the channel, the candidate, and whether the widest context has been seen.
const SETS: usize = MAX_CHANNELS * CANDIDATES * FAMILIARITIES;
const FAMILIARITIES: usize = 3;

pub(super) struct Discrete {
    mixer: Mixer<CONTEXTS>,
    /// The value that last came in each hashed neighbourhood.
    guesses: Vec<u32>,
    places: [usize; GUESSES],
    is_bilevel: bool,
}

/// What is the same for all of a site's candidates.
struct Surroundings<'site> {
    near: &'site [u32; NEIGHBOURS],
    channel: u32,
    neighbourhoods: [u32; GUESSES],
    guesses: [u32; GUESSES],
    /// Where the planes before have edges.
    edges: u32,
}

#[inline(always)]
fn equalities(values: &[u32], value: u32) -> u32 {
    (0..).zip(values).fold(0, |mask, (bit, &other)| mask | u32::from(other == value) << bit)
}

impl Discrete {
    pub(super) fn new(params: &Params, sites: usize, greatest: u32) -> Result<Self, Error> {
        Ok(Self {
            mixer: Mixer::new(params, sites, SETS)?,
            guesses: zeroed(params.table_len(sites) / 2)?,
            places: [0; GUESSES],
            is_bilevel: greatest <= 1,
        })
    }

    /// Offers each distinct candidate in turn, and returns the one that is `value`.
    pub(super) fn code(
        &mut self,
        coder: &mut impl Coder,
        site: Site<'_>,
        near: &[u32; NEIGHBOURS],
        is_west_refused: bool,
        value: u32,
    ) -> Option<u32> {
        let around = self.survey(site, near);
        if self.is_bilevel {
            let is_west = !is_west_refused && self.offer(coder, &around, 0, near[WEST], value);
            return Some(near[WEST] ^ u32::from(!is_west));
        }
        let [widest, middle, narrowest] = around.guesses;
        let [west, north, below, north_east, north_west, below_east, below_south, earlier, far_west] =
            [WEST, NORTH, BELOW, NORTH_EAST, NORTH_WEST, BELOW + 3, BELOW + 4, EARLIER, FAR_WEST]
                .map(|at| near[at]);
        let candidates: [u32; CANDIDATES] = [
            west,
            north,
            widest,
            middle,
            below,
            north_east,
            narrowest,
            north_west,
            below_east,
            below_south,
            earlier,
            far_west,
        ];
        let fresh = (usize::from(is_west_refused)..CANDIDATES)
            .filter(|&rank| !candidates[..rank].contains(&candidates[rank]));
        fresh
            .into_iter()
            .find(|&rank| self.offer(coder, &around, rank, candidates[rank], value))
            .map(|rank| candidates[rank])
    }

    /// Takes the value of the site last offered, however it was coded.
    pub(super) fn learn(&mut self, value: u32) {
        self.places.into_iter().for_each(|place| self.guesses[place] = value);
    }

    #[inline(always)]
    fn survey<'site>(&mut self, site: Site<'_>, near: &'site [u32; NEIGHBOURS]) -> Surroundings<'site> {
        let channel = site.channel as u32;
        let narrowest = hash([channel, near[BELOW], near[FAR_BELOW]]);
        let middle = hash([narrowest, near[WEST], near[NORTH]]);
        let widest =
            near[NORTH_WEST..FAR_NORTH + 5].chunks(2).fold(middle, |sum, pair| hash([sum, pair[0], pair[1]]));
        let neighbourhoods = [widest, middle, narrowest];
        self.places = neighbourhoods.map(|context| place(context, self.guesses.len()));
        let edges = |plane: usize, count: usize| equalities(&near[plane + 1..][..count], near[plane]);
        Surroundings {
            near,
            channel,
            neighbourhoods,
            guesses: self.places.map(|place| self.guesses[place]),
            edges: edges(BELOW, 2) | edges(FAR_BELOW, 2) << 2 | edges(EARLIER, 2) << 4,
        }
    }

    #[inline(always)]
    fn offer(
        &mut self,
        coder: &mut impl Coder,
        around: &Surroundings<'_>,
        rank: usize,
        candidate: u32,
        value: u32,
    ) -> bool {
        let (beside, before) =
            (equalities(&around.near[..BELOW], candidate), equalities(&around.near[BELOW..], candidate));
        let guessed = if self.is_bilevel { candidate } else { equalities(&around.guesses, candidate) };
        let [widest, middle, narrowest] = around.neighbourhoods;
        let nearest = |mask: u32, count: u32| mask & ((1 << count) - 1);
        let situation = hash([around.channel, rank as u32]);
        let contexts = [
            [beside, guessed, nearest(before, 1)],
            [nearest(beside, 4), guessed, nearest(before, 1) | around.edges << 1],
            [nearest(beside, 10), nearest(before, 5), around.edges],
            [nearest(beside, 6), before, guessed],
            [nearest(beside, 16), guessed, around.edges],
            [candidate, widest, 0],
            [candidate, middle, 0],
            [candidate, narrowest, nearest(beside, 4)],
        ];
        let len = self.mixer.counters.len();
        let places: [usize; CONTEXTS] = std::array::from_fn(|at| {
            let [first, second, third] = contexts[at];
            place(hash([situation.wrapping_add(at as u32), first, second, third]), len)
        });
        let familiarity = match self.mixer.counters[places[if self.is_bilevel { 0 } else { 5 }]].count() {
            0 => 0,
            1..4 => 1,
            _ => 2,
        };
        let set = (around.channel as usize * CANDIDATES + rank) * FAMILIARITIES + familiarity;
        self.mixer.code(coder, places, set, value == candidate)
    }
}
