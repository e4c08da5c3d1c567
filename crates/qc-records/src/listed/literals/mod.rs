//! The values of a column's list.
//!
//! Each value is a *literal* of some *kind*: a string that is *borrowed* from elsewhere in the text stream,
//! the column's next string in that stream, a copy of a parent's value, or a number of some shape. A number
//! is coded as its residual from the column's base.

mod decode;
mod encode;

pub(super) use decode::Described;
pub(super) use encode::encode;

use qc_ac::memory::recycle;

use super::links::{Cells, Links, Parents};
use super::recall::{MULTIPLIERS, Recall};
use super::rule::{Input, Rule};
use crate::Error;
use crate::model::{Scales, slot};
use crate::value::{FIRST_NUMBER_SHAPE, NODE, STRING, Value, in_steps};

/// The first three kinds. Every higher kind is the shape of a number.
const BORROWED: usize = 0;
const NEXT_STRING: usize = STRING;
const COPY: usize = NODE;

/// What a column's literals are predicted from.
pub(super) struct Inputs<'schema> {
    rule: &'schema Rule,
    scales: &'schema Scales,
    /// For each literal, the parent's value that it may copy, and the parents' values that its base uses.
    copied: Option<Vec<Value>>,
    terms: [Option<Vec<Value>>; 3],
    recall: Option<Recall>,
    is_plain: bool,
    next_string: i64,
    /// The latest string among the literals.
    latest_string: i64,
    /// The column's views of itself, which follow only the literals that are coded as numbers.
    own: [Value; slot::VIEWS],
}

impl<'schema> Inputs<'schema> {
    /// `cells` has the first cell of each entry. `first_string` is the number of the column's first string in
    /// the text stream.
    pub(super) fn new(
        rule: &'schema Rule,
        scales: &'schema Scales,
        first_string: u32,
        links: &Links,
        cells: Cells<'_>,
        parents: &impl Parents,
    ) -> Result<Self, Error> {
        let [first, other, second] = rule.terms.map(|term| links.held(term, cells, parents));
        Ok(Self {
            rule,
            scales,
            copied: links.held(rule.copied, cells, parents)?,
            terms: [first?, other?, second?],
            recall: None,
            is_plain: rule.has_plain_base(),
            next_string: first_string.into(),
            latest_string: 0,
            own: [Value::NONE; _],
        })
    }

    fn is_keyed(&self) -> bool {
        self.rule.base.first == slot::KEYED
    }

    #[inline(always)]
    fn term(&self, term: usize, at: usize) -> Value {
        match (&self.terms[term], self.rule.terms[term]) {
            (Some(held), _) => held[at],
            (_, Input::Own(view)) => self.own[view % slot::VIEWS],
            _ => Value::NONE,
        }
    }

    /// Codes a number of this `shape` as the literal that follows `list`. `code` is given the base, divided
    /// by the step, and returns the value.
    #[inline(always)]
    fn number<const IS_KEYED: bool>(
        &mut self,
        shape: usize,
        list: &[Value],
        code: impl FnOnce(i64) -> Value,
    ) -> Value {
        let (Rule { base, step, .. }, at) = (self.rule, list.len());
        let (mut first, second) = (self.term(0, at), self.term(2, at));
        if IS_KEYED {
            let keys = [first, self.term(1, at)].into_iter().zip(MULTIPLIERS);
            let hash =
                keys.fold(0_u64, |hash, (key, multiplier)| hash.wrapping_add(key.0.wrapping_mul(multiplier)));
            let found = self.recall.as_mut().expect("a keyed base has a recall").find(hash);
            first = *list.get(found.number_or(u32::MAX) as usize).unwrap_or(&self.own[slot::NUMBER]);
            found.learn(at as u32);
        } else if base.first == slot::CONSTANT {
            first = base.constant;
        }
        let (value, latest) =
            (code(in_steps(base.integer(self.scales, shape, first, second), *step)), self.own[slot::NUMBER]);
        self.own = [
            value,
            latest,
            value,
            Value::new(shape.max(FIRST_NUMBER_SHAPE), value.0.wrapping_sub(latest.0) as i64),
        ];
        value
    }

    /// Returns the string of this `number`, and notes it as the latest.
    #[inline(always)]
    fn string(&mut self, number: i64) -> Value {
        self.latest_string = number;
        Value::new(STRING, number)
    }

    #[inline(always)]
    fn next_string(&mut self) -> Value {
        self.next_string += 1;
        self.string(self.next_string - 1)
    }
}

impl Drop for Inputs<'_> {
    fn drop(&mut self) {
        self.terms.iter_mut().chain([&mut self.copied]).filter_map(Option::take).for_each(recycle);
    }
}
