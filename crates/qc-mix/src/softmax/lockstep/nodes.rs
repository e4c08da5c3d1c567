//! The 15-way tree. A link to a symbol carries the symbol's kind, so that ending a symbol costs no cache miss.

use std::cell::Cell;
use std::collections::BTreeMap;

use super::super::constants::ARITY;
use super::super::nodes::logits;
use crate::history::LayoutUpdate;
use crate::simd::{Row, WIDTH};
use crate::tree::{Branch, Tree};
use crate::{MAX_SYMBOLS, SymbolInfo};

/// A *leaf* is a symbol in the low bits, its kind above them, and [`LEAF`].
pub(super) const SYMBOL_BITS: u32 = MAX_SYMBOLS.ilog2();
const KIND_BITS: u32 = 10;
pub(super) const LEAF_BITS: u32 = SYMBOL_BITS + KIND_BITS;
pub(super) const LEAF: u32 = 1 << LEAF_BITS;

const KINDS: usize = 1 << KIND_BITS;

#[inline(always)]
pub(super) fn symbol_of(leaf: u32) -> u32 {
    leaf % (1 << SYMBOL_BITS)
}

#[repr(C)]
pub(super) struct Node {
    /// The order-0 logits. They are initialised from the children's weights and then adapt.
    pub(super) logits: Cell<Row>,
    /// A node's number or a leaf. Absent children repeat the first, so that damaged data still ends at a symbol.
    pub(super) links: [u32; WIDTH],
}

/// All that the model needs to know of a symbol besides its number.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[repr(align(8))]
pub(super) struct Kind {
    pub(super) layout_update: LayoutUpdate,
    pub(super) is_singleton: bool,
}

impl Kind {
    fn of(info: &SymbolInfo) -> Self {
        Self { layout_update: LayoutUpdate::of(info), is_singleton: info.weight_class == 1 }
    }
}

pub(super) struct Nodes {
    /// The root is first. The last is where idle lanes step: its one child is itself.
    pub(super) nodes: Vec<Node>,
    kinds: Box<[Kind; KINDS]>,
}

impl Nodes {
    pub(super) fn new(tree: &Tree, alphabet: &[SymbolInfo]) -> Self {
        let mut kinds = Box::new([Kind::of(&SymbolInfo::default()); KINDS]);
        let mut numbers = BTreeMap::from([(kinds[0], 0)]);
        // Heavy nodes come first, so only rare symbols can find the table full. They get the first kind.
        let mut link = |branch: &Branch| {
            let Some(symbol) = branch.link.symbol() else { return branch.link.node() as u32 };
            let (kind, next) = (Kind::of(&alphabet[symbol as usize]), numbers.len());
            let number = numbers.get(&kind).copied().unwrap_or_else(|| {
                let Some(free) = kinds.get_mut(next) else { return 0 };
                *free = kind;
                *numbers.entry(kind).or_insert(next as u32)
            });
            LEAF | number << SYMBOL_BITS | symbol
        };
        let node = |branches: &[Branch]| {
            let mut links = [link(&branches[0]); WIDTH];
            links[1..=ARITY].iter_mut().zip(branches).for_each(|(slot, branch)| *slot = link(branch));
            Node { logits: Cell::new(logits(branches)), links }
        };
        let mut nodes: Vec<Node> = tree.nodes().map(node).collect();
        let certain = Row(std::array::from_fn(|child| if child == 1 { i16::MAX } else { i16::MIN }));
        nodes.push(Node { logits: Cell::new(certain), links: [nodes.len() as u32; WIDTH] });
        Self { nodes, kinds }
    }

    #[inline(always)]
    pub(super) fn kind(&self, leaf: u32) -> Kind {
        self.kinds[(leaf >> SYMBOL_BITS) as usize % KINDS]
    }

    #[inline(always)]
    pub(super) fn idle(&self) -> u32 {
        self.nodes.len() as u32 - 1
    }
}
