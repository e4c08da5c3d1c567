//! The binary tree in a cache-friendly layout, with each node's order-0 logit and recency beside its links.

use qc_ac::log2;

use super::clock::Clock;
use crate::bit::LOGIT_BITS;
use crate::tree::{Link, Tree};
use crate::{Error, SymbolInfo};

/// The limit on a node's order-0 logit.
const MAX_LOGIT: i32 = 12 << LOGIT_BITS;

#[repr(align(32))]
pub(super) struct Node {
    pub(super) children: [Link; 2],
    /// The rank of the first leaf in the right subtree. Leaves are ranked from left to right.
    pub(super) middle: u32,
    /// The children's weights, minus those of singletons that have already occurred.
    weights: [u32; 2],
    /// When each child was last taken, by a [`Clock`].
    last_taken: [u32; 2],
    pub(super) logit: i16,
    /// For each child, 1 + log₂ of the mean distance between its occurrences.
    log_gaps: [u8; 2],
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
            last_taken: [1 << 31; 2],
            logit: 0,
            log_gaps: branches.map(|branch| (2 * whole / branch.weight).ilog2() as u8),
        };
        node.update_logit();
        node
    };
    let mut nodes: Vec<Node> = tree.nodes().map(node).collect();
    let ranks = rank(&mut nodes, alphabet.len());
    Ok((nodes, ranks))
}

/// Ranks the leaves from left to right, and sets each node's `middle`.
fn rank(nodes: &mut [Node], symbols: usize) -> Vec<u32> {
    let (mut ranks, mut next) = (vec![0; symbols], 0);
    let (mut link, mut pending_right) = (Link::default(), Vec::new());
    loop {
        match link.symbol() {
            None => {
                pending_right.push(link.node());
                link = nodes[link.node()].children[0];
            }
            Some(symbol) => {
                (ranks[symbol as usize], next) = (next, next + 1);
                let Some(node) = pending_right.pop() else { return ranks };
                (nodes[node].middle, link) = (next, nodes[node].children[1]);
            }
        }
    }
}

/// Subtracts a singleton's weight from the nodes above it, since it will not occur again.
pub(super) fn remove_singleton(nodes: &mut [Node], rank: u32) {
    const SINGLETON_WEIGHT: u32 = 2;
    let mut link = Link::default();
    while link.symbol().is_none() {
        let node = &mut nodes[link.node()];
        let child = usize::from(rank >= node.middle);
        node.weights[child] = node.weights[child].saturating_sub(SINGLETON_WEIGHT);
        // Recomputing the logit is skipped for large weights, where it would barely change.
        if node.weights[child] < 1 << 8 {
            node.update_logit();
        }
        link = node.children[child];
    }
}

impl Node {
    fn update_logit(&mut self) {
        let [left, right] = self.weights.map(|weight| log2::<LOGIT_BITS>((u64::from(weight) << 16).max(1)));
        self.logit = (right - left).clamp(-MAX_LOGIT, MAX_LOGIT) as i16;
    }

    /// The log of the time since each child was taken, relative to its mean distance, in four bits each.
    #[inline(always)]
    pub(super) fn recency(&self, clock: Clock) -> u8 {
        const BUCKET_BIAS: u32 = 12;
        let age_bucket = |child: usize| {
            let age_bits = (clock.age(self.last_taken[child], self.log_gaps[child]) | 1).ilog2();
            (age_bits + BUCKET_BIAS).saturating_sub(self.log_gaps[child].into()).min(15) as u8
        };
        age_bucket(0) << 4 | age_bucket(1)
    }

    #[inline(always)]
    pub(super) fn take(&mut self, bit: bool, clock: Clock) -> Link {
        let child = usize::from(bit);
        self.last_taken[child] = clock.stamp(self.last_taken[child], self.log_gaps[child]);
        self.children[child]
    }
}
