//! The order in which lanes take their steps.

use std::ops::Range;

use super::distribution::Distribution;
use super::lane::Lane;
use super::model::Model;
use super::side::Coder;
use crate::hash::GOLDEN;
use crate::lanes::Produced;
use crate::simd::{Job, Simd};
use crate::text::Text;

/// Lanes step in teams of this many, for as long as all have symbols left.
const TEAM: usize = 4;

const ROUNDS_PER_REPORT: u32 = 1 << 16;

pub(super) struct Turns<'model, T, C, const CONTEXTS: usize> {
    pub(super) model: Model<'model>,
    pub(super) text: T,
    pub(super) lanes: Vec<(C, Range<usize>)>,
    pub(super) progress: &'model dyn Fn(usize),
}

impl<T: Text, C: Coder, const CONTEXTS: usize> Job for Turns<'_, T, C, CONTEXTS> {
    type Output = Vec<C>;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Vec<C> {
        let Self { model, text, lanes, progress } = self;
        let produced = Produced::nothing(lanes.iter().map(|(_, symbols)| symbols.clone()));
        let mut lanes: Vec<Lane<'_, C, CONTEXTS>> = (0..)
            .zip(lanes)
            .map(|(number, (coder, symbols))| Lane::new(&model, coder, number, symbols))
            .collect();
        for lane in &mut lanes {
            lane.begin_symbol(simd, &model, &text);
        }
        let mut referee = Referee { model, text, produced, progress, round: 0 };
        referee.run_teams(simd, &mut lanes);
        referee.run_singly(simd, &mut lanes);
        lanes.into_iter().map(|lane| lane.coder).collect()
    }
}

struct Referee<'model, T> {
    model: Model<'model>,
    text: T,
    produced: Produced,
    progress: &'model dyn Fn(usize),
    /// How many turns every lane has had.
    round: u32,
}

impl<'model, T: Text> Referee<'model, T> {
    #[inline(always)]
    fn run_teams<C: Coder, const CONTEXTS: usize>(
        &mut self,
        simd: impl Simd,
        lanes: &mut [Lane<'model, C, CONTEXTS>],
    ) {
        let (teams, []) = lanes.as_chunks_mut::<TEAM>() else { return };
        // A turn produces at most one symbol, so there is no need to look for the end after each.
        while let Some(rounds @ 1..) = teams.as_flattened().iter().map(|lane| lane.pending.len()).min() {
            for _ in 0..rounds {
                for team in teams.iter_mut() {
                    self.take_turn(simd, team);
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
                self.take_turn(simd, std::array::from_mut(lane));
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

    /// One step for each lane of a team. Each phase is done for all before the next, so that the
    /// processor always has independent work in view.
    #[inline(always)]
    fn take_turn<S: Simd, C: Coder, const CONTEXTS: usize, const LANES: usize>(
        &mut self,
        simd: S,
        team: &mut [Lane<'model, C, CONTEXTS>; LANES],
    ) {
        // One loop of unforeseeable length costs less than an unforeseeable branch for each lane.
        let mut at_root = team.iter().rev().fold(0_u32, |lanes, lane| lanes << 1 | u32::from(lane.at_root));
        while at_root != 0 {
            team[at_root.trailing_zeros() as usize % LANES].consult(simd, &self.model, &self.text);
            at_root &= at_root - 1;
        }
        let mut logits = [simd.splat(0); LANES];
        for (lane, logits) in team.iter_mut().zip(&mut logits) {
            *logits = lane.predict(simd, &self.model);
        }
        let distributions = Distribution::softmax(simd, logits);
        for (lane, distribution) in team.iter_mut().zip(&distributions) {
            lane.code(simd, distribution);
        }
        // Multiples of the golden ratio pick the sample, which so cannot fall in step with periodic data.
        let phase = GOLDEN.wrapping_mul(self.round.into());
        if phase.leading_zeros() >= self.model.params.weight_sampling.into() {
            let noise = (phase >> u32::BITS) as u16;
            for (lane, distribution) in team.iter().zip(&distributions) {
                lane.reflect(simd, &self.model, distribution, noise);
            }
        }
        for (lane, distribution) in team.iter_mut().zip(&distributions) {
            lane.learn(simd, distribution);
            lane.advance(simd, &self.model, &mut self.text, &mut self.produced);
        }
    }
}
