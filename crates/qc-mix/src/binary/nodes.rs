//! The binary tree, laid out for stepping through.

use qc_ac::log2;

use super::LOGIT_BITS;
use crate::tree::{Link, Tree};
use crate::{Error, SymbolInfo};

/// No node is surer than this, in bits, from its weights alone.
const MAX_LOGIT: i32 = 12 << LOGIT_BITS;

#[repr(align(32))]
pub(super) struct Node {
    pub(super) children: [Link; 2],
    /// The leaves are ranked from left to right, and this is the first on the right.
    pub(super) middle: u32,
    /// Less those of the symbols that are used up.
    weights: [u32; 2],
    /// When each child was last taken.
    taken: [u32; 2],
    pub(super) logit: i16,
    /// For each child, 1 + log₂ of the symbols between its uses if they were spread evenly.
    rarities: [u8; 2],
}

/// The nodes, root first, and the rank of each symbol.
pub(super) fn build(alphabet: &[SymbolInfo]) -> Result<(Vec<Node>, Vec<u32>), Error> {
    let tree = Tree::new(alphabet, 2)?;
    let whole: u64 = tree.nodes().next().map_or(1, crate::tree::total);
    let shift = whole.ilog2().saturating_sub(u32::BITS - 2);
    let node = |branches: &[crate::tree::Branch]| {
        // An alphabet of one symbol has it on both sides.
        let branches = [branches[0], branches[branches.len() - 1]];
        let mut node = Node {
            children: branches.map(|branch| branch.link),
            middle: 0,
            weights: branches.map(|branch| (branch.weight >> shift) as u32),
            taken: [1 << 31; 2],
            logit: 0,
            rarities: branches.map(|branch| (2 * whole / branch.weight).ilog2() as u8),
        };
        node.weigh();
        node
    };
    let mut nodes: Vec<Node> = tree.nodes().map(node).collect();
    let ranks = rank(&mut nodes, alphabet.len());
    Ok((nodes, ranks))
}

/// Sets every node's middle.
fn rank(nodes: &mut [Node], symbols: usize) -> Vec<u32> {
    let (mut ranks, mut next) = (vec![0; symbols], 0);
    let (mut link, mut right_turns) = (Link::default(), Vec::new());
    loop {
        match link.symbol() {
            None => {
                right_turns.push(link.node());
                link = nodes[link.node()].children[0];
            }
            Some(symbol) => {
                (ranks[symbol as usize], next) = (next, next + 1);
                let Some(node) = right_turns.pop() else { return ranks };
                (nodes[node].middle, link) = (next, nodes[node].children[1]);
            }
        }
    }
}

/// Takes the weight of a symbol that will not come again off the nodes above it.
pub(super) fn use_up(nodes: &mut [Node], rank: u32) {
    const SINGLE_WEIGHT: u32 = 2;
    let mut link = Link::default();
    while link.symbol().is_none() {
        let node = &mut nodes[link.node()];
        let side = usize::from(rank >= node.middle);
        node.weights[side] = node.weights[side].saturating_sub(SINGLE_WEIGHT);
        // The heavy would hardly change.
        if node.weights[side] < 1 << 8 {
            node.weigh();
        }
        link = node.children[side];
    }
}

impl Node {
    fn weigh(&mut self) {
        let [left, right] = self.weights.map(|weight| log2::<LOGIT_BITS>((u64::from(weight) << 16).max(1)));
        self.logit = (right - left).clamp(-MAX_LOGIT, MAX_LOGIT) as i16;
    }

    /// How long ago each child was taken, against what its weight would suggest: four bits each.
    #[inline(always)]
    pub(super) fn recency(&self, now: u32) -> u8 {
        const ON_TIME: u32 = 12;
        let lateness = |side: usize| {
            let age_bits = (now.wrapping_sub(self.taken[side]) | 1).ilog2();
            (age_bits + ON_TIME).saturating_sub(self.rarities[side].into()).min(15) as u8
        };
        lateness(0) << 4 | lateness(1)
    }

    #[inline(always)]
    pub(super) fn take(&mut self, bit: bool, now: u32) -> Link {
        self.taken[usize::from(bit)] = now;
        self.children[usize::from(bit)]
    }
}
