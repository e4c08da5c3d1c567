//! What the lanes share.

use std::cell::Cell;

use super::nodes::{self, Leaf, Node, STAGES};
use super::params::MAX_CONTEXTS;
use super::recency::Fading;
use super::slots::Input;
use super::{LOGIT_BITS, WideParams};
use crate::history::{COLUMNS, Selector};
use crate::simd::{Row, WIDTH};
use crate::table::Table;
use crate::{Error, SymbolInfo, matcher};

/// A match's bonus is a logit with this many more bits after the point.
pub(super) const BONUS_EXTRA_BITS: u32 = 16;

/// A bonus for each number of slots that hit.
pub(super) type Bonuses = [Cell<i32>; 8];

/// The rates and weights that nodes of like weight share.
pub(super) struct Stage {
    pub(super) inputs: [Input; MAX_CONTEXTS],
    pub(super) fading: Fading,
    pub(super) recency_rates: Row,
    pub(super) node_slowness: u8,
    pub(super) bonuses: [Bonuses; matcher::STATES],
}

impl Stage {
    fn new(params: &WideParams, stage: usize) -> Self {
        let kind = stage.min(1);
        let bonus = || Cell::new(1 << (LOGIT_BITS + BONUS_EXTRA_BITS));
        let rates = |rate: u8| Row([i16::from(rate) << (LOGIT_BITS - 6); WIDTH]);
        Self {
            inputs: std::array::from_fn(|_| Input::new(params.slot_rates[kind])),
            fading: Fading::new(params.fade_per_use[kind], params.fade_per_tick[kind]),
            recency_rates: rates(params.recency_rates[kind]),
            node_slowness: params.node_slowness[kind],
            bonuses: std::array::from_fn(|_| std::array::from_fn(|_| bonus())),
        }
    }
}

/// Owns the memory that a [`Model`] borrows.
pub(super) struct Storage {
    params: WideParams,
    nodes: Vec<Node>,
    leaves: Vec<Leaf>,
    stages: Box<[Stage; STAGES]>,
    slots: Table,
    matches: Table,
    recent: Table,
}

impl Storage {
    pub(super) fn new(params: WideParams, alphabet: &[SymbolInfo]) -> Result<Self, Error> {
        let (nodes, leaves) = nodes::build(alphabet)?;
        Ok(Self {
            params,
            stages: Box::new(std::array::from_fn(|stage| Stage::new(&params, stage))),
            slots: Table::new::<Row>(1 << params.slot_bits)?,
            matches: Table::new::<matcher::Entry>(1 << params.match_bits)?,
            recent: Table::new::<Row>((COLUMNS + nodes.len()) * usize::from(params.lanes))?,
            nodes,
            leaves,
        })
    }

    pub(super) fn model(&mut self) -> Model<'_> {
        Model {
            params: self.params,
            selectors: self.params.contexts.map(Selector::new),
            match_shift: matcher::shift_for(self.params.match_order),
            nodes: &self.nodes,
            leaves: &self.leaves,
            stages: &self.stages,
            slots: self.slots.cells(),
            matches: self.matches.cells(),
            recent: self.recent.cells(),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Model<'model> {
    pub(super) params: WideParams,
    pub(super) selectors: [Selector; MAX_CONTEXTS],
    pub(super) match_shift: u32,
    pub(super) nodes: &'model [Node],
    pub(super) leaves: &'model [Leaf],
    pub(super) stages: &'model [Stage; STAGES],
    pub(super) slots: &'model [Cell<Row>],
    pub(super) matches: &'model [Cell<matcher::Entry>],
    /// For each lane, a row for every column and then one for every node.
    pub(super) recent: &'model [Cell<Row>],
}
