//! The tree, laid out for stepping through.

use std::cell::Cell;

use qc_ac::log2;

use super::{ARITY, LOGIT_BITS};
use crate::history::Effect;
use crate::simd::Row;
use crate::tree::{Branch, Link, Tree, total};
use crate::{Error, SymbolInfo};

/// The root is a stage of its own, and the other nodes have one for every factor of 8 in weight.
pub(super) const STAGES: usize = 6;

#[repr(C)]
pub(super) struct Node {
    /// They start from the children's weights, and learn.
    pub(super) logits: Cell<Row>,
    /// Only damaged data picks a child that is absent. It gets the first, so every descent ends at a symbol.
    pub(super) children: [Link; ARITY],
    /// The children that are symbols used only once, as bits.
    pub(super) single_uses: u16,
    pub(super) stage: u8,
}

#[repr(align(16))]
pub(super) struct Leaf {
    pub(super) path: u64,
    pub(super) effect: Effect,
}

/// The nodes, root first, and a leaf for each symbol.
pub(super) fn build(alphabet: &[SymbolInfo]) -> Result<(Vec<Node>, Vec<Leaf>), Error> {
    let tree = Tree::new(alphabet, ARITY)?;
    let leaf = |(path, info): (u64, &SymbolInfo)| Leaf { path, effect: Effect::of(info) };
    Ok((
        tree.nodes().enumerate().map(|(number, branches)| node(number, branches, alphabet)).collect(),
        tree.paths(alphabet.len()).into_iter().zip(alphabet).map(leaf).collect(),
    ))
}

fn node(number: usize, branches: &[Branch], alphabet: &[SymbolInfo]) -> Node {
    let branch = |child: usize| branches.get(child.wrapping_sub(1));
    let whole = log2::<LOGIT_BITS>(total(branches));
    let logit = |branch: &Branch| (log2::<LOGIT_BITS>(branch.weight) - whole) as i16;
    let is_single_use = |branch: &Branch| {
        branch.link.symbol().is_some_and(|symbol| alphabet[symbol as usize].weight_class == 1)
    };
    Node {
        logits: Cell::new(Row(std::array::from_fn(|child| branch(child).map_or(i16::MIN, logit)))),
        children: std::array::from_fn(|at| branches.get(at).unwrap_or(&branches[0]).link),
        single_uses: (1..)
            .zip(branches)
            .map(|(child, branch)| u16::from(is_single_use(branch)) << child)
            .sum(),
        stage: if number == 0 { 0 } else { stage(total(branches)) },
    }
}

fn stage(weight: u64) -> u8 {
    ((weight.ilog2() + 1) / 3).clamp(1, STAGES as u32 - 1) as u8
}
