//! The tables, tree and weights that all lanes of the 15-way model share.

use std::cell::Cell;

use super::constants::{LOGIT_BITS, RECENCY_RATE_BITS};
use super::nodes::{self, Leaf, NODE_CLASSES, Node};
use super::params::{MAX_CONTEXTS, SoftmaxParams};
use super::recency::Decay;
use super::slots::Input;
use crate::history::{COLUMNS, ContextMask};
use crate::lanes::MAX_LANES;
use crate::simd::{Row, WIDTH};
use crate::strides::{StrideTables, Strides};
use crate::table::Table;
use crate::{Error, SymbolInfo, matcher};

/// A match bonus is added to the predicted child's logit. It has this many more fractional bits than a logit.
pub(super) const BONUS_EXTRA_BITS: u32 = 16;

/// A match bonus for each number of contexts whose slot was found.
pub(super) type Bonuses = [Cell<i32>; 8];

/// The learning rates and mixing weights shared by nodes of similar frequency.
pub(super) struct NodeClass {
    pub(super) inputs: [Input; MAX_CONTEXTS],
    pub(super) decay: Decay,
    pub(super) recency_rates: Row,
    pub(super) node_rate_shift: u8,
    pub(super) bonuses: [Bonuses; matcher::STATES],
}

impl NodeClass {
    fn new(params: &SoftmaxParams, class: usize) -> Self {
        let kind = class.min(1);
        let bonus = || Cell::new(1 << (LOGIT_BITS + BONUS_EXTRA_BITS));
        let rates = |rate: u8| Row([i16::from(rate) << (LOGIT_BITS - RECENCY_RATE_BITS); WIDTH]);
        Self {
            inputs: std::array::from_fn(|_| Input::new(params.slot_rates[kind])),
            decay: Decay::new(params.fade_per_use[kind], params.fade_per_tick[kind]),
            recency_rates: rates(params.recency_rates[kind]),
            node_rate_shift: params.node_slowness[kind],
            bonuses: std::array::from_fn(|_| std::array::from_fn(|_| bonus())),
        }
    }
}

/// Owns the memory that a [`Model`] borrows.
pub(super) struct Storage {
    params: SoftmaxParams,
    nodes: Vec<Node>,
    leaves: Vec<Leaf>,
    classes: Box<[NodeClass; NODE_CLASSES]>,
    slots: Table,
    matches: Table,
    recent: Table,
    strides: Option<StrideTables>,
}

impl Storage {
    pub(super) fn new(params: SoftmaxParams, alphabet: &[SymbolInfo], symbols: usize) -> Result<Self, Error> {
        let (nodes, leaves) = nodes::build(alphabet)?;
        Ok(Self {
            params,
            classes: Box::new(std::array::from_fn(|class| NodeClass::new(&params, class))),
            slots: Table::new::<Row>(1 << params.slot_bits)?,
            matches: Table::new::<matcher::Entry>(1 << params.match_bits)?,
            recent: Table::new::<Row>((COLUMNS + nodes.len()) * usize::from(params.lanes))?,
            strides: StrideTables::new(params.stride_bits, symbols, params.lanes.into())?,
            nodes,
            leaves,
        })
    }

    pub(super) fn model(&mut self) -> Model<'_> {
        let mut strides = self.strides.iter_mut().flat_map(StrideTables::lanes);
        Model {
            strides: std::array::from_fn(|_| strides.next()),
            params: self.params,
            masks: self.params.contexts.map(ContextMask::new),
            match_shift: matcher::shift_for(self.params.match_order),
            nodes: &self.nodes,
            leaves: &self.leaves,
            classes: &self.classes,
            slots: self.slots.cells(),
            matches: self.matches.cells(),
            recent: self.recent.cells(),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Model<'model> {
    pub(super) params: SoftmaxParams,
    pub(super) masks: [ContextMask; MAX_CONTEXTS],
    pub(super) match_shift: u32,
    pub(super) nodes: &'model [Node],
    pub(super) leaves: &'model [Leaf],
    pub(super) classes: &'model [NodeClass; NODE_CLASSES],
    pub(super) slots: &'model [Cell<Row>],
    pub(super) matches: &'model [Cell<matcher::Entry>],
    /// For each lane, a row for every column and then one for every node.
    pub(super) recent: &'model [Cell<Row>],
    /// The initial strides of each lane, if the model uses strides.
    pub(super) strides: [Option<Strides<'model>>; MAX_LANES],
}
