//! Coding one column's run of values in a chunk. Only its first guess and its first context are used.

use std::ops::Range;

use super::cell::{Cell, Codes, Context, trust_in_copy, trust_in_recall};
use super::layout::Layout;
use crate::model::column::{Column, Room};
use crate::model::predictor::{Guess, Predictor, Scales, Slot, advance_views, slot};
use crate::model::recall::{BASE_KEY, Candidate, Recall};
use crate::value::in_steps;

pub(super) struct Run<'coder, C> {
    pub(super) column: usize,
    pub(super) predictor: &'coder Predictor,
    pub(super) state: &'coder mut Column,
    pub(super) codes: &'coder mut C,
    pub(super) layout: &'coder mut Layout,
    pub(super) recall: &'coder mut Recall,
    pub(super) scales: &'coder Scales,
    pub(super) room: &'coder mut Room,
}

impl<C: Codes> Run<'_, C> {
    /// Codes the values at `places`, in a loop that is compiled for the column's kind of predictor.
    pub(super) fn code(self, places: Range<usize>) {
        let is_rare_view = |slot: Slot| {
            slot::column_of(slot).is_some_and(|(other, view)| {
                other == self.column && ![slot::VALUE, slot::NUMBER].contains(&view)
            })
        };
        let is_simple = self.predictor.base.first != slot::KEYED && !self.predictor.slots().any(is_rare_view);
        match (self.predictor.guesses.first().copied().unwrap_or(Guess::Copy(slot::NOTHING)), is_simple) {
            (Guess::Copy(slot), true) => self.values::<false, true>([slot, slot::NOTHING], places),
            (Guess::Copy(slot), false) => self.values::<false, false>([slot, slot::NOTHING], places),
            (Guess::Recall(slots), true) => self.values::<true, true>(slots, places),
            (Guess::Recall(slots), false) => self.values::<true, false>(slots, places),
        }
    }

    /// If `RECALLS` is set, the guess is recalled under both `slots`, and otherwise it copies the first.
    /// `IS_SIMPLE` says that the base has no key, and that the predictor uses only the latest value and the
    /// latest number of its own column.
    #[inline(never)]
    fn values<const RECALLS: bool, const IS_SIMPLE: bool>(self, slots: [Slot; 2], places: Range<usize>) {
        let Self { column, predictor, state, codes, layout, recall, scales, room } = self;
        let (&Predictor { base, step, .. }, context) = (predictor, predictor.contexts.first());
        let (held, is_magnitude) = context.copied().unwrap_or((slot::NOTHING, false));
        let (is_keyed, has_held) = (!IS_SIMPLE && base.first == slot::KEYED, context.is_some());
        let [term, other_key] = if is_keyed { base.keys } else { [base.first, slot::NOTHING] };
        let slots = [slots[0], slots[1], term, other_key, base.second, held];
        let [first, second, term, other_key, second_term, held] =
            slots.map(|slot| layout.input(column, slot));
        for (number, place) in places.enumerate() {
            let (given, own_number) = (*layout.at(place), layout.views()[slot::NUMBER]);
            let get = |input| layout.get(input, number);
            let guess = if RECALLS {
                recall.get(column, 0, [get(first), get(second)])
            } else {
                Candidate::copied(get(first))
            };
            let keyed = if is_keyed {
                recall.get(column, BASE_KEY, [get(term), get(other_key)])
            } else {
                Candidate::default()
            };
            let situation = if RECALLS { trust_in_recall(guess) } else { trust_in_copy(state) };
            let held = if is_magnitude { get(held).magnitude() } else { get(held).0 };
            let context = Context { column, situation, has_second_guess: false, has_held, held };
            let cell = Cell { codes, column: state, room: predictor.has_dictionary.then_some(room), context };
            let value = cell.code(
                &[guess],
                given,
                #[inline(always)]
                |shape| {
                    let term = match base.first {
                        slot::CONSTANT => base.constant,
                        slot::KEYED if keyed.confidence > 0 => keyed.value,
                        slot::KEYED => own_number,
                        _ => get(term),
                    };
                    (in_steps(base.integer(scales, shape, term, get(second_term)), step), step)
                },
            );
            if RECALLS {
                recall.put(guess, value);
            }
            if is_keyed && value.is_number() {
                recall.put(keyed, value);
            }
            *layout.at(place) = value;
            if !IS_SIMPLE {
                advance_views(layout.views(), value);
            } else if value.is_number() {
                layout.views()[slot::NUMBER] = value;
            }
        }
    }
}
