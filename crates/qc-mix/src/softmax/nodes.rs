//! The 15-way tree in a cache-friendly layout, with each node's order-0 logits beside its links.

use std::cell::Cell;

use qc_ac::log2;

use super::constants::{ARITY, LOGIT_BITS};
use crate::history::LayoutUpdate;
use crate::simd::Row;
use crate::tree::{Branch, Link, Tree, total};
use crate::{Error, SymbolInfo};

/// The root has its own class, and the other nodes have one for each factor of 8 in weight.
pub(super) const NODE_CLASSES: usize = 6;

#[repr(C)]
pub(super) struct Node {
    /// The order-0 logits. They are initialised from the children's weights and then adapt.
    pub(super) logits: Cell<Row>,
    /// Absent children link to the first child, so that damaged data still ends at a symbol.
    pub(super) children: [Link; ARITY],
    /// A bit for each child that is a symbol with count 1. Its logit drops to the minimum once it has
    /// occurred.
    pub(super) singletons: u16,
    pub(super) class: u8,
}

#[repr(align(16))]
pub(super) struct Leaf {
    pub(super) path: u64,
    pub(super) layout_update: LayoutUpdate,
}

/// The nodes, root first, and a leaf for each symbol.
pub(super) fn build(alphabet: &[SymbolInfo]) -> Result<(Vec<Node>, Vec<Leaf>), Error> {
    let tree = Tree::new(alphabet, ARITY)?;
    let leaf = |(path, info): (u64, &SymbolInfo)| Leaf { path, layout_update: LayoutUpdate::of(info) };
    Ok((
        tree.nodes().enumerate().map(|(number, branches)| node(number, branches, alphabet)).collect(),
        tree.paths(alphabet.len()).into_iter().zip(alphabet).map(leaf).collect(),
    ))
}

/// The order-0 logits of a node with these `branches`.
pub(super) fn logits(branches: &[Branch]) -> Row {
    let whole = log2::<LOGIT_BITS>(total(branches));
    let logit = |branch: &Branch| (log2::<LOGIT_BITS>(branch.weight) - whole) as i16;
    Row(std::array::from_fn(|child| branches.get(child.wrapping_sub(1)).map_or(i16::MIN, logit)))
}

fn node(number: usize, branches: &[Branch], alphabet: &[SymbolInfo]) -> Node {
    let is_singleton = |branch: &Branch| {
        branch.link.symbol().is_some_and(|symbol| alphabet[symbol as usize].weight_class == 1)
    };
    Node {
        logits: Cell::new(logits(branches)),
        children: std::array::from_fn(|at| branches.get(at).unwrap_or(&branches[0]).link),
        singletons: (1..).zip(branches).map(|(child, branch)| u16::from(is_singleton(branch)) << child).sum(),
        class: if number == 0 { 0 } else { class(total(branches)) },
    }
}

fn class(weight: u64) -> u8 {
    ((weight.ilog2() + 1) / 3).clamp(1, NODE_CLASSES as u32 - 1) as u8
}
