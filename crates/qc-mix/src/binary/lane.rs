//! One lane of the binary model. It descends the tree one slot per step, and prefetches the next slots so
//! that they load while other lanes run.

use std::cell::Cell;
use std::ops::Range;

use super::clock::Clock;
use super::constants::{MATCHES, SLOT_DEPTH, match_count};
use super::features::FeatureState;
use super::model::{DecisionInputs, Model};
use super::nodes;
use super::selection::{Cursor, common_number};
use super::slots::{Line, Probes};
use crate::SymbolInfo;
use crate::bit::{BitCoder, PROBABILITY_BITS};
use crate::buffer::SymbolBuffer;
use crate::flags::FlagContext;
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

/// The confidence of a prediction that a flag has ruled out. It reuses the state for a length of 1 without a
/// miss, which a match hardly ever has.
const RULED_OUT: u8 = 4;

/// The fractional bits of [`BinaryParams::flag_risk`](crate::BinaryParams::flag_risk).
const RISK_BITS: u32 = 9;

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
    /// A bit for each earlier symbol, the last one lowest, which is set if it was expected.
    outcomes: u32,
    /// A flag that was too uncertain to be coded. Its model is updated when the symbol is known.
    uncoded_flag: Option<FlagContext>,
    phase: Phase,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    /// A symbol begins, and its first slots have been prefetched.
    AfterWalk,
    /// A symbol begins. Its slots have not been prefetched, since another flag is likely.
    AfterFlag,
    Walking,
}

impl<'tables, C: BitCoder, const CONTEXTS: usize> Lane<'tables, C, CONTEXTS> {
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
            outcomes: 0,
            uncoded_flag: None,
            phase: Phase::AfterWalk,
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
        if self.phase != Phase::Walking {
            self.predict_match(simd, shared);
            if let Some(symbol) = self.code_flag(shared) {
                self.end_symbol(simd, shared, symbol);
                self.phase = Phase::AfterFlag;
                return;
            } else if std::mem::replace(&mut self.phase, Phase::Walking) == Phase::AfterFlag {
                return self.begin_symbol(simd, shared);
            }
        }
        let (mut fetched, model) = (self.probes.fetch(simd), &mut shared.model);
        model.begin_slot();
        let clock = Clock::new(self.pending.start, self.number, model.params.recency_by_lane == 1);
        let mut slot_node = 1;
        let link = loop {
            let node = &model.nodes[self.cursor.node];
            for child in node.children {
                simd.prefetch(model.nodes.as_ptr().wrapping_add(child.node()));
            }
            let (middle, decision_inputs) =
                (node.middle, self.decision_inputs(node, slot_node, fetched.hits, clock));
            let code = |probability: u32| self.coder.code_bit(probability, self.rank >= middle);
            let (bit, counters) =
                model.code_decision(simd, fetched.get(simd, slot_node), &decision_inputs, code);
            fetched.set(simd, slot_node, counters);
            for prediction in &mut self.predictions[..match_count(CONTEXTS)] {
                // Clears the confidence with a shift, because the compiler turns any select here into a
                // branch.
                let is_wrong = (prediction.rank >= middle) != bit;
                prediction.confidence =
                    (u32::from(prediction.confidence) >> (u8::BITS * u32::from(is_wrong))) as u8;
            }
            let link: Link = model.nodes[self.cursor.node].take(bit, clock);
            (slot_node, self.cursor.node) = (2 * slot_node + usize::from(bit), link.node());
            if link.symbol().is_some() || slot_node >= 1 << SLOT_DEPTH {
                break link;
            }
        };
        if let Some(symbol) = link.symbol() {
            if let Some(context) = self.uncoded_flag.take() {
                shared.model.flags.predict(context).learn(symbol == context.expected);
                self.outcomes |= u32::from(symbol == context.expected);
            }
            self.end_symbol(simd, shared, symbol);
            self.begin_symbol(simd, shared);
            self.phase = Phase::AfterWalk;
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

    /// Codes a flag if the expected symbol is likely enough, and returns the symbol on a hit.
    #[inline(always)]
    fn code_flag(
        &mut self,
        Shared { model, buffer, .. }: &mut Shared<'tables, impl SymbolBuffer, CONTEXTS>,
    ) -> Option<u32> {
        let (outcomes, matcher) = (self.outcomes, &self.matches[match_count(CONTEXTS) - 1]);
        self.outcomes <<= 1;
        let expected = matcher.expected().filter(|_| model.params.flag_risk > 0)?;
        let (is_new, layout) = (matcher.is_new(), self.features.shapes_and_column());
        let context = FlagContext { outcomes, is_new, last: self.last, expected, layout };
        let flag = model.flags.predict(context);
        if ((1 << PROBABILITY_BITS) - flag.probability) >> (PROBABILITY_BITS - RISK_BITS)
            >= model.params.flag_risk.into()
        {
            self.uncoded_flag = Some(context);
            return None;
        }
        if flag.code(&mut self.coder, buffer.known(self.pending.start) == Some(expected)) {
            self.outcomes |= 1;
            return Some(expected);
        }
        let rank = model.ranks[expected as usize];
        for prediction in self.predictions.iter_mut().filter(|prediction| prediction.rank == rank) {
            prediction.confidence = RULED_OUT;
        }
        None
    }

    #[inline(always)]
    fn decision_inputs(
        &self,
        node: &nodes::Node,
        slot_node: usize,
        hits: usize,
        clock: Clock,
    ) -> DecisionInputs {
        let [short, long] = self.predictions.map(|MatchPrediction { rank, confidence }| {
            confidence << 1 | u8::from((confidence > 0) & (rank >= node.middle))
        });
        DecisionInputs {
            base: node.logit,
            slot_number: self.cursor.slot_number,
            others: [node.recency(clock), short, long],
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
