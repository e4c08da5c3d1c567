//! What both kinds of model know: the history, the recalled values, the dictionaries and the bases.

use super::dictionary::Dictionaries;
use super::history::History;
use super::predictor::{Guess, MAX_GUESSES, Predictor, Scales, Slot, slot};
use crate::Error;
use crate::error::zeroed;
use crate::hash::combine;
use crate::shape::Shape;
use crate::value::{FIRST_NUMBER_SHAPE, NODE, STRING, Value};

/// A recalled value's confidence is 1, and 1 more for each time in a row that it has been right, up to this.
pub(super) const MAX_CONFIDENCE: u32 = 7;

#[derive(Clone, Copy, bytemuck::Zeroable)]
struct Recalled {
    value: Value,
    check: u32,
    confidence: u32,
}

/// A guess's value. Its confidence is 0 if it has none.
#[derive(Clone, Copy, Default)]
pub(super) struct Candidate {
    pub(super) value: Value,
    pub(super) confidence: u32,
    /// For a recalled value, the hash of its context.
    hash: u64,
}

impl Candidate {
    #[inline(always)]
    pub(super) fn is_recalled(self) -> bool {
        self.hash != 0
    }
}

/// How a cell was coded.
pub(super) mod outcome {
    /// The outcomes below these are the numbers of guesses.
    pub(crate) const ENTRY: u32 = super::MAX_GUESSES as u32;
    pub(crate) const LITERAL: u32 = ENTRY + 1;
    pub(crate) const BITS: u32 = 3;
}

/// What is remembered of each column's coding.
#[derive(Clone, Copy, Default)]
pub(super) struct Recent {
    /// Its outcomes, the latest in the low bits.
    pub(super) outcomes: u32,
    /// The shape of its latest literal.
    pub(super) shape: usize,
}

pub(crate) struct State<'schema> {
    pub(super) predictors: &'schema [Predictor],
    pub(super) history: History,
    pub(super) dictionaries: Dictionaries,
    pub(super) recent: Vec<Recent>,
    pub(super) scales: Scales,
    pub(super) shape_count: usize,
    recalled: Vec<Recalled>,
    recall_shift: u32,
    /// For strings and for nodes, the first number that has not been used.
    unused: [i64; FIRST_NUMBER_SHAPE],
}

impl<'schema> State<'schema> {
    pub(crate) const RECALLED_BYTES: usize = size_of::<Recalled>();

    pub(crate) fn new(
        predictors: &'schema [Predictor],
        shapes: &[Shape],
        recall_bits: u8,
    ) -> Result<Self, Error> {
        Ok(Self {
            predictors,
            history: History::new(),
            dictionaries: Dictionaries::new(predictors.len()),
            recent: vec![Recent::default(); predictors.len()],
            scales: Scales::new(shapes),
            shape_count: FIRST_NUMBER_SHAPE + shapes.len(),
            recalled: zeroed(1 << recall_bits)?,
            recall_shift: u64::BITS - u32::from(recall_bits),
            unused: [0; FIRST_NUMBER_SHAPE],
        })
    }

    #[inline(always)]
    pub(super) fn enter(&mut self, node: u16) {
        self.history.enter(node);
        self.unused[NODE] = self.unused[NODE].max(i64::from(node) + 1);
    }

    /// `number` is the guess's, or [`MAX_GUESSES`] for the key of a base.
    #[inline(always)]
    fn recall(&self, column: usize, number: usize, [first, second]: [Slot; 2]) -> Candidate {
        let seed = (column * (MAX_GUESSES + 1) + number + 1) as u64;
        let hash = combine(combine(seed << u32::BITS, self.history.get(first).0), self.history.get(second).0);
        let Recalled { value, check, confidence } = self.recalled[(hash >> self.recall_shift) as usize];
        Candidate { value, confidence: if check == Self::check(hash) { confidence } else { 0 }, hash }
    }

    #[inline(always)]
    fn check(hash: u64) -> u32 {
        (hash >> u8::BITS) as u32
    }

    #[inline(always)]
    fn remember(&mut self, Candidate { value: guessed, confidence, hash }: Candidate, value: Value) {
        let confidence = if guessed == value { MAX_CONFIDENCE.min(confidence + 1) } else { 1 };
        self.recalled[(hash >> self.recall_shift) as usize] =
            Recalled { value, check: Self::check(hash), confidence };
    }

    #[inline(always)]
    pub(super) fn candidates(&self, column: usize, predictor: &Predictor) -> [Candidate; MAX_GUESSES] {
        let mut candidates = [Candidate::default(); MAX_GUESSES];
        for (number, (candidate, &guess)) in candidates.iter_mut().zip(&predictor.guesses).enumerate() {
            *candidate = match guess {
                Guess::Copy(slot) => {
                    let value = self.history.get(slot);
                    Candidate { value, confidence: u32::from(value.shape() != 0), hash: 0 }
                }
                Guess::Recall(slots) => self.recall(column, number, slots),
            };
        }
        candidates
    }

    /// Whether `value` is a string that has not been used, and so is in no dictionary.
    #[inline(always)]
    pub(super) fn is_new_string(&self, value: Value) -> bool {
        value == Value::new(STRING, self.unused[STRING])
    }

    /// The base of a literal of `shape`, in steps, and the step.
    #[inline(always)]
    pub(super) fn base(&self, column: usize, predictor: &Predictor, shape: usize) -> (i64, i64) {
        if let Some(&unused) = self.unused.get(shape) {
            return (unused, 1);
        }
        let Predictor { base, step, .. } = predictor;
        let first = match base.first {
            slot::SAME_SHAPE => self.history.latest_of_shape(shape),
            slot::CONSTANT => base.constant,
            slot::KEYED => match self.recall(column, MAX_GUESSES, [base.key, slot::NOTHING]) {
                Candidate { value, confidence: 1.., .. } => value,
                _ => self.history.get(slot::of_column(column, slot::NUMBER)),
            },
            slot => self.history.get(slot),
        };
        let integer = base.integer(&self.scales, shape, first, self.history.get(base.second));
        (in_steps(integer, *step), *step)
    }

    /// Learns a cell's `value`, which was coded with this `outcome`.
    #[inline(always)]
    pub(super) fn learn(
        &mut self,
        column: usize,
        predictor: &Predictor,
        candidates: &[Candidate; MAX_GUESSES],
        (value, outcome): (Value, u32),
        is_encoding: bool,
    ) {
        for (&candidate, guess) in candidates.iter().zip(&predictor.guesses) {
            if let Guess::Recall(_) = guess {
                self.remember(candidate, value);
            }
        }
        if predictor.base.first == slot::KEYED && value.is_number() {
            self.remember(self.recall(column, MAX_GUESSES, [predictor.base.key, slot::NOTHING]), value);
        }
        let recent = &mut self.recent[column];
        recent.outcomes = recent.outcomes << outcome::BITS | outcome;
        if outcome == outcome::LITERAL {
            recent.shape = value.shape();
            self.unused[STRING] += i64::from(self.is_new_string(value));
            if predictor.has_dictionary {
                self.dictionaries.add(column, value, is_encoding);
            }
        }
        self.history.record(column, value);
    }
}

/// Most steps are 1, and a division is slow.
#[inline(always)]
pub(super) fn in_steps(integer: i64, step: i64) -> i64 {
    if step == 1 { integer } else { integer / step }
}
