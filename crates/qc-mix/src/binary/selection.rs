//! Selects the mixer's weight sets for a decision, one from each family. Each family is indexed by a
//! different small context, so the weights can specialise.

use super::constants::{FEW_CONTEXTS, MAX_CONTEXTS, SLOT_DEPTH};

pub(super) const NODE_SETS: usize = 1 << 12;

/// Nodes too rare for their own set share one set per depth, up to this many depths.
const DEPTHS: usize = 32;

const SLOT_NODES: usize = 1 << SLOT_DEPTH;
const SHAPES: usize = 1 << u8::BITS;

/// A common symbol selects a set by its number modulo this prime.
const COMMON_SYMBOLS: usize = 2039;

/// The number of buckets into which a match's state is quantised.
const MATCH_BUCKETS: usize = 18;

/// The number of sets in each family.
const FAMILIES: [usize; 5] = [
    NODE_SETS,
    (1 + COMMON_SYMBOLS) * SLOT_NODES,
    1 << MAX_CONTEXTS,
    SHAPES * SLOT_NODES,
    2 * MATCH_BUCKETS * MATCH_BUCKETS,
];

/// The fast configuration, [`FEW_CONTEXTS`], uses only this many families: those that gain most for their
/// time.
const FEW_FAMILIES: usize = 3;

pub(super) const ALL_SETS: usize = 1 << 15;
const _: () = assert!(FAMILIES[0] + FAMILIES[1] + FAMILIES[2] + FAMILIES[3] + FAMILIES[4] <= ALL_SETS);

/// A lane's position in the tree, and the facts about its last symbol that select weights.
#[derive(Clone, Copy, Default)]
pub(super) struct Cursor {
    pub(super) node: usize,
    /// How many slots the current symbol has already used.
    pub(super) slot_number: usize,
    /// The shape of the last symbol.
    pub(super) shape: u8,
    /// The [`common_number`] of the last symbol.
    pub(super) common: usize,
}

/// The index of a common symbol's sets, or 0 for `None`, which all rare symbols share.
#[inline(always)]
pub(super) fn common_number(symbol: Option<u32>) -> usize {
    symbol.map_or(0, |symbol| 1 + symbol as usize % COMMON_SYMBOLS)
}

/// The index of the selected set of each family.
#[derive(Clone, Copy)]
pub(super) struct SelectedSets([usize; FAMILIES.len()]);

impl SelectedSets {
    #[inline(always)]
    pub(super) fn sets<const CONTEXTS: usize>(self) -> impl Iterator<Item = usize> {
        let families = if CONTEXTS == FEW_CONTEXTS { FEW_FAMILIES } else { FAMILIES.len() };
        (0..families).map(move |family| self.0[family] % ALL_SETS)
    }
}

impl Cursor {
    /// `slot_node` is the node's number within its slot, and `hits` has a bit for each context whose slot was
    /// found. The last argument holds the states of the two match models.
    #[inline(always)]
    pub(super) fn select_sets(self, slot_node: usize, hits: usize, [short, long]: [u8; 2]) -> SelectedSets {
        const OWN_SETS: usize = NODE_SETS - DEPTHS;
        let depth = (SLOT_DEPTH * self.slot_number + slot_node.ilog2() as usize).min(DEPTHS - 1);
        let top_node = if self.slot_number == 0 { slot_node } else { 0 };
        let bucket = |state: u8| usize::from(state >> 4) + usize::from(state > 0) + usize::from(state >= 8);
        let indices = [
            if self.node < OWN_SETS { self.node } else { OWN_SETS + depth },
            self.common * SLOT_NODES + top_node,
            hits,
            usize::from(self.shape) * SLOT_NODES + top_node,
            2 * (bucket(short) * MATCH_BUCKETS + bucket(long)) + usize::from((short ^ long) & 1),
        ];
        SelectedSets(std::array::from_fn(|family| FAMILIES[..family].iter().sum::<usize>() + indices[family]))
    }
}
