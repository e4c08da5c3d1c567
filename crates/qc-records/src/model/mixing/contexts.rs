//! The contexts under which the decisions of a cell are learnt.

use super::history::History;
use super::mixer::INPUTS;
use crate::hash::combine;
use crate::model::column::{Column, outcome};
use crate::model::predictor::{MAX_CONTEXTS, Predictor, slot};
use crate::model::recall::Candidate;
use crate::value::Value;

/// One context is the number of values so far, shifted right by this. It lets the model follow bursts.
const EPOCH_BITS: u32 = 10;

/// The hashes of one decision's contexts.
pub(super) type Hashes = [u64; INPUTS];

/// What is known before a cell.
pub(super) struct Known {
    column: usize,
    /// What the predictor's contexts hold.
    held: [u64; MAX_CONTEXTS],
    node: u64,
    /// The outcomes of the column, and of all columns.
    own: u32,
    any: u32,
}

fn latest(outcomes: u32, cells: u32) -> u64 {
    u64::from(outcomes % (1 << (cells * outcome::BITS)))
}

impl Known {
    #[inline(always)]
    pub(super) fn new(
        column: usize,
        state: &Column,
        predictor: &Predictor,
        history: &History,
        any: u32,
    ) -> Self {
        let mut held = [0; MAX_CONTEXTS];
        for (held, &(slot, is_magnitude)) in held.iter_mut().zip(&predictor.contexts) {
            *held = if is_magnitude { history.get(slot).magnitude() } else { history.get(slot).0 };
        }
        Self { column, held, node: history.get(slot::NODE).0, own: state.outcomes, any }
    }

    #[inline(always)]
    fn hashes(&self, salt: u64, mut contexts: Hashes) -> Hashes {
        for (input, context) in contexts.iter_mut().enumerate() {
            *context = combine(((self.column * INPUTS + input) as u64) << u16::BITS ^ salt, *context);
        }
        contexts
    }

    /// The hash of the single context that decides whether a guess is almost certain.
    #[inline(always)]
    pub(super) fn of_certainty(&self, situation: u64) -> u64 {
        combine(
            (self.column as u64) << u16::BITS | situation,
            latest(self.own, 2) << u16::BITS | latest(self.any, 3),
        )
    }

    /// The contexts for deciding whether the `guess` of this `number` is right. `situation` has the guess's
    /// confidence, and which other guesses agree with it.
    #[inline(always)]
    pub(super) fn of_guess(&self, number: usize, situation: u64, guess: Value) -> Hashes {
        let [first, second, third, fourth, fifth] = self.held;
        let (guess, situation) = (guess.0.rotate_left(u16::BITS), situation << u32::BITS);
        self.hashes(
            number as u64,
            [
                situation | latest(self.own, 1) << u8::BITS | latest(self.any, 2),
                latest(self.own, 5),
                combine(latest(self.any, 6), self.node),
                combine(situation, guess),
                combine(situation, first),
                combine(guess, combine(first, second)),
                combine(guess, first),
                combine(guess, second),
                combine(guess, third),
                combine(guess, fourth),
                combine(guess, fifth),
            ],
        )
    }

    /// The contexts for a value that no guess has. `lengths` has the bit lengths of the column's latest two
    /// residuals.
    #[inline(always)]
    pub(super) fn of_miss(
        &self,
        predictor: &Predictor,
        history: &History,
        guess: Candidate,
        lengths: u16,
        cells: u64,
    ) -> Hashes {
        let [first, second, third, fourth, fifth] = self.held;
        let own = |view: usize| history.get(slot::of_column(self.column, view));
        let (recent, likely) = if predictor.has_dictionary {
            (own(slot::VALUE).0, guess.value.0 * u64::from(guess.confidence > 0))
        } else {
            (lengths.into(), own(slot::NUMBER).magnitude())
        };
        let (pair, outcomes) = (combine(first, second), combine(latest(self.any, 3), self.node));
        self.hashes(
            !0,
            [0, recent, likely, outcomes, cells >> EPOCH_BITS, pair, first, second, third, fourth, fifth],
        )
    }
}
