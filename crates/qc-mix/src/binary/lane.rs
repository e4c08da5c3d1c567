//! One lane of the binary model. It descends the tree one slot per step, and prefetches the next slots so
//! that they load while other lanes run.

use std::cell::Cell;
use std::ops::Range;

use super::constants::{MATCHES, SLOT_DEPTH, match_count};
use super::features::FeatureState;
use super::model::{Coder, DecisionInputs, Model};
use super::nodes;
use super::selection::{Cursor, common_number};
use super::slots::{Line, Probes};
use crate::SymbolInfo;
use crate::buffer::SymbolBuffer;
use crate::lanes::Produced;
use crate::matcher::{self, Match};
use crate::simd::Simd;
use crate::tree::Link;

/// A symbol is rare if its occurrences are on average at least this far apart.
const RARE_SPACING: usize = 1 << 10;

/// The state that all lanes share.
pub(super) struct Shared<'tables, T, const CONTEXTS: usize> {
    pub(super) model: Model<CONTEXTS>,
    pub(super) alphabet: &'tables [SymbolInfo],
    pub(super) lines: &'tables [Line],
    pub(super) matches: [&'tables [Cell<matcher::Entry>]; MATCHES.len()],
    pub(super) buffer: T,
    pub(super) produced: Produced,
}

/// Confidence takes 7 bits, so that it fits a byte together with the predicted bit.
const MAX_CONFIDENCE: usize = 127;

/// A match model's prediction for the current symbol.
#[derive(Clone, Copy, Default)]
struct MatchPrediction {
    rank: u32,
    /// The match's state. It drops to 0 once a decision contradicts the prediction.
    confidence: u8,
}

pub(super) struct Lane<'tables, C, const CONTEXTS: usize> {
    pub(super) coder: C,
    number: usize,
    /// The positions still to be coded.
    pub(super) pending: Range<usize>,
    features: FeatureState,
    matches: [Match<'tables>; MATCHES.len()],
    predictions: [MatchPrediction; MATCHES.len()],
    hashes: [u64; CONTEXTS],
    probes: Probes<'tables, CONTEXTS>,
    cursor: Cursor,
    /// The rank of this symbol, when encoding.
    rank: u32,
    last: u32,
}

impl<'tables, C: Coder, const CONTEXTS: usize> Lane<'tables, C, CONTEXTS> {
    #[inline(always)]
    pub(super) fn new(
        simd: impl Simd,
        shared: &Shared<'tables, impl SymbolBuffer, CONTEXTS>,
        coder: C,
        number: usize,
        pending: Range<usize>,
    ) -> Self {
        let mut lane = Self {
            coder,
            number,
            pending,
            features: FeatureState::default(),
            matches: shared.matches.map(Match::new),
            predictions: Default::default(),
            hashes: [0; CONTEXTS],
            probes: Probes::locate(simd, shared.lines, &[0; CONTEXTS], 0),
            cursor: Cursor::default(),
            rank: 0,
            last: 0,
        };
        lane.begin_symbol(simd, shared);
        lane
    }

    /// Codes up to [`SLOT_DEPTH`] decisions, which all use the same slots.
    #[inline(always)]
    pub(super) fn step<S: Simd>(
        &mut self,
        simd: S,
        shared: &mut Shared<'tables, impl SymbolBuffer, CONTEXTS>,
    ) {
        if self.cursor.slot_number == 0 {
            self.predict_match(simd, shared);
        }
        let (mut fetched, model) = (self.probes.fetch(simd), &mut shared.model);
        let (mut slot_node, now) = (1, self.pending.start as u32);
        let link = loop {
            let node = &model.nodes[self.cursor.node];
            for child in node.children {
                simd.prefetch(model.nodes.as_ptr().wrapping_add(child.node()));
            }
            let (middle, decision_inputs) =
                (node.middle, self.decision_inputs(node, slot_node, fetched.hits));
            let code = |probability: u32| self.coder.code(probability, self.rank >= middle);
            let (bit, counters) = model.code_decision(simd, fetched.get(slot_node), &decision_inputs, code);
            fetched.set(slot_node, counters);
            for prediction in &mut self.predictions[..match_count(CONTEXTS)] {
                // Clears the confidence with a shift, because the compiler turns any select here into a
                // branch.
                let is_wrong = (prediction.rank >= middle) != bit;
                prediction.confidence =
                    (u32::from(prediction.confidence) >> (u8::BITS * u32::from(is_wrong))) as u8;
            }
            let link: Link = model.nodes[self.cursor.node].take(bit, now);
            (slot_node, self.cursor.node) = (2 * slot_node + usize::from(bit), link.node());
            if link.symbol().is_some() || slot_node >= 1 << SLOT_DEPTH {
                break link;
            }
        };
        if let Some(symbol) = link.symbol() {
            self.end_symbol(simd, shared, symbol);
            self.begin_symbol(simd, shared);
        } else {
            self.probes = Probes::locate(simd, shared.lines, &self.hashes, self.cursor.node as u32);
            self.cursor.slot_number += 1;
        }
        fetched.write_back(simd);
    }

    #[inline(always)]
    fn predict_match(
        &mut self,
        simd: impl Simd,
        Shared { model, buffer, .. }: &Shared<'tables, impl SymbolBuffer, CONTEXTS>,
    ) {
        for ((matcher, prediction), order) in self.matches[..match_count(CONTEXTS)]
            .iter_mut()
            .zip(&mut self.predictions)
            .zip(model.params.match_orders)
        {
            let symbol = matcher.predict(simd, buffer.symbols(), order);
            let confidence = matcher.state().min(MAX_CONFIDENCE) as u8;
            *prediction = symbol.map_or(MatchPrediction::default(), |symbol| MatchPrediction {
                rank: model.ranks[symbol as usize],
                confidence,
            });
        }
    }

    #[inline(always)]
    fn decision_inputs(&self, node: &nodes::Node, slot_node: usize, hits: usize) -> DecisionInputs {
        let [short, long] = self.predictions.map(|MatchPrediction { rank, confidence }| {
            confidence << 1 | u8::from((confidence > 0) & (rank >= node.middle))
        });
        DecisionInputs {
            base: node.logit,
            slot_number: self.cursor.slot_number,
            others: [node.recency(self.pending.start as u32), short, long],
            selected: self.cursor.select_sets(slot_node, hits, [short, long]),
        }
    }

    #[inline(always)]
    fn end_symbol(
        &mut self,
        simd: impl Simd,
        shared: &mut Shared<'tables, impl SymbolBuffer, CONTEXTS>,
        symbol: u32,
    ) {
        let Shared { model, alphabet, buffer, produced, .. } = shared;
        let info = &alphabet[symbol as usize];
        buffer.record(self.pending.start, symbol);
        self.pending.start += 1;
        produced.advance(self.number);
        for ((matcher, table), shift) in
            self.matches[..match_count(CONTEXTS)].iter_mut().zip(shared.matches).zip(model.match_shifts)
        {
            matcher.update(buffer.symbols(), produced, self.number);
            matcher.locate(simd, table, symbol, shift);
        }
        if info.weight_class == 1 {
            nodes::remove_singleton(&mut model.nodes, model.ranks[symbol as usize]);
        }
        let followers = &mut model.followers[self.last as usize];
        *followers = *followers << 16 ^ symbol;
        let spacing = buffer.symbols().len() >> info.weight_class;
        self.features.push(symbol, info, spacing >= RARE_SPACING);
        self.cursor = Cursor {
            node: 0,
            slot_number: 0,
            shape: info.shape,
            common: common_number((spacing < RARE_SPACING).then_some(symbol)),
        };
        self.last = symbol;
    }

    #[inline(always)]
    fn begin_symbol(&mut self, simd: impl Simd, shared: &Shared<'tables, impl SymbolBuffer, CONTEXTS>) {
        let Shared { model, buffer, .. } = shared;
        let values = self.features.values(
            model.followers[self.last as usize],
            self.matches[0].expected(),
            self.pending.start,
        );
        for (hash, context) in self.hashes.iter_mut().zip(model.params.contexts) {
            *hash = context.hash(&values);
        }
        self.probes = Probes::locate(simd, shared.lines, &self.hashes, 0);
        self.rank = buffer.known(self.pending.start).map_or(0, |symbol| model.ranks[symbol as usize]);
    }
}
