//! Coding one value. Its code is the number of the guess that is right, or its entry in the dictionary, or
//! its residual. If a literal's shape differs from the last, a code for the new shape comes before the
//! residual.

use crate::model::column::{Column, Room, outcome};
use crate::model::recall::Candidate;
use crate::value::{MAX_SHAPES, Value, in_steps, unzigzag, zigzag};

/// A value has one guess at most, and a choice of node two.
pub(super) const GUESSES: usize = 2;

/// A kind of code besides the outcomes. Its number is the shape of the literal that follows.
pub(super) const NEW_SHAPE: u32 = GUESSES as u32;

/// An outcome or [`NEW_SHAPE`], and the index, the zigzagged residual or the shape that goes with it.
pub(super) type Code = (u32, u64);

/// Situations 0 to 3 say how far the first guess is trusted: it has no value, or it is doubtful, likely or
/// sure. `RESHAPED` is the situation of a residual that follows a new shape.
pub(super) const SURE: usize = 3;
pub(super) const RESHAPED: usize = 4;
pub(super) const SITUATIONS: usize = RESHAPED + 1;

/// What is known of a code before it is read.
#[derive(Clone, Copy)]
pub(super) struct Context {
    pub(super) column: usize,
    pub(super) situation: usize,
    /// Whether there is a second guess, with a value that the first does not have.
    pub(super) has_second_guess: bool,
    /// Whether the column's predictor has a context, and the value in that slot.
    pub(super) has_held: bool,
    pub(super) held: u64,
}

/// Turns codes into bits and back.
pub(super) trait Codes {
    const ENCODES: bool;

    /// Whether the coder uses more of a [`Context`] than its column and its situation.
    const IS_ADAPTIVE: bool;

    fn code(&mut self, context: &Context, column: &Column, code: Code) -> Code;

    /// The bytes that a decoder has yet to read.
    fn unread(&self) -> usize;

    /// The bytes that an encoder has written.
    fn into_bytes(self) -> Vec<u8>;
}

/// The coding of one cell.
pub(super) struct Cell<'coder, C> {
    pub(super) codes: &'coder mut C,
    pub(super) column: &'coder mut Column,
    /// `None` if the column has no dictionary.
    pub(super) room: Option<&'coder mut Room>,
    pub(super) context: Context,
}

impl<C: Codes> Cell<'_, C> {
    /// Codes `value`. For the shape of a literal that is not a string, `base` returns the base divided by the
    /// step, and the step.
    #[inline(always)]
    pub(super) fn code(
        mut self,
        candidates: &[Candidate],
        value: Value,
        base: impl Fn(usize) -> (i64, i64),
    ) -> Value {
        let (mut code, mut residual) = ((0, 0), 0);
        if C::ENCODES {
            let shape = self.column.literal_shape(value);
            code = if let Some(number) = candidates.iter().position(|candidate| candidate.is(value)) {
                (number as u32, 0)
            } else if let Some(index) = self.column.find(value) {
                (outcome::ENTRY, index.into())
            } else {
                let (base, step) = self.literal_base(shape, &base);
                residual = zigzag(in_steps(value.integer(), step) - base);
                if shape == self.column.shape {
                    (outcome::LITERAL, residual)
                } else {
                    (NEW_SHAPE, shape as u64)
                }
            };
        }
        let (kind, mut number) = self.codes.code(&self.context, self.column, code);
        if kind < NEW_SHAPE {
            self.column.add_outcome(kind);
            return candidates.get(kind as usize).map_or(Value::NONE, |candidate| candidate.value);
        } else if kind == outcome::ENTRY {
            self.column.add_outcome(kind);
            return self.column.entry(number);
        } else if kind == NEW_SHAPE {
            (self.column.shape, self.context.situation) = (number as usize % MAX_SHAPES, RESHAPED);
            (_, number) = self.codes.code(&self.context, self.column, (outcome::LITERAL, residual));
        }
        let mut integer = value.integer();
        if !C::ENCODES {
            let (base, step) = self.literal_base(self.column.shape, &base);
            integer = base.wrapping_add(unzigzag(number)).wrapping_mul(step);
        }
        let value = self.column.literal(self.column.shape, integer);
        self.column.add_outcome(outcome::LITERAL);
        if let Some(room) = self.room {
            self.column.add_entry(value, room, C::ENCODES);
        }
        value
    }

    /// The base of a literal of `shape` divided by the step, and the step. The column itself keeps the bases
    /// of strings.
    #[inline(always)]
    fn literal_base(&self, shape: usize, base: &impl Fn(usize) -> (i64, i64)) -> (i64, i64) {
        if let Some(base) = self.column.string_base(shape) { (base, 1) } else { base(shape) }
    }
}

/// Swaps the sign of a zigzagged residual, which is its lowest bit, with the bit at `place`. When the low
/// bits are written plainly, this moves the sign into the bits that are modelled.
#[inline(always)]
pub(super) fn swap_sign(residual: u64, place: u32) -> u64 {
    let differ = (residual ^ residual >> place) & 1;
    residual ^ differ ^ differ << place
}

/// The situation of a cell whose first guess is recalled.
#[inline(always)]
pub(super) fn trust_in_recall(candidate: Candidate) -> usize {
    const OF_CONFIDENCE: [u8; 8] = [0, 1, 2, 2, 2, 3, 3, 3];
    OF_CONFIDENCE[candidate.confidence as usize % OF_CONFIDENCE.len()].into()
}

/// The situation of a cell whose first guess is a copy. Trust rises if the copy was right last time, and
/// again if it was right the last four times.
#[inline(always)]
pub(super) fn trust_in_copy(column: &Column) -> usize {
    1 + usize::from(column.latest(1) == 0) + usize::from(column.latest(4) == 0)
}
