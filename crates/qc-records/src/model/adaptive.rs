//! The model of levels 4 to 9: a cell as binary decisions, each under `INPUTS` contexts.

use super::io::{CellCoder, Decisions};
use super::kinds::LIGHT_INPUTS;
use super::mixer::Mixer;
use super::predictor::{MAX_CONTEXTS, MAX_GUESSES, Predictor, slot};
use super::state::{Candidate, State, in_steps, outcome};
use crate::Error;
use crate::hash::combine;
use crate::value::{FIRST_NUMBER_SHAPE, MAX_SHAPES, Value};

/// The most decisions that share a line of counters.
const TREE_BITS: u32 = 4;

/// A length of this or more goes on in a further tree.
const LONG: u32 = (1 << TREE_BITS) - 1;

/// The bits of a residual after its first that share a line with its sign.
const SIGNED_BITS: u32 = TREE_BITS - 1;

/// What a decision is about. Each column has a set of weights for each.
#[derive(Clone, Copy)]
enum Stage {
    FirstGuess,
    LaterGuess,
    IsEntry,
    Entry,
    DeepEntry,
    Shape,
    Length,
    HighBits,
    LowBits,
}

const STAGES: usize = Stage::LowBits as usize + 1;

pub(crate) struct Adaptive<'schema, D, const INPUTS: usize> {
    state: State<'schema>,
    mixer: Mixer<INPUTS>,
    pub(crate) io: D,
    /// The outcomes of the latest cells of any column.
    outcomes: u32,
    /// The bit lengths of each column's latest residuals, the latest in the low byte.
    lengths: Vec<u32>,
    /// The cells so far.
    cells: u64,
}

/// The hashes of a cell's contexts.
#[derive(Clone, Copy)]
struct Contexts<const INPUTS: usize> {
    column: usize,
    hashes: [u64; INPUTS],
}

impl<'schema, D: Decisions, const INPUTS: usize> Adaptive<'schema, D, INPUTS> {
    pub(crate) const BYTES_PER_LINE: usize = Mixer::<INPUTS>::BYTES_PER_LINE;

    /// The bits of a residual, after its first, that are modelled. The rest are plain.
    const MODELLED_BITS: u32 = if INPUTS > LIGHT_INPUTS { SIGNED_BITS + 3 * TREE_BITS } else { SIGNED_BITS };

    /// A residual that has no more bits than this after its first has them all modelled.
    const SHORT_BITS: u32 = SIGNED_BITS + TREE_BITS;

    pub(crate) fn new(state: State<'schema>, counter_bits: u8, io: D) -> Result<Self, Error> {
        let columns = state.predictors.len();
        let mixer = Mixer::new(counter_bits, STAGES * columns)?;
        Ok(Self { state, mixer, io, outcomes: 0, lengths: vec![0; columns], cells: 0 })
    }

    #[inline(always)]
    fn context(&self, predictor: &Predictor, number: usize) -> u64 {
        match predictor.contexts.get(number) {
            Some(&(slot, false)) => self.state.history.get(slot).0,
            Some(&(slot, true)) => self.state.history.get(slot).magnitude(),
            None => 0,
        }
    }

    /// The contexts of whether `guess` is right. `situation` is its number, its confidence and who agrees with it.
    #[inline(always)]
    fn guess_contexts(
        &self,
        column: usize,
        predictor: &Predictor,
        situation: u64,
        guess: Value,
    ) -> [u64; INPUTS] {
        let (own, history) = (u64::from(self.state.recent[column].outcomes), &self.state.history);
        let latest = |outcomes: u64, cells: u32| outcomes % (1 << (cells * outcome::BITS));
        let with = |context: u64| combine(guess.0.rotate_left(u16::BITS), context);
        std::array::from_fn(|input| {
            let (situation, context) = match input {
                0 if INPUTS == 1 => (situation, latest(own, 1) << u8::BITS | latest(self.outcomes.into(), 1)),
                0 => (situation, latest(own, 1) << u8::BITS | latest(self.outcomes.into(), 2)),
                1 | 2 => (situation % MAX_GUESSES as u64, with(self.context(predictor, input - 1))),
                3 => (situation, guess.0),
                4 => (situation % MAX_GUESSES as u64, latest(own, 5)),
                5 => (
                    situation % MAX_GUESSES as u64,
                    combine(latest(self.outcomes.into(), 6), history.get(slot::NODE).0),
                ),
                6 => (situation, combine(self.context(predictor, 0), 1)),
                7 => (
                    situation % MAX_GUESSES as u64,
                    with(combine(self.context(predictor, 0), self.context(predictor, 1))),
                ),
                _ => (
                    situation % MAX_GUESSES as u64,
                    with(self.context(predictor, input + MAX_CONTEXTS - INPUTS)),
                ),
            };
            combine(((column * INPUTS + input) as u64) << u16::BITS | situation, context)
        })
    }

    /// The contexts of a value that no guess has.
    #[inline(always)]
    fn miss_contexts(&self, column: usize, predictor: &Predictor, candidate: Candidate) -> Contexts<INPUTS> {
        /// A context of the time lets a model follow bursts.
        const EPOCH_BITS: u32 = 10;
        let own = |view: usize| self.state.history.get(slot::of_column(column, view));
        let hashes = std::array::from_fn(|input| {
            let context = match input {
                0 if INPUTS == 1 => self.context(predictor, 0),
                0 => 0,
                1 | 2 => self.context(predictor, input - 1),
                3 => combine(self.context(predictor, 0), self.context(predictor, 1)),
                4 => {
                    if predictor.has_dictionary {
                        own(slot::VALUE).0
                    } else {
                        u64::from(self.lengths[column] as u16)
                    }
                }
                5 => combine(
                    self.outcomes as u64 % (1 << (3 * outcome::BITS)),
                    self.state.history.get(slot::NODE).0,
                ),
                6 => self.cells >> EPOCH_BITS,
                7 => {
                    if predictor.has_dictionary {
                        candidate.value.0 * u64::from(candidate.confidence > 0)
                    } else {
                        own(slot::NUMBER).magnitude()
                    }
                }
                _ => self.context(predictor, input + MAX_CONTEXTS - INPUTS),
            };
            combine(!((column * INPUTS + input) as u64), context)
        });
        Contexts { column, hashes }
    }

    #[inline(always)]
    fn flag(&mut self, contexts: &Contexts<INPUTS>, stage: Stage, detail: u64, bit: bool) -> bool {
        let places =
            contexts.hashes.map(|hash| self.mixer.lone(combine(hash, detail << TREE_BITS | stage as u64)));
        self.mixer.decide(&mut self.io, &places, 0, contexts.column * STAGES + stage as usize, bit)
    }

    /// Codes the low `count` of `bits`, at most [`TREE_BITS`], from the highest. The `skipped` above them are 0.
    #[inline(always)]
    fn tree(
        &mut self,
        contexts: &Contexts<INPUTS>,
        stage: Stage,
        detail: u64,
        bits: u64,
        [skipped, count]: [u32; 2],
    ) -> u64 {
        let places =
            contexts.hashes.map(|hash| self.mixer.line(combine(hash, detail << TREE_BITS | stage as u64)));
        let (set, mut node) = (contexts.column * STAGES + stage as usize, 1 << skipped);
        for shift in (0..count).rev() {
            node = 2 * node
                + usize::from(self.mixer.decide(&mut self.io, &places, node, set, bits >> shift & 1 == 1));
        }
        node as u64 % (1 << count)
    }

    /// Codes an `index` below `len`. Its trees are aligned to its low end, so they keep their contexts as `len` grows.
    #[inline(always)]
    fn index(&mut self, contexts: &Contexts<INPUTS>, stages: [Stage; 2], index: usize, len: usize) -> usize {
        let (mut left, mut coded) = (usize::BITS - (len - 1).leading_zeros(), 0);
        while left > 0 {
            let count = (left - 1) % TREE_BITS + 1;
            left -= count;
            let (stage, detail) = (stages[usize::from(coded > 0)], coded << u8::BITS | u64::from(left));
            coded = coded << count
                | self.tree(contexts, stage, detail, index as u64 >> left, [TREE_BITS - count, count]);
        }
        coded as usize
    }

    /// Codes a residual as its bit length, its sign, and its bits after the first.
    #[inline(always)]
    fn residual(&mut self, contexts: &Contexts<INPUTS>, class: u64, residual: i64) -> i64 {
        /// Only a damaged code has a longer residual.
        const MAX_LENGTH: u32 = 4 * LONG;
        let (size, mut length) = (residual.unsigned_abs(), 0);
        loop {
            let more = (u64::BITS - size.leading_zeros()).saturating_sub(length).min(LONG);
            let more = self.tree(
                contexts,
                Stage::Length,
                class << u8::BITS | u64::from(length),
                more.into(),
                [0, TREE_BITS],
            ) as u32;
            length += more;
            if more < LONG || length == MAX_LENGTH {
                break;
            }
        }
        self.lengths[contexts.column] = self.lengths[contexts.column] << u8::BITS | length;
        let Some(mut left) = length.checked_sub(1) else { return 0 };
        let (detail, count) = (class << u8::BITS | u64::from(length), left.min(SIGNED_BITS));
        left -= count;
        let signed = u64::from(residual < 0) << count | (size >> left) % (1 << count);
        let signed = self.tree(contexts, Stage::HighBits, detail, signed, [0, count + 1]);
        let (is_negative, mut coded) = (signed >> count, 1 << count | signed % (1 << count));
        let modelled = if length - 1 <= Self::SHORT_BITS { Self::SHORT_BITS } else { Self::MODELLED_BITS };
        while left > 0 && length - 1 - left < modelled {
            let count = left.min(TREE_BITS);
            left -= count;
            let detail = (2 * coded + is_negative) << (2 * u8::BITS + 2) | detail;
            coded = coded << count | self.tree(contexts, Stage::LowBits, detail, size >> left, [0, count]);
        }
        let size = (coded << left | self.io.plain(size, left)) as i64;
        if is_negative == 1 { -size } else { size }
    }

    #[inline(never)]
    fn miss(&mut self, column: usize, predictor: &Predictor, first: Candidate, value: Value) -> (Value, u32) {
        let (contexts, recent) = (self.miss_contexts(column, predictor, first), self.state.recent[column]);
        let len = self.state.dictionaries.entries(column).len();
        if len > 0 {
            let may_be_entry = D::ENCODES && !self.state.is_new_string(value);
            let index = if may_be_entry { self.state.dictionaries.find(column, value) } else { None };
            let detail = u64::from(recent.outcomes % (1 << outcome::BITS) == outcome::LITERAL)
                + 2 * u64::from(first.confidence > 0);
            if self.flag(&contexts, Stage::IsEntry, detail, index.is_some()) {
                let index = self.index(&contexts, [Stage::Entry, Stage::DeepEntry], index.unwrap_or(0), len);
                return (
                    self.state.dictionaries.entries(column).get(index).copied().unwrap_or_default(),
                    outcome::ENTRY,
                );
            }
        }
        let mut shape = recent.shape;
        if self.flag(&contexts, Stage::Shape, (MAX_SHAPES + shape) as u64, value.shape() != shape) {
            shape =
                self.index(&contexts, [Stage::Shape; 2], value.shape(), self.state.shape_count) % MAX_SHAPES;
        }
        let (base, step) = self.state.base(column, predictor, shape);
        let class =
            if shape < FIRST_NUMBER_SHAPE { 0 } else { 1 + u64::from(self.state.scales.decimals(shape)) };
        let residual = self.residual(
            &contexts,
            class,
            if D::ENCODES { in_steps(value.integer(), step) - base } else { 0 },
        );
        (Value::new(shape, base.wrapping_add(residual).wrapping_mul(step)), outcome::LITERAL)
    }

    /// Asks of each guess whether it is right, passing over those that have no value or that of an earlier one.
    #[inline(always)]
    fn guess(
        &mut self,
        column: usize,
        predictor: &Predictor,
        candidates: &[Candidate; MAX_GUESSES],
        value: Value,
    ) -> Option<(Value, u32)> {
        let mut asked = 0;
        for (number, candidate) in candidates.iter().enumerate().take(predictor.guesses.len()) {
            if candidate.confidence == 0 || asked >> number & 1 == 1 {
                continue;
            }
            let agrees = |(other, each): (usize, &Candidate)| {
                u64::from((each.confidence > 0) & (each.value == candidate.value)) << other
            };
            let agreeing: u64 = candidates.iter().enumerate().map(agrees).sum();
            let situation =
                (agreeing << u8::BITS | u64::from(candidate.confidence) << 1 | u64::from(asked == 0))
                    * MAX_GUESSES as u64
                    + number as u64;
            let places = self
                .guess_contexts(column, predictor, situation, candidate.value)
                .map(|hash| self.mixer.lone(hash));
            let stage = if asked == 0 { Stage::FirstGuess } else { Stage::LaterGuess };
            if self.mixer.decide(
                &mut self.io,
                &places,
                0,
                column * STAGES + stage as usize,
                value == candidate.value,
            ) {
                return Some((candidate.value, number as u32));
            }
            asked |= agreeing;
        }
        None
    }
}

impl<D: Decisions, const INPUTS: usize> CellCoder for Adaptive<'_, D, INPUTS> {
    #[inline(always)]
    fn enter(&mut self, node: u16) {
        self.state.enter(node);
    }

    fn code(&mut self, column: usize, value: Value) -> Value {
        self.io.select(column);
        let predictor = &self.state.predictors[column];
        let candidates = self.state.candidates(column, predictor);
        let guessed = self.guess(column, predictor, &candidates, value);
        let result = guessed.unwrap_or_else(|| self.miss(column, predictor, candidates[0], value));
        (self.outcomes, self.cells) = (self.outcomes << outcome::BITS | result.1, self.cells + 1);
        self.state.learn(column, predictor, &candidates, result, D::ENCODES);
        result.0
    }
}
