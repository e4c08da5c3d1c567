//! Training the gains and weights: logistic regression by AdaGrad, on the decisions of samples.
//!
//! Only the rounded result is stored, so floating point is no part of the format.

use super::coder::Coder;
use super::history::MAX_CONTEXTS;
use super::inputs::{self, CLASSES, FIRST_CONTEXT, UNIT_GAIN};
use super::logistic::{LOGIT_BITS, PROBABILITY_BITS, probability};
use super::mixer::{SELECTORS, Selection};
use super::model::{Model, Scratch};
use super::parameters::{OFFSET_STEPS, Parameters, USUAL_WEIGHT, WEIGHT_STEPS};
use super::primed::Primed;
use super::tree::BYTES;
use super::{Effort, NORMAL_CONTEXTS};
use crate::train::Trial;

const PASSES: usize = 2;
const GAIN_RATE: f32 = 0.1;
const OFFSET_RATE: f32 = 0.25;
const WEIGHT_RATE: f32 = 0.025;

/// The initial sum of squared gradients. Starting above 0 keeps a rarely used parameter near its untrained
/// value.
const FIRST_SQUARES: f32 = 8.0;

/// The mixer's inputs and the outcome of each decision.
#[derive(Default)]
struct Observations {
    states: Vec<u8>,
    decisions: Vec<(Selection, u8, bool)>,
}

impl Coder for Observations {
    fn observe(&mut self, [own, shared]: [&[u8]; 2], selection: Selection, kind: usize) {
        self.states.extend(own.iter().chain(shared));
        self.decisions.push((selection, kind as u8, false));
    }

    fn code(&mut self, _: u32, bit: bool) -> bool {
        self.decisions.last_mut().into_iter().for_each(|(_, _, outcome)| *outcome = bit);
        bit
    }
}

/// The parameters that suit `samples`. Unless `fits_weights` is set, only the gains are trained.
pub(crate) fn fit(
    effort: Effort,
    lengths: &[u8; BYTES],
    content: &[u8],
    samples: &[Trial<'_>],
    fits_weights: bool,
) -> Parameters {
    let untrained = Parameters::untrained(effort);
    let primed = Primed::new(lengths, &untrained, content.len(), effort.contexts());
    let observations = match effort {
        Effort::Normal => observe::<NORMAL_CONTEXTS>(primed, content, samples),
        Effort::Best => observe::<MAX_CONTEXTS>(primed, content, samples),
    };
    let mut regression = Regression::new(&untrained, FIRST_CONTEXT + effort.contexts(), fits_weights);
    regression.run(&observations);
    regression.parameters()
}

fn observe<const CONTEXTS: usize>(mut primed: Primed, content: &[u8], samples: &[Trial<'_>]) -> Observations {
    let (mut observations, mut scratch, mut learnt) = (Observations::default(), Scratch::default(), 0);
    for &Trial { known, sample } in samples {
        primed.learn::<CONTEXTS>(&content[..known], std::mem::replace(&mut learnt, known));
        let mut model = Model::<CONTEXTS>::new(&primed, &content[..known], &mut scratch, sample.len());
        model.code(&mut observations, sample, sample.len());
    }
    observations
}

/// A parameter, and the sum of the squares of its gradients.
#[derive(Clone, Copy)]
struct Estimate {
    value: f32,
    squares: f32,
}

impl Estimate {
    fn new(value: f32) -> Self {
        Self { value, squares: FIRST_SQUARES }
    }

    #[inline(always)]
    fn step(&mut self, gradient: f32, rate: f32) {
        self.squares += gradient * gradient;
        self.value += rate * gradient / self.squares.sqrt();
    }
}

struct Regression {
    gains: Vec<Estimate>,
    weights: Vec<Estimate>,
    offsets: Vec<Estimate>,
    fits_weights: bool,
    /// For each input and state, the logit in bits and the class.
    state_logits: Vec<Vec<(f32, usize)>>,
}

impl Regression {
    fn new(start: &Parameters, half: usize, fits_weights: bool) -> Self {
        let in_bits = |(logit, class): (i32, usize)| (logit as f32 / (1 << LOGIT_BITS) as f32, class);
        Self {
            gains: start
                .gains
                .iter()
                .map(|&gain| Estimate::new(f32::from(gain) / UNIT_GAIN as f32))
                .collect(),
            weights: vec![Estimate::new(0.0); start.weights.len()],
            offsets: vec![Estimate::new(0.0); start.offsets.len()],
            fits_weights,
            state_logits: (0..2 * half)
                .map(|input| inputs::state_logits(input % half).map(in_bits).into())
                .collect(),
        }
    }

    fn run(&mut self, observations: &Observations) {
        /// Stretches of decisions are visited at this stride, a prime, so that the last samples do not dominate.
        const STRIDE: usize = 1_000_003;
        const STRETCH: usize = 64;
        let width = self.state_logits.len();
        let stretches: Vec<_> =
            observations.decisions.chunks(STRETCH).zip(observations.states.chunks(STRETCH * width)).collect();
        let mut at = 0;
        for _ in 0..PASSES * stretches.len() {
            at = (at + STRIDE) % stretches.len();
            for (&(selection, kind, bit), states) in stretches[at].0.iter().zip(stretches[at].1.chunks(width))
            {
                self.step(states, selection, kind.into(), bit);
            }
        }
    }

    fn step(&mut self, states: &[u8], Selection { sets, offset }: Selection, kind: usize, bit: bool) {
        let width = states.len();
        let places = |input: usize, state: u8| {
            let (logit, class) = self.state_logits[input][usize::from(state)];
            let weights: [usize; SELECTORS] = sets.map(|set| usize::from(set) * width + input);
            (logit, (kind * width + input) * CLASSES + class, weights)
        };
        let active = || {
            states
                .iter()
                .enumerate()
                .filter(|&(_, &state)| state != 0)
                .map(|(input, &state)| places(input, state))
        };
        let weight = |all: &[Estimate], places: [usize; SELECTORS]| {
            places
                .iter()
                .fold(USUAL_WEIGHT as f32 / WEIGHT_STEPS as f32, |sum, &place| sum + all[place].value)
        };
        let sum: f32 = active()
            .map(|(logit, gain, places)| logit * self.gains[gain].value * weight(&self.weights, places))
            .sum();
        let predicted = probability(
            ((sum + self.offsets[usize::from(offset)].value) * (1 << LOGIT_BITS) as f32).round() as i32,
        );
        let error = f32::from(bit) - predicted as f32 / (1 << PROBABILITY_BITS) as f32;
        for (logit, gain, places) in active() {
            let (by_weight, by_gain) =
                (error * logit * self.gains[gain].value, error * logit * weight(&self.weights, places));
            self.gains[gain].step(by_gain, GAIN_RATE);
            if self.fits_weights {
                places.iter().for_each(|&place| self.weights[place].step(by_weight, WEIGHT_RATE));
            }
        }
        if self.fits_weights {
            self.offsets[usize::from(offset)].step(error, OFFSET_RATE);
        }
    }

    fn parameters(&self) -> Parameters {
        let round = |all: &[Estimate], unit: i32| {
            all.iter().map(|each| (each.value * unit as f32).round() as i8).collect()
        };
        Parameters {
            gains: round(&self.gains, UNIT_GAIN),
            weights: round(&self.weights, WEIGHT_STEPS),
            offsets: round(&self.offsets, OFFSET_STEPS),
        }
    }
}
