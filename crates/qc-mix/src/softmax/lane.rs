//! One lane of the 15-way model. A step has four phases: predict a child, code it, update, and descend. They
//! are separate methods so that the scheduler can interleave lanes.

use std::cell::Cell;
use std::hint::select_unpredictable as select;
use std::ops::Range;

use super::coder::{Coder, first_step};
use super::constants::{LOGIT_BITS, STEP_BITS, TAG};
use super::distribution::{Distribution, one_hot};
use super::model::{BONUS_EXTRA_BITS, Model, NodeClass};
use super::nodes::Node;
use super::recency::tick;
use super::slots::Probe;
use crate::buffer::SymbolBuffer;
use crate::history::{COLUMNS, History};
use crate::lanes::Produced;
use crate::matcher::Match;
use crate::simd::{Row, Simd};
use crate::strides::Strides;
use crate::tree::Link;

/// The path used when no match predicts a symbol. Each step is [`TAG`], which selects no child.
const NO_PATH: u64 = TAG as u64;

/// Converts an error, which has 15 fractional bits, to the fixed point of a match bonus.
const ERROR_TO_BONUS: u32 = LOGIT_BITS + BONUS_EXTRA_BITS - 15;

pub(super) struct Lane<'model, C, const CONTEXTS: usize> {
    pub(super) coder: C,
    number: usize,
    /// The positions still to be coded.
    pub(super) pending: Range<usize>,
    pub(super) at_root: bool,
    node: &'model Node,
    class: &'model NodeClass,
    /// The steps still to take, when encoding.
    path: u64,
    /// The remaining path to the symbol that the match model predicts.
    expected_path: u64,
    match_state: usize,
    bonus: &'model Cell<i32>,
    probes: [Probe<'model>; CONTEXTS],
    column_rows: &'model [Cell<Row>; COLUMNS],
    node_rows: &'model [Cell<Row>],
    recent: &'model Cell<Row>,
    history: History,
    strides: Option<Strides<'model>>,
    /// The last complete row, if the model reads rows. It is initially empty.
    last_row: Range<usize>,
    matcher: Match<'model>,
    /// The child that [`code`](Self::code) took.
    child: usize,
    link: Link,
}

impl<'model, C: Coder, const CONTEXTS: usize> Lane<'model, C, CONTEXTS> {
    pub(super) fn new(model: &Model<'model>, coder: C, number: usize, symbols: Range<usize>) -> Self {
        let rows = COLUMNS + model.nodes.len();
        let (column_rows, node_rows) = model.recent[number * rows..][..rows].split_at(COLUMNS);
        let class = &model.classes[0];
        Self {
            coder,
            number,
            last_row: symbols.start..symbols.start,
            pending: symbols,
            at_root: true,
            node: &model.nodes[0],
            class,
            path: NO_PATH,
            expected_path: NO_PATH,
            match_state: 0,
            bonus: &class.bonuses[0][0],
            probes: std::array::from_fn(|at| Probe::new(model.slots, &class.inputs[at])),
            column_rows: &column_rows.as_chunks().0[0],
            node_rows,
            recent: &column_rows[0],
            history: History::default(),
            strides: model.strides[number],
            matcher: Match::new(model.matches),
            child: TAG,
            link: Link::default(),
        }
    }

    /// Gets the match model's prediction for the next symbol.
    #[inline(always)]
    pub(super) fn predict_match(
        &mut self,
        simd: impl Simd,
        model: &Model<'model>,
        buffer: &impl SymbolBuffer,
    ) {
        let expected = self.matcher.predict(simd, buffer.symbols(), model.params.match_order);
        let path = model.leaves[expected.unwrap_or(0) as usize].path;
        self.expected_path = select(expected.is_some(), path, NO_PATH);
        self.match_state = self.matcher.state();
    }

    #[inline(always)]
    pub(super) fn predict<S: Simd>(&mut self, simd: S, model: &Model<'model>) -> S::Vector {
        let class = &model.classes[usize::from(self.node.class)];
        self.class = class;
        let recent = class.decay.apply(simd, self.recent.get(), tick(self.pending.start));
        self.recent.set(simd.store(recent));
        let mut logits = simd.add(simd.load(self.node.logits.get()), recent);
        let mut hits = 0;
        for (probe, input) in self.probes.iter_mut().zip(&class.inputs) {
            logits = simd.add(logits, probe.predict(simd, input));
            hits += probe.hit();
        }
        self.bonus = &class.bonuses[self.match_state][hits % 8];
        simd.add(
            logits,
            one_hot(simd, first_step(self.expected_path), (self.bonus.get() >> BONUS_EXTRA_BITS) as i16),
        )
    }

    #[inline(always)]
    pub(super) fn code(&mut self, simd: impl Simd, distribution: &Distribution) {
        self.child = self.coder.code(simd, distribution, self.path);
        self.link = self.node.children[self.child - 1];
    }

    /// Updates the slots and the recency row that the prediction used.
    #[inline(always)]
    pub(super) fn learn<S: Simd>(&self, simd: S, distribution: &Distribution) {
        let error = distribution.error(simd, self.child);
        for probe in &self.probes {
            probe.update(simd, error);
        }
        add_to(simd, self.recent, simd.scale(error, simd.load(self.class.recency_rates)));
    }

    /// Updates the mixing weights, the node's logits and the match bonus. They change slowly, so a sample of
    /// the steps is enough. Call it before [`learn`](Self::learn), which changes the slots that it reads.
    #[inline(always)]
    pub(super) fn update_weights<S: Simd>(
        &self,
        simd: S,
        model: &Model<'model>,
        distribution: &Distribution,
        noise: u16,
    ) {
        let error = distribution.error(simd, self.child);
        for probe in &self.probes {
            probe.update_weight(simd, error, model.params.weight_slowness);
        }
        // Stochastic rounding: at this low rate most updates would round to zero, and the logits would drift.
        let rate_shift = self.class.node_rate_shift;
        let node_step =
            simd.shift_right(simd.add(error, simd.splat((noise >> (16 - rate_shift)) as i16)), rate_shift);
        add_to(simd, &self.node.logits, node_step);
        let bonus_error = distribution.error_of(first_step(self.expected_path), self.child);
        self.bonus.set(
            self.bonus.get().saturating_add(bonus_error << ERROR_TO_BONUS >> model.params.match_slowness),
        );
    }

    #[inline(always)]
    pub(super) fn advance(
        &mut self,
        simd: impl Simd,
        model: &Model<'model>,
        buffer: &mut impl SymbolBuffer,
        produced: &mut Produced,
    ) {
        let Some(symbol) = self.link.symbol() else { return self.descend(simd, model) };
        if self.node.singletons >> self.child & 1 == 1 {
            add_to(simd, &self.node.logits, one_hot(simd, self.child, i16::MIN));
        }
        buffer.record(self.pending.start, symbol);
        self.pending.start += 1;
        produced.advance(self.number);
        self.matcher.update(buffer.symbols(), produced, self.number);
        self.matcher.locate(simd, model.matches, symbol, model.match_shift);
        let layout_update = model.leaves[symbol as usize].layout_update;
        self.history.push(symbol, layout_update);
        if let Some(strides) = &mut self.strides {
            let position = self.pending.start;
            strides.push(position - 1, symbol);
            self.history.replace_layout(
                strides.guess(position, self.matcher.distance(position)).layout(position, false),
            );
        }
        if model.params.row_end != 0 {
            self.update_row_context(layout_update.ends_row(model.params.row_end), buffer.symbols());
        }
        self.begin_symbol(simd, model, buffer);
    }

    #[inline(always)]
    fn update_row_context(&mut self, ends_row: bool, symbols: &[u32]) {
        let now = self.pending.start;
        if ends_row {
            self.last_row = self.last_row.end..now;
        }
        self.history.replace_third(now - self.last_row.end, symbols[now - self.last_row.len().max(1)]);
    }

    #[inline(always)]
    pub(super) fn begin_symbol(
        &mut self,
        simd: impl Simd,
        model: &Model<'model>,
        buffer: &impl SymbolBuffer,
    ) {
        for (probe, mask) in self.probes.iter_mut().zip(&model.masks) {
            probe.set_context(self.history.hash(mask));
            probe.locate(simd, model.slots, 0);
        }
        if let Some(symbol) = buffer.known(self.pending.start) {
            self.path = model.leaves[symbol as usize].path;
        }
        let prefetch_leaf = |symbol: u32| simd.prefetch(model.leaves.as_ptr().wrapping_add(symbol as usize));
        if let Some(symbol) = buffer.known(self.pending.start + 1) {
            prefetch_leaf(symbol);
        }
        prefetch_leaf(self.matcher.expected().unwrap_or(0));
        (self.at_root, self.node) = (true, &model.nodes[0]);
        self.recent = &self.column_rows[self.history.column()];
    }

    #[inline(always)]
    fn descend(&mut self, simd: impl Simd, model: &Model<'model>) {
        let node = self.link.node();
        for probe in &mut self.probes {
            probe.locate(simd, model.slots, node);
        }
        (self.at_root, self.node) = (false, &model.nodes[node]);
        self.recent = &self.node_rows[node];
        simd.prefetch(self.node);
        simd.prefetch(&self.node.class);
        simd.prefetch(self.recent);
        let as_expected = self.child == first_step(self.expected_path);
        self.expected_path = select(as_expected, self.expected_path >> STEP_BITS, NO_PATH);
        self.path >>= STEP_BITS;
    }
}

#[inline(always)]
pub(super) fn add_to<S: Simd>(simd: S, row: &Cell<Row>, step: S::Vector) {
    row.set(simd.store(simd.add(simd.load(row.get()), step)));
}
