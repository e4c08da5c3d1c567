//! The phases of one step of one lane: predict a child, code it, learn from it, and move down the tree.

use std::cell::Cell;
use std::hint::select_unpredictable as select;
use std::ops::Range;

use super::distribution::{Distribution, only};
use super::model::{BONUS_EXTRA_BITS, Model, Stage};
use super::nodes::Node;
use super::recency::tick;
use super::side::{Coder, first_step};
use super::slots::Probe;
use super::{LOGIT_BITS, STEP_BITS, TAG};
use crate::history::{COLUMNS, History};
use crate::lanes::Produced;
use crate::matcher::Match;
use crate::simd::{Row, Simd};
use crate::text::Text;
use crate::tree::Link;

/// The path of no symbol: every step of it is the element that is no child.
const NO_PATH: u64 = TAG as u64;

/// Turns an error's 15 bits after the point into a bonus's.
const ERROR_TO_BONUS: u32 = LOGIT_BITS + BONUS_EXTRA_BITS - 15;

pub(super) struct Lane<'model, C, const CONTEXTS: usize> {
    pub(super) coder: C,
    number: usize,
    /// The symbols still to do.
    pub(super) pending: Range<usize>,
    pub(super) at_root: bool,
    node: &'model Node,
    stage: &'model Stage,
    /// The steps still to take, when encoding.
    path: u64,
    /// The steps still to take if the match is right.
    expected_path: u64,
    match_state: usize,
    bonus: &'model Cell<i32>,
    probes: [Probe<'model>; CONTEXTS],
    column_rows: &'model [Cell<Row>; COLUMNS],
    node_rows: &'model [Cell<Row>],
    recent: &'model Cell<Row>,
    history: History,
    /// The last whole row, if the model reads rows. At first it is empty.
    last_row: Range<usize>,
    matched: Match<'model>,
    /// What [`code`](Self::code) chose.
    child: usize,
    link: Link,
}

impl<'model, C: Coder, const CONTEXTS: usize> Lane<'model, C, CONTEXTS> {
    pub(super) fn new(model: &Model<'model>, coder: C, number: usize, symbols: Range<usize>) -> Self {
        let rows = COLUMNS + model.nodes.len();
        let (column_rows, node_rows) = model.recent[number * rows..][..rows].split_at(COLUMNS);
        let stage = &model.stages[0];
        Self {
            coder,
            number,
            last_row: symbols.start..symbols.start,
            pending: symbols,
            at_root: true,
            node: &model.nodes[0],
            stage,
            path: NO_PATH,
            expected_path: NO_PATH,
            match_state: 0,
            bonus: &stage.bonuses[0][0],
            probes: std::array::from_fn(|at| Probe::new(model.slots, &stage.inputs[at])),
            column_rows: &column_rows.as_chunks().0[0],
            node_rows,
            recent: &column_rows[0],
            history: History::default(),
            matched: Match::new(model.matches),
            child: TAG,
            link: Link::default(),
        }
    }

    /// Asks the match what it expects of the symbol that is about to begin.
    #[inline(always)]
    pub(super) fn consult(&mut self, simd: impl Simd, model: &Model<'model>, text: &impl Text) {
        let expected = self.matched.predict(simd, text.symbols(), model.params.match_order);
        let path = model.leaves[expected.unwrap_or(0) as usize].path;
        self.expected_path = select(expected.is_some(), path, NO_PATH);
        self.match_state = self.matched.state();
    }

    #[inline(always)]
    pub(super) fn predict<S: Simd>(&mut self, simd: S, model: &Model<'model>) -> S::Vector {
        let stage = &model.stages[usize::from(self.node.stage)];
        self.stage = stage;
        let recent = stage.fading.apply(simd, self.recent.get(), tick(self.pending.start));
        self.recent.set(simd.store(recent));
        let mut logits = simd.add(simd.load(self.node.logits.get()), recent);
        let mut hits = 0;
        for (probe, input) in self.probes.iter_mut().zip(&stage.inputs) {
            logits = simd.add(logits, probe.predict(simd, input));
            hits += probe.hit();
        }
        self.bonus = &stage.bonuses[self.match_state][hits % 8];
        simd.add(
            logits,
            only(simd, first_step(self.expected_path), (self.bonus.get() >> BONUS_EXTRA_BITS) as i16),
        )
    }

    #[inline(always)]
    pub(super) fn code(&mut self, simd: impl Simd, distribution: &Distribution) {
        self.child = self.coder.code(simd, distribution, self.path);
        self.link = self.node.children[self.child - 1];
    }

    /// Teaches the rows that were read.
    #[inline(always)]
    pub(super) fn learn<S: Simd>(&self, simd: S, distribution: &Distribution) {
        let error = distribution.error(simd, self.child);
        for probe in &self.probes {
            probe.update(simd, error);
        }
        add_to(simd, self.recent, simd.scale(error, simd.load(self.stage.recency_rates)));
    }

    /// Teaches what changes slowly, and so can do with a sample of the steps. It goes before [`learn`](Self::learn).
    #[inline(always)]
    pub(super) fn reflect<S: Simd>(
        &self,
        simd: S,
        model: &Model<'model>,
        distribution: &Distribution,
        noise: u16,
    ) {
        let error = distribution.error(simd, self.child);
        for probe in &self.probes {
            probe.reweigh(simd, error, model.params.weight_slowness);
        }
        // At so slow a rate most elements would round to nothing and the logits would drift, so the
        // rounding goes up or down at random, in proportion.
        let slowness = self.stage.node_slowness;
        let node_step =
            simd.shift_right(simd.add(error, simd.splat((noise >> (16 - slowness)) as i16)), slowness);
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
        text: &mut impl Text,
        produced: &mut Produced,
    ) {
        let Some(symbol) = self.link.symbol() else { return self.descend(simd, model) };
        if self.node.single_uses >> self.child & 1 == 1 {
            add_to(simd, &self.node.logits, only(simd, self.child, i16::MIN));
        }
        text.record(self.pending.start, symbol);
        self.pending.start += 1;
        produced.advance(self.number);
        self.matched.update(text.symbols(), produced, self.number);
        self.matched.aim(simd, model.matches, symbol, model.match_shift);
        let effect = model.leaves[symbol as usize].effect;
        self.history.push(symbol, effect);
        if model.params.row_end != 0 {
            self.look_above(effect.ends_row(model.params.row_end), text.symbols());
        }
        self.begin_symbol(simd, model, text);
    }

    #[inline(always)]
    fn look_above(&mut self, ends_row: bool, symbols: &[u32]) {
        let now = self.pending.start;
        if ends_row {
            self.last_row = self.last_row.end..now;
        }
        self.history.replace_third(now - self.last_row.end, symbols[now - self.last_row.len().max(1)]);
    }

    #[inline(always)]
    pub(super) fn begin_symbol(&mut self, simd: impl Simd, model: &Model<'model>, text: &impl Text) {
        for (probe, selector) in self.probes.iter_mut().zip(&model.selectors) {
            probe.set_context(self.history.hash(selector));
            probe.aim(simd, model.slots, 0);
        }
        if let Some(symbol) = text.foresee(self.pending.start) {
            self.path = model.leaves[symbol as usize].path;
        }
        let prefetch_leaf = |symbol: u32| simd.prefetch(model.leaves.as_ptr().wrapping_add(symbol as usize));
        if let Some(symbol) = text.foresee(self.pending.start + 1) {
            prefetch_leaf(symbol);
        }
        prefetch_leaf(self.matched.expected().unwrap_or(0));
        (self.at_root, self.node) = (true, &model.nodes[0]);
        self.recent = &self.column_rows[self.history.column()];
    }

    #[inline(always)]
    fn descend(&mut self, simd: impl Simd, model: &Model<'model>) {
        let node = self.link.node();
        for probe in &mut self.probes {
            probe.aim(simd, model.slots, node);
        }
        (self.at_root, self.node) = (false, &model.nodes[node]);
        self.recent = &self.node_rows[node];
        simd.prefetch(self.node);
        simd.prefetch(&self.node.stage);
        simd.prefetch(self.recent);
        let as_expected = self.child == first_step(self.expected_path);
        self.expected_path = select(as_expected, self.expected_path >> STEP_BITS, NO_PATH);
        self.path >>= STEP_BITS;
    }
}

#[inline(always)]
fn add_to<S: Simd>(simd: S, row: &Cell<Row>, step: S::Vector) {
    row.set(simd.store(simd.add(simd.load(row.get()), step)));
}
