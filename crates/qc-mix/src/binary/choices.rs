//! Which sets of weights a decision uses: one from each family.

use super::{FEW_CONTEXTS, MAX_CONTEXTS, SLOT_DEPTH};

pub(super) const NODE_SETS: usize = 1 << 12;

/// Nodes too rare for a set of their own share one for each of this many depths.
const DEPTHS: usize = 32;

const PLACES: usize = 1 << SLOT_DEPTH;
const SHAPES: usize = 1 << u8::BITS;

/// Common symbols are told apart modulo this prime.
const COMMON_SYMBOLS: usize = 2039;

/// Degrees of trust in a match.
const GRADES: usize = 18;

const FAMILIES: [usize; 5] =
    [NODE_SETS, (1 + COMMON_SYMBOLS) * PLACES, 1 << MAX_CONTEXTS, SHAPES * PLACES, 2 * GRADES * GRADES];

/// Few contexts are chosen for speed, so they use only the families that cost least for what they give.
const FEW_FAMILIES: usize = 3;

pub(super) const ALL_SETS: usize = 1 << 15;
const _: () = assert!(FAMILIES[0] + FAMILIES[1] + FAMILIES[2] + FAMILIES[3] + FAMILIES[4] <= ALL_SETS);

/// Where a lane stands.
#[derive(Clone, Copy, Default)]
pub(super) struct Standpoint {
    pub(super) node: usize,
    /// How many slots of this symbol are behind.
    pub(super) tier: usize,
    /// Of the last symbol.
    pub(super) shape: u8,
    /// The [`common_number`] of the last symbol.
    pub(super) common: usize,
}

/// Picks the sets of a common symbol, or those that all the rare ones share.
#[inline(always)]
pub(super) fn common_number(symbol: Option<u32>) -> usize {
    symbol.map_or(0, |symbol| 1 + symbol as usize % COMMON_SYMBOLS)
}

/// Where each chosen set is.
#[derive(Clone, Copy)]
pub(super) struct Chosen([usize; FAMILIES.len()]);

impl Chosen {
    #[inline(always)]
    pub(super) fn sets<const CONTEXTS: usize>(self) -> impl Iterator<Item = usize> {
        let families = if CONTEXTS == FEW_CONTEXTS { FEW_FAMILIES } else { FAMILIES.len() };
        (0..families).map(move |family| self.0[family] % ALL_SETS)
    }
}

impl Standpoint {
    /// `place` is the node's in its slot, `hits` has a bit for each context, and `matches` are their states.
    #[inline(always)]
    pub(super) fn choose(self, place: usize, hits: usize, [short, long]: [u8; 2]) -> Chosen {
        const OWN_SETS: usize = NODE_SETS - DEPTHS;
        let depth = (SLOT_DEPTH * self.tier + place.ilog2() as usize).min(DEPTHS - 1);
        let top_place = if self.tier == 0 { place } else { 0 };
        let grade = |state: u8| usize::from(state >> 4) + usize::from(state > 0) + usize::from(state >= 8);
        let choices = [
            if self.node < OWN_SETS { self.node } else { OWN_SETS + depth },
            self.common * PLACES + top_place,
            hits,
            usize::from(self.shape) * PLACES + top_place,
            2 * (grade(short) * GRADES + grade(long)) + usize::from((short ^ long) & 1),
        ];
        Chosen(std::array::from_fn(|family| FAMILIES[..family].iter().sum::<usize>() + choices[family]))
    }
}
