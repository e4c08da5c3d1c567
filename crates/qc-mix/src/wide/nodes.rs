//! The tree, laid out for stepping through.

use std::cell::Cell;

use super::{ARITY, LOGIT_BITS};
use crate::history::Effect;
use crate::simd::{Row, WIDTH};
use crate::tree::{Branch, Link, Tree, log2, total};
use crate::{Error, SymbolInfo};

#[repr(C)]
pub(super) struct Node {
    /// They start from the children's weights, and learn.
    pub(super) logits: Cell<Row>,
    /// Only damaged data picks a child that is absent. It gets the first, so every descent ends at a symbol.
    pub(super) children: [Link; WIDTH],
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
        tree.nodes().map(node).collect(),
        tree.paths(alphabet.len()).into_iter().zip(alphabet).map(leaf).collect(),
    ))
}

fn node(branches: &[Branch]) -> Node {
    let branch = |child: usize| branches.get(child.wrapping_sub(1));
    let whole = log2::<LOGIT_BITS>(total(branches));
    let logit = |branch: &Branch| (log2::<LOGIT_BITS>(branch.weight) - whole) as i16;
    Node {
        logits: Cell::new(Row(std::array::from_fn(|child| branch(child).map_or(i16::MIN, logit)))),
        children: std::array::from_fn(|child| branch(child).unwrap_or(&branches[0]).link),
    }
}
