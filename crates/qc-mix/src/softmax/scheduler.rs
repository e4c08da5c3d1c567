//! The lane scheduler. It interleaves the lanes' steps to hide latency. The lanes share tables, so the order
//! is part of the format.

use std::ops::Range;

use super::coder::Coder;
use super::distribution::Distribution;
use super::lane::Lane;
use super::model::Model;
use crate::buffer::SymbolBuffer;
use crate::hash::GOLDEN;
use crate::lanes::Produced;
use crate::simd::{Job, Simd};

/// Lanes step in batches of this many while all of them have symbols left.
const BATCH: usize = 4;

const ROUNDS_PER_REPORT: u32 = 1 << 16;

/// The SIMD job that codes a whole stream.
pub(super) struct StreamJob<'model, T, C, const CONTEXTS: usize> {
    pub(super) model: Model<'model>,
    pub(super) buffer: T,
    pub(super) lanes: Vec<(C, Range<usize>)>,
    pub(super) progress: &'model dyn Fn(usize),
}

impl<T: SymbolBuffer, C: Coder, const CONTEXTS: usize> Job for StreamJob<'_, T, C, CONTEXTS> {
    type Output = Vec<C>;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Vec<C> {
        let Self { model, buffer, lanes, progress } = self;
        let produced = Produced::empty(lanes.iter().map(|(_, symbols)| symbols.clone()));
        let mut lanes: Vec<Lane<'_, C, CONTEXTS>> = (0..)
            .zip(lanes)
            .map(|(number, (coder, symbols))| Lane::new(&model, coder, number, symbols))
            .collect();
        for lane in &mut lanes {
            lane.begin_symbol(simd, &model, &buffer);
        }
        let mut scheduler = LaneScheduler { model, buffer, produced, progress, round: 0 };
        scheduler.run_batches(simd, &mut lanes);
        scheduler.run_singly(simd, &mut lanes);
        lanes.into_iter().map(|lane| lane.coder).collect()
    }
}

struct LaneScheduler<'model, T> {
    model: Model<'model>,
    buffer: T,
    produced: Produced,
    progress: &'model dyn Fn(usize),
    /// The number of completed rounds. A round gives each unfinished lane one step.
    round: u32,
}

impl<'model, T: SymbolBuffer> LaneScheduler<'model, T> {
    #[inline(always)]
    fn run_batches<C: Coder, const CONTEXTS: usize>(
        &mut self,
        simd: impl Simd,
        lanes: &mut [Lane<'model, C, CONTEXTS>],
    ) {
        let (batches, []) = lanes.as_chunks_mut::<BATCH>() else { return };
        // A step codes at most one symbol, so no lane can finish in fewer rounds than it has symbols left.
        while let Some(rounds @ 1..) = batches.as_flattened().iter().map(|lane| lane.pending.len()).min() {
            for _ in 0..rounds {
                for batch in batches.iter_mut() {
                    self.step_batch(simd, batch);
                }
                self.end_round();
            }
        }
    }

    #[inline(always)]
    fn run_singly<C: Coder, const CONTEXTS: usize>(
        &mut self,
        simd: impl Simd,
        lanes: &mut [Lane<'model, C, CONTEXTS>],
    ) {
        while lanes.iter().any(|lane| !lane.pending.is_empty()) {
            for lane in lanes.iter_mut().filter(|lane| !lane.pending.is_empty()) {
                self.step_batch(simd, std::array::from_mut(lane));
            }
            self.end_round();
        }
    }

    #[inline(always)]
    fn end_round(&mut self) {
        self.round = self.round.wrapping_add(1);
        if self.round.is_multiple_of(ROUNDS_PER_REPORT) {
            (self.progress)(self.produced.total());
        }
    }

    /// Takes one step in each lane of a batch. Each phase runs for all lanes before the next begins, which
    /// gives the processor independent work to overlap.
    #[inline(always)]
    fn step_batch<S: Simd, C: Coder, const CONTEXTS: usize, const LANES: usize>(
        &mut self,
        simd: S,
        batch: &mut [Lane<'model, C, CONTEXTS>; LANES],
    ) {
        // One loop over a bit mask mispredicts less than a branch for each lane.
        let mut at_root = batch.iter().rev().fold(0_u32, |lanes, lane| lanes << 1 | u32::from(lane.at_root));
        while at_root != 0 {
            batch[at_root.trailing_zeros() as usize % LANES].predict_match(simd, &self.model, &self.buffer);
            at_root &= at_root - 1;
        }
        let mut logits = [simd.splat(0); LANES];
        for (lane, logits) in batch.iter_mut().zip(&mut logits) {
            *logits = lane.predict(simd, &self.model);
        }
        let distributions = Distribution::softmax(simd, logits);
        for (lane, distribution) in batch.iter_mut().zip(&distributions) {
            lane.code(simd, distribution);
        }
        // A golden-ratio sequence picks the sampled rounds, so they cannot fall in step with periodic data.
        let phase = GOLDEN.wrapping_mul(self.round.into());
        if phase.leading_zeros() >= self.model.params.weight_sampling.into() {
            let noise = (phase >> u32::BITS) as u16;
            for (lane, distribution) in batch.iter().zip(&distributions) {
                lane.update_weights(simd, &self.model, distribution, noise);
            }
        }
        for (lane, distribution) in batch.iter_mut().zip(&distributions) {
            lane.learn(simd, distribution);
            lane.advance(simd, &self.model, &mut self.buffer, &mut self.produced);
        }
    }
}
