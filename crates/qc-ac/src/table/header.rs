//! Sending the tables. A grade is coded as the answers to "is it above 0?", "above 1?" and so on,
//! each in the light of how far that is from a guess.

use super::grades::{Grade, MAX_GRADE};
use crate::bit_model::BitModel;
use crate::{WideDecoder, WideEncoder};

/// Distances from the guess are told apart up to this.
const REACH: i32 = 12;

/// The first few questions each have their own models.
const STEPS: usize = 3;

pub(super) trait Side {
    /// Codes a decision. Only an encoder knows `bit`.
    fn code(&mut self, model: &mut BitModel, bit: bool) -> bool;
}

impl Side for WideEncoder {
    fn code(&mut self, model: &mut BitModel, bit: bool) -> bool {
        model.encode(self, bit);
        bit
    }
}

impl Side for WideDecoder<'_> {
    fn code(&mut self, model: &mut BitModel, _bit: bool) -> bool {
        model.decode(self)
    }
}

#[derive(Clone, Copy)]
enum Kind {
    Shared,
    Own,
    Drop,
}

pub(super) struct Header<S> {
    pub(super) side: S,
    questions: [[[BitModel; 2 * REACH as usize + 1]; STEPS]; 3],
    has_own: [BitModel; 2],
}

impl<S: Side> Header<S> {
    pub(super) fn new(side: S) -> Self {
        Self { side, questions: Default::default(), has_own: Default::default() }
    }

    fn grade(&mut self, kind: Kind, guess: i32, known: Grade) -> Grade {
        let stops = |&step: &Grade| {
            let distance = (i32::from(step) - guess).clamp(-REACH, REACH) + REACH;
            let model =
                &mut self.questions[kind as usize][usize::from(step).min(STEPS - 1)][distance as usize];
            !self.side.code(model, known > step)
        };
        (0..MAX_GRADE).find(stops).unwrap_or(MAX_GRADE)
    }

    /// Codes a family's table. The guess is the mean of the two grades before.
    pub(super) fn shared(&mut self, grades: &mut [Grade]) {
        let mut before = [0; 2];
        for grade in grades {
            *grade = self.grade(Kind::Shared, (before[0] + before[1] + 1) / 2, *grade);
            before = [before[1], i32::from(*grade)];
        }
    }

    /// Codes whether a context has its own table, given whether the one before had.
    pub(super) fn has_own(&mut self, before: bool, known: bool) -> bool {
        self.side.code(&mut self.has_own[usize::from(before)], known)
    }

    /// Codes a context's table. The guess is the family's grade less `drop`, which is sent first.
    pub(super) fn own(&mut self, shared: &[Grade], drop: Grade, grades: &mut [Grade]) {
        let drop = self.grade(Kind::Drop, REACH, drop);
        for (grade, &shared) in grades.iter_mut().zip(shared).filter(|(_, shared)| **shared > 0) {
            *grade = self.grade(Kind::Own, i32::from(shared) - i32::from(drop), *grade);
        }
    }
}
