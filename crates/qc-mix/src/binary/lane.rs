//! One lane's way down the tree, a slot at a time.

use std::cell::Cell;
use std::ops::Range;

use super::choices::{Standpoint, common_number};
use super::clues::Memory;
use super::model::{Coder, Model, Situation};
use super::slots::{Line, Probes};
use super::{MATCHES, SLOT_DEPTH, match_count, nodes};
use crate::SymbolInfo;
use crate::lanes::Produced;
use crate::matcher::{self, Match};
use crate::simd::Simd;
use crate::text::Text;
use crate::tree::Link;

/// A symbol is rare if its uses are on average this far apart.
const RARE_SPACING: usize = 1 << 10;

/// The tables and the text.
pub(super) struct Shared<'tables, T, const CONTEXTS: usize> {
    pub(super) model: Model<CONTEXTS>,
    pub(super) alphabet: &'tables [SymbolInfo],
    pub(super) lines: &'tables [Line],
    pub(super) matches: [&'tables [Cell<matcher::Entry>]; MATCHES.len()],
    pub(super) text: T,
    pub(super) produced: Produced,
}

/// It leaves a bit of a byte for the decision expected.
const MAX_TRUST: usize = 127;

/// What a match model expects of the decisions ahead.
#[derive(Clone, Copy, Default)]
struct Expectation {
    rank: u32,
    /// How far it is trusted. It is 0 once a decision has gone against it.
    trust: u8,
}

pub(super) struct Lane<'tables, C, const CONTEXTS: usize> {
    pub(super) coder: C,
    number: usize,
    /// The symbols still to do.
    pub(super) pending: Range<usize>,
    memory: Memory,
    matches: [Match<'tables>; MATCHES.len()],
    expectations: [Expectation; MATCHES.len()],
    hashes: [u64; CONTEXTS],
    probes: Probes<'tables, CONTEXTS>,
    at: Standpoint,
    /// The rank of this symbol, when encoding.
    rank: u32,
    last: u32,
}

impl<'tables, C: Coder, const CONTEXTS: usize> Lane<'tables, C, CONTEXTS> {
    #[inline(always)]
    pub(super) fn new(
        simd: impl Simd,
        shared: &Shared<'tables, impl Text, CONTEXTS>,
        coder: C,
        number: usize,
        pending: Range<usize>,
    ) -> Self {
        let mut lane = Self {
            coder,
            number,
            pending,
            memory: Memory::default(),
            matches: shared.matches.map(Match::new),
            expectations: Default::default(),
            hashes: [0; CONTEXTS],
            probes: Probes::aim(simd, shared.lines, &[0; CONTEXTS], 0),
            at: Standpoint::default(),
            rank: 0,
            last: 0,
        };
        lane.begin_symbol(simd, shared);
        lane
    }

    /// Codes the decisions that one slot serves.
    #[inline(always)]
    pub(super) fn step<S: Simd>(&mut self, simd: S, shared: &mut Shared<'tables, impl Text, CONTEXTS>) {
        if self.at.tier == 0 {
            self.consult(simd, shared);
        }
        let (mut fetched, model) = (self.probes.fetch(simd), &mut shared.model);
        let (mut place, now) = (1, self.pending.start as u32);
        let link = loop {
            let node = &model.nodes[self.at.node];
            for child in node.children {
                simd.prefetch(model.nodes.as_ptr().wrapping_add(child.node()));
            }
            let (middle, situation) = (node.middle, self.situation(node, place, fetched.hits));
            let code = |probability: u32| self.coder.code(probability, self.rank >= middle);
            let (bit, counters) = model.decide(simd, fetched.get(place), &situation, code);
            fetched.set(place, counters);
            for expectation in &mut self.expectations[..match_count(CONTEXTS)] {
                // As a shift, because the compiler makes a branch of any select here.
                let is_wrong = (expectation.rank >= middle) != bit;
                expectation.trust = (u32::from(expectation.trust) >> (u8::BITS * u32::from(is_wrong))) as u8;
            }
            let link: Link = model.nodes[self.at.node].take(bit, now);
            (place, self.at.node) = (2 * place + usize::from(bit), link.node());
            if link.symbol().is_some() || place >= 1 << SLOT_DEPTH {
                break link;
            }
        };
        if let Some(symbol) = link.symbol() {
            self.end_symbol(simd, shared, symbol);
            self.begin_symbol(simd, shared);
        } else {
            self.probes = Probes::aim(simd, shared.lines, &self.hashes, self.at.node as u32);
            self.at.tier += 1;
        }
        fetched.put_back(simd);
    }

    #[inline(always)]
    fn consult(
        &mut self,
        simd: impl Simd,
        Shared { model, text, .. }: &Shared<'tables, impl Text, CONTEXTS>,
    ) {
        for ((matched, expectation), order) in self.matches[..match_count(CONTEXTS)]
            .iter_mut()
            .zip(&mut self.expectations)
            .zip(model.params.match_orders)
        {
            let symbol = matched.predict(simd, text.symbols(), order);
            let trust = matched.state().min(MAX_TRUST) as u8;
            *expectation = symbol.map_or(Expectation::default(), |symbol| Expectation {
                rank: model.ranks[symbol as usize],
                trust,
            });
        }
    }

    #[inline(always)]
    fn situation(&self, node: &nodes::Node, place: usize, hits: usize) -> Situation {
        let [short, long] = self
            .expectations
            .map(|Expectation { rank, trust }| trust << 1 | u8::from((trust > 0) & (rank >= node.middle)));
        Situation {
            base: node.logit,
            tier: self.at.tier,
            others: [node.recency(self.pending.start as u32), short, long],
            chosen: self.at.choose(place, hits, [short, long]),
        }
    }

    #[inline(always)]
    fn end_symbol(
        &mut self,
        simd: impl Simd,
        shared: &mut Shared<'tables, impl Text, CONTEXTS>,
        symbol: u32,
    ) {
        let Shared { model, alphabet, text, produced, .. } = shared;
        let info = &alphabet[symbol as usize];
        text.record(self.pending.start, symbol);
        self.pending.start += 1;
        produced.advance(self.number);
        for ((matched, table), shift) in
            self.matches[..match_count(CONTEXTS)].iter_mut().zip(shared.matches).zip(model.match_shifts)
        {
            matched.update(text.symbols(), produced, self.number);
            matched.aim(simd, table, symbol, shift);
        }
        if info.weight_class == 1 {
            nodes::use_up(&mut model.nodes, model.ranks[symbol as usize]);
        }
        let followers = &mut model.followers[self.last as usize];
        *followers = *followers << 16 ^ symbol;
        let spacing = text.symbols().len() >> info.weight_class;
        self.memory.push(symbol, info, spacing >= RARE_SPACING);
        self.at = Standpoint {
            node: 0,
            tier: 0,
            shape: info.shape,
            common: common_number((spacing < RARE_SPACING).then_some(symbol)),
        };
        self.last = symbol;
    }

    #[inline(always)]
    fn begin_symbol(&mut self, simd: impl Simd, shared: &Shared<'tables, impl Text, CONTEXTS>) {
        let Shared { model, text, .. } = shared;
        let values = self.memory.values(
            model.followers[self.last as usize],
            self.matches[0].expected(),
            self.pending.start,
        );
        for (hash, clues) in self.hashes.iter_mut().zip(model.params.contexts) {
            *hash = clues.hash(&values);
        }
        self.probes = Probes::aim(simd, shared.lines, &self.hashes, 0);
        self.rank = text.foresee(self.pending.start).map_or(0, |symbol| model.ranks[symbol as usize]);
    }
}
