//! A round, in which every lane takes one step. The lanes share tables, so its order is part of the format.
//!
//! Each phase runs for all lanes before the next begins, and what a later phase reads is fetched early.

use std::cell::Cell;
use std::hint::select_unpredictable as select;

use super::super::constants::{FADE_BITS, LOGIT_BITS, RECENCY_RATE_BITS};
use super::super::distribution::one_hot;
use super::super::lane::add_to;
use super::LANES;
use super::coder::LaneCoder;
use super::distributions::Distributions;
use super::inputs::{Input, Slot};
use super::nodes::{LEAF, LEAF_BITS, Node, Nodes};
use super::params::LockstepParams;
use super::runs::{Lane, Next, Text};
use crate::hash::GOLDEN;
use crate::history::{COLUMNS, ContextMask};
use crate::simd::{Row, Simd, WIDTH};
use crate::strides::Strides;

/// A lane that has finished takes the second half of the longest range left, if that half has this many symbols.
const MIN_STOLEN: usize = 256;

/// The tables that a step reads.
#[derive(Clone, Copy)]
pub(super) struct Tables<'model> {
    pub(super) params: LockstepParams,
    pub(super) nodes: &'model Nodes,
    pub(super) slots: &'model [Slot],
    /// The lanes' rows of recency logits, interleaved.
    pub(super) recent: &'model [[Cell<Row>; LANES]],
    /// The path to each symbol, when encoding.
    pub(super) paths: &'model [u64],
}

/// What each lane reads in one round.
#[derive(Clone, Copy)]
pub(super) struct Places<'model, const CONTEXTS: usize> {
    slots: [[&'model Slot; LANES]; CONTEXTS],
    nodes: [&'model Node; LANES],
    recent: [&'model Cell<Row>; LANES],
    below_root: Row,
}

impl<'model, const CONTEXTS: usize> Places<'model, CONTEXTS> {
    pub(super) fn new(tables: &Tables<'model>) -> Self {
        Self {
            slots: [[&tables.slots[0]; LANES]; CONTEXTS],
            nodes: [&tables.nodes.nodes[0]; LANES],
            recent: [&tables.recent[0][0]; LANES],
            below_root: Row::default(),
        }
    }
}

/// With `HAS_STRIDES` a symbol's contexts depend on its flag, so they are set only after that.
pub(super) struct Rounds<'model, C, const CONTEXTS: usize, const HAS_STRIDES: bool> {
    tables: Tables<'model>,
    text: Text<'model>,
    masks: [ContextMask; CONTEXTS],
    inputs: [Input; CONTEXTS],
    pub(super) lanes: [Lane<'model>; LANES],
    pub(super) coders: [C; LANES],
    /// The steps still to take, when encoding.
    paths: [u64; LANES],
    /// The node and the recency row of each lane's next step.
    nodes: [u32; LANES],
    rows: [u32; LANES],
    /// A bit for each lane that is waiting for another.
    waiting: u32,
    /// A bit for each lane that has symbols left.
    pub(super) unfinished: u32,
    pub(super) round: u32,
}

/// The numbers of the bits that are set. One loop over a mask mispredicts less than a branch for each lane.
#[inline(always)]
fn each_lane(mut mask: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (mask != 0).then_some(mask.trailing_zeros() as usize % LANES);
        mask &= mask.wrapping_sub(1);
        lane
    })
}

impl<'model, C: LaneCoder, const CONTEXTS: usize, const HAS_STRIDES: bool>
    Rounds<'model, C, CONTEXTS, HAS_STRIDES>
{
    /// All lanes start by waiting, so the first round only brings them to the root.
    pub(super) fn new(
        tables: Tables<'model>,
        text: Text<'model>,
        lanes: [Lane<'model>; LANES],
        coders: [C; LANES],
    ) -> Self {
        Self {
            tables,
            text,
            masks: std::array::from_fn(|at| ContextMask::new(tables.params.contexts[at])),
            inputs: std::array::from_fn(|_| Input::new(tables.params.slot_rates)),
            lanes,
            coders,
            paths: [0; LANES],
            nodes: [0; LANES],
            rows: [0; LANES],
            waiting: (1 << LANES) - 1,
            unfinished: (1 << LANES) - 1,
            round: 0,
        }
    }

    /// Takes one step in every lane. It reads the places in `now`, and puts those of the following step in
    /// `next`.
    #[inline(always)]
    pub(super) fn step<S: Simd>(
        &mut self,
        simd: S,
        distributions: &mut Distributions<S>,
        now: &Places<'model, CONTEXTS>,
        next: &mut Places<'model, CONTEXTS>,
    ) {
        distributions.set(simd, self.predict(simd, now));
        let children = C::choose(simd, &self.coders, &mut self.paths, distributions);
        let (links, at_leaves) = self.code(now, distributions, &children);
        self.descend(&links);
        for lane in each_lane(at_leaves) {
            self.end_symbol(simd, lane, now.nodes[lane], children.0[lane] as usize, links[lane]);
        }
        let tables = self.tables;
        if HAS_STRIDES {
            each_lane(!at_leaves % (1 << LANES)).for_each(|lane| self.locate(simd, &tables, lane, next));
        } else {
            for lane in 0..LANES {
                self.locate(simd, &tables, lane, next);
            }
        }
        let errors = distributions.errors(simd, &children);
        let mut running = 0;
        for lane in each_lane(at_leaves) {
            if HAS_STRIDES {
                self.lanes[lane].find_stride(simd, &self.text);
            }
            running |= u32::from(HAS_STRIDES || self.lanes[lane].look_up(simd, &self.text)) << lane;
        }
        self.learn(simd, now, &errors);
        self.run(simd, running, next);
        self.round = self.round.wrapping_add(1);
    }

    #[inline(always)]
    fn predict<S: Simd>(&mut self, simd: S, now: &Places<'model, CONTEXTS>) -> [S::Vector; LANES] {
        for (input, slots) in self.inputs.iter_mut().zip(&now.slots) {
            input.check(simd, slots, simd.load(now.below_root));
        }
        let mut logits = [simd.splat(0); LANES];
        for (lane, logits) in logits.iter_mut().enumerate() {
            let mut sum =
                simd.add(simd.load(now.nodes[lane].logits.get()), simd.load(now.recent[lane].get()));
            for (input, slots) in self.inputs.iter().zip(&now.slots) {
                sum = simd.add(sum, input.predict(simd, lane, slots[lane]));
            }
            *logits = sum;
        }
        logits
    }

    /// Returns the link that each lane takes, and a bit for each link that is a leaf.
    #[inline(always)]
    fn code<S: Simd>(
        &mut self,
        now: &Places<'model, CONTEXTS>,
        distributions: &Distributions<S>,
        children: &Row,
    ) -> ([u32; LANES], u32) {
        let (mut links, mut at_leaves) = ([0; LANES], 0);
        for lane in (0..LANES).rev() {
            let child = children.0[lane] as usize % WIDTH;
            let (start, size) = distributions.interval(lane, child);
            self.coders[lane].narrow(start, size);
            links[lane] = now.nodes[lane].links[child];
            at_leaves = 2 * at_leaves + (links[lane] >> LEAF_BITS);
        }
        (links, at_leaves)
    }

    /// Moves each lane to the node that it links to, and selects its recency row. Frequent nodes have rows of
    /// their own, and the other nodes share as many again.
    #[inline(always)]
    fn descend(&mut self, links: &[u32; LANES]) {
        let own_rows = 1 << self.tables.params.recency_bits;
        self.nodes = *links;
        for (row, &node) in self.rows.iter_mut().zip(links) {
            *row = COLUMNS as u32 + node.min(own_rows | node & (own_rows - 1));
        }
    }

    #[inline(always)]
    fn end_symbol(&mut self, simd: impl Simd, lane: usize, parent: &Node, child: usize, leaf: u32) {
        debug_assert!(leaf >= LEAF);
        let retired = select(self.tables.nodes.kind(leaf).is_singleton, child, 0);
        add_to(simd, &parent.logits, one_hot(simd, retired, i16::MIN));
        self.lanes[lane].push_walked(simd, &mut self.text, self.tables.nodes, leaf);
        if !HAS_STRIDES {
            self.begin_symbol(simd, lane);
        }
    }

    #[inline(always)]
    fn begin_symbol(&mut self, simd: impl Simd, lane: usize) {
        let Lane { history, pending, .. } = &self.lanes[lane];
        for (input, mask) in self.inputs.iter_mut().zip(&self.masks) {
            input.set_context(lane, history.hash(mask));
        }
        (self.nodes[lane], self.rows[lane]) = (0, history.column() as u32);
        if C::ENCODES {
            let symbol =
                |position: usize| self.text.symbols.get(position).map_or(0, |&symbol| symbol as usize);
            self.paths[lane] = self.tables.paths.get(symbol(pending.start)).copied().unwrap_or(0);
            simd.prefetch(self.tables.paths.as_ptr().wrapping_add(symbol(pending.start + 1)));
        }
    }

    #[inline(always)]
    fn locate(
        &self,
        simd: impl Simd,
        tables: &Tables<'model>,
        lane: usize,
        next: &mut Places<'model, CONTEXTS>,
    ) {
        let node = self.nodes[lane] as usize;
        for (input, slots) in self.inputs.iter().zip(&mut next.slots) {
            slots[lane] =
                &tables.slots[(input.bases[lane] as usize).wrapping_add(node) & (tables.slots.len() - 1)];
            simd.prefetch(slots[lane]);
        }
        next.nodes[lane] = &tables.nodes.nodes[node];
        next.recent[lane] = &tables.recent[self.rows[lane] as usize][lane];
        next.below_root.0[lane] = -i16::from(node != 0);
        simd.prefetch(next.nodes[lane]);
        simd.prefetch(&next.nodes[lane].links[WIDTH - 1]);
        simd.prefetch(next.recent[lane]);
    }

    #[inline(always)]
    fn learn<S: Simd>(&mut self, simd: S, now: &Places<'model, CONTEXTS>, errors: &[S::Vector; LANES]) {
        // A golden-ratio sequence picks the sampled rounds, so they cannot fall in step with periodic data.
        let (params, phase) = (&self.tables.params, GOLDEN.wrapping_mul(self.round.into()));
        let by_depth = |[root, other]: [i16; 2]| {
            simd.store(simd.select(simd.load(now.below_root), simd.splat(other), simd.splat(root)))
        };
        let fades =
            by_depth(params.fade_per_use.map(|loss| i16::MAX - (i16::from(loss) << (15 - FADE_BITS))));
        let rates =
            by_depth(params.recency_rates.map(|rate| i16::from(rate) << (LOGIT_BITS - RECENCY_RATE_BITS)));
        if phase.leading_zeros() >= params.weight_sampling.into() {
            self.update_weights(simd, now, errors, (phase >> u32::BITS) as u16);
        }
        for (lane, &error) in errors.iter().enumerate() {
            for (input, slots) in self.inputs.iter().zip(&now.slots) {
                input.update(simd, lane, slots[lane], error);
            }
            let faded = simd.scale(simd.load(now.recent[lane].get()), simd.splat(fades.0[lane]));
            now.recent[lane].set(simd.store(simd.add(faded, simd.scale(error, simd.splat(rates.0[lane])))));
        }
        for (input, slots) in self.inputs.iter().zip(&now.slots) {
            input.write_tags(slots);
        }
    }

    /// Updates the mixing weights and the nodes' logits. They change slowly, so a sample of the rounds is enough.
    #[inline(always)]
    fn update_weights<S: Simd>(
        &mut self,
        simd: S,
        now: &Places<'model, CONTEXTS>,
        errors: &[S::Vector; LANES],
        noise: u16,
    ) {
        let params = &self.tables.params;
        for (input, slots) in self.inputs.iter_mut().zip(&now.slots) {
            input.update_weights(simd, slots, errors, &now.below_root, params.weight_slowness);
        }
        for (lane, &error) in errors.iter().enumerate() {
            // Stochastic rounding: at this low rate most updates would round to zero, and the logits would drift.
            let shift = params.node_slowness[usize::from(now.below_root.0[lane] != 0)];
            let step = simd.shift_right(simd.add(error, simd.splat((noise >> (16 - shift)) as i16)), shift);
            add_to(simd, &now.nodes[lane].logits, step);
        }
    }

    /// Codes the flags of the `running` lanes, and of those that were waiting.
    #[inline(always)]
    pub(super) fn run(&mut self, simd: impl Simd, running: u32, next: &mut Places<'model, CONTEXTS>) {
        let waited = std::mem::take(&mut self.waiting);
        for lane in each_lane(running | waited) {
            let (state, nodes, coder) = (&mut self.lanes[lane], self.tables.nodes, &mut self.coders[lane]);
            let outcome = if HAS_STRIDES {
                state.run_along_stride(&mut self.text, nodes, coder)
            } else {
                state.run(&mut self.text, nodes, coder)
            };
            match outcome {
                Next::Walk if waited >> lane & 1 == 0 => continue,
                Next::Walk | Next::WalkAfterRun => self.begin_symbol(simd, lane),
                Next::Wait => {
                    self.waiting |= 1 << lane;
                    self.idle(lane);
                }
                Next::Finish => {
                    self.steal_work(lane);
                    self.idle(lane);
                }
            }
            self.locate(simd, &self.tables, lane, next);
        }
    }

    #[inline(always)]
    fn idle(&mut self, lane: usize) {
        (self.nodes[lane], self.rows[lane], self.paths[lane]) = (self.tables.nodes.idle(), COLUMNS as u32, 0);
    }

    /// Work stealing: runs of flags make lanes finish at different times, so a finished lane takes work from another.
    #[cold]
    fn steal_work(&mut self, lane: usize) {
        let longest = self.lanes.iter_mut().map(|lane| &mut lane.pending).max_by_key(|pending| pending.len());
        if let Some(pending) = longest.filter(|pending| pending.len() >= 2 * MIN_STOLEN) {
            let taken = pending.end - pending.len() / 2..pending.end;
            pending.end = taken.start;
            self.lanes[lane] = Lane::new(&self.text, taken, self.lanes[lane].strides.map(Strides::restarted));
            self.waiting |= 1 << lane;
        } else {
            self.unfinished &= !(1 << lane);
        }
    }
}
