//! The model of levels 1 to 3: one symbol for a cell, under its column's static tables.

use qc_ac::Family;

use super::io::{CellCoder, Symbols};
use super::predictor::{MAX_GUESSES, Predictor};
use super::state::{State, in_steps, outcome};
use crate::value::{MAX_SHAPES, Value, unzigzag, zigzag};

/// Numbers below this have a symbol each. Above it, each power of two has 2^`BUCKET_BITS`.
const DIRECT_BITS: u32 = 5;
const BUCKET_BITS: u32 = 1;

const fn buckets(bits: u32) -> u16 {
    (1 << DIRECT_BITS) + ((bits - DIRECT_BITS) << BUCKET_BITS) as u16
}

/// The symbols: a guess that is right, a change of shape before a literal, an entry, or a literal's residual.
const NEW_SHAPE: u16 = MAX_GUESSES as u16;
const FIRST_ENTRY: u16 = NEW_SHAPE + 1;
const FIRST_RESIDUAL: u16 = FIRST_ENTRY + buckets(20);
const SYMBOLS: u16 = FIRST_RESIDUAL + buckets(56);

/// A column has a context for each of these: its first guess has no value, or is doubtful, or is likely; a
/// shape; and a residual behind a shape.
const CONTEXTS: usize = 5;
const SHAPE_CONTEXT: usize = 3;
const RESHAPED_CONTEXT: usize = 4;

const FAMILY_COLUMNS: usize = 1 << u8::BITS;

/// The families of the table coder for this many columns.
pub(crate) fn families(columns: usize) -> Vec<Family> {
    let family = |first: usize| [Family::new(FAMILY_COLUMNS.min(columns - first), SYMBOLS); CONTEXTS];
    (0..columns).step_by(FAMILY_COLUMNS).flat_map(family).collect()
}

#[inline(always)]
fn context(column: usize, which: usize) -> (u8, u8) {
    ((column / FAMILY_COLUMNS * CONTEXTS + which) as u8, column as u8)
}

#[inline(always)]
fn bucket(number: u64) -> u16 {
    let dropped = (number | 1 << DIRECT_BITS).ilog2() - BUCKET_BITS;
    let coarse = u64::from(buckets(dropped + BUCKET_BITS)) + (number >> dropped) - (1 << BUCKET_BITS);
    (if number < 1 << DIRECT_BITS { number } else { coarse }) as u16
}

pub(crate) struct Tabled<'schema, S> {
    pub(crate) state: State<'schema>,
    pub(crate) io: S,
}

impl<S: Symbols> Tabled<'_, S> {
    /// Codes the plain bits that place `number` in its `bucket`.
    #[inline(always)]
    fn within(&mut self, bucket: u16, number: u64) -> u64 {
        let Some(coarse) = u32::from(bucket).checked_sub(1 << DIRECT_BITS) else { return bucket.into() };
        // Only a damaged symbol is beyond a number's bits.
        let count = ((coarse >> BUCKET_BITS) + DIRECT_BITS - BUCKET_BITS) % u64::BITS;
        u64::from((1 << BUCKET_BITS) + coarse % (1 << BUCKET_BITS)) << count | self.io.plain(number, count)
    }

    #[inline(always)]
    fn residual(&self, column: usize, predictor: &Predictor, value: Value) -> u64 {
        let (base, step) = self.state.base(column, predictor, value.shape());
        zigzag(in_steps(value.integer(), step) - base)
    }

    /// The symbol of a value that no guess has, and the number that its plain bits complete.
    #[inline(always)]
    fn classify(&self, column: usize, predictor: &Predictor, value: Value) -> (u16, u64) {
        if predictor.has_dictionary
            && !self.state.is_new_string(value)
            && let Some(index) = self.state.dictionaries.find(column, value)
        {
            return (FIRST_ENTRY + bucket(index as u64), index as u64);
        }
        let residual = self.residual(column, predictor, value);
        let is_same_shape = value.shape() == self.state.recent[column].shape;
        (if is_same_shape { FIRST_RESIDUAL + bucket(residual) } else { NEW_SHAPE }, residual)
    }

    #[inline(always)]
    fn miss(
        &mut self,
        column: usize,
        predictor: &Predictor,
        value: Value,
        (mut symbol, number): (u16, u64),
    ) -> (Value, u32) {
        let mut shape = self.state.recent[column].shape;
        if symbol == NEW_SHAPE {
            let symbol_of_shape =
                self.io.symbol(context(column, SHAPE_CONTEXT), bucket(value.shape() as u64));
            shape = self.within(symbol_of_shape, value.shape() as u64) as usize % MAX_SHAPES;
            symbol = FIRST_RESIDUAL + self.io.symbol(context(column, RESHAPED_CONTEXT), bucket(number));
        } else if symbol < FIRST_RESIDUAL {
            let index = self.within(symbol - FIRST_ENTRY, number) as usize;
            return (
                self.state.dictionaries.entries(column).get(index).copied().unwrap_or_default(),
                outcome::ENTRY,
            );
        }
        let residual = unzigzag(self.within(symbol - FIRST_RESIDUAL, number));
        if S::ENCODES {
            return (value, outcome::LITERAL);
        }
        let (base, step) = self.state.base(column, predictor, shape);
        (Value::new(shape, base.wrapping_add(residual).wrapping_mul(step)), outcome::LITERAL)
    }
}

impl<S: Symbols> CellCoder for Tabled<'_, S> {
    #[inline(always)]
    fn enter(&mut self, node: u16) {
        self.state.enter(node);
    }

    #[inline(always)]
    fn code(&mut self, column: usize, value: Value) -> Value {
        self.io.select(column);
        let predictor = &self.state.predictors[column];
        let candidates = self.state.candidates(column, predictor);
        let was_right = self.state.recent[column].outcomes.is_multiple_of(1 << outcome::BITS);
        let trust = match candidates[0].confidence {
            0 => 0,
            confidence => {
                1 + usize::from(if candidates[0].is_recalled() { confidence > 1 } else { was_right })
            }
        };
        let mut coded = (0, 0);
        if S::ENCODES {
            let right =
                candidates.iter().position(|candidate| candidate.confidence > 0 && candidate.value == value);
            coded =
                right.map_or_else(|| self.classify(column, predictor, value), |number| (number as u16, 0));
        }
        coded.0 = self.io.symbol(context(column, trust), coded.0);
        let result = match candidates.get(usize::from(coded.0)) {
            Some(candidate) => (candidate.value, coded.0.into()),
            None => self.miss(column, predictor, value, coded),
        };
        self.state.learn(column, predictor, &candidates, result, S::ENCODES);
        result.0
    }
}
