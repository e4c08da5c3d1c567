//! Coding a chunk: its choices of node, and then each column's run of values.

use std::ops::Range;

use super::cell::{CONTEXTS, Cell, Codes, Context, GUESSES, trust_in_copy, trust_in_recall};
use super::layout::{Input, Layout};
use crate::Error;
use crate::hash::GOLDEN;
use crate::model::column::{self, Column, Room};
use crate::model::io::{Chunk, ChunkCoder};
use crate::model::kinds::Setup;
use crate::model::predictor::{Guess, Predictor, Scales, Slot, advance_views, slot};
use crate::model::recall::{BASE_KEY, Candidate, Recall};
use crate::records::Next;
use crate::schema::Schema;
use crate::value::{NODE, Value, in_steps};

/// A choice of node is guessed from this many choices before it, and then from this few.
const CHOICE_ORDERS: [u32; 2] = [16, 4];

pub(in crate::model) struct Columnar<'schema, C> {
    schema: &'schema Schema,
    codes: C,
    layout: Layout,
    columns: Vec<Column>,
    /// Each column's views of itself, between chunks.
    views: Vec<[Value; slot::VIEWS]>,
    room: Room,
    recall: Recall,
    scales: Scales,
    bytes_read: Vec<usize>,
    next: Next,
    /// Hashes of the latest choices, and the first node that has not been used.
    choices: [u64; CHOICE_ORDERS.len()],
    unused_node: i64,
}

/// The slots of a predictor, lined up with its column.
#[derive(Default)]
struct Inputs {
    /// The slot that each guess copies, or the two under which it recalls.
    guesses: [[Input; 2]; GUESSES],
    recalls: [bool; GUESSES],
    /// The terms of the base. The first is its key if it has one.
    base: [Input; 2],
    contexts: [(Input, bool); CONTEXTS],
}

#[expect(private_bounds, reason = "only the models of this folder are plugged in")]
impl<'schema, C: Codes> Columnar<'schema, C> {
    pub(in crate::model) fn new(schema: &'schema Schema, setup: Setup, codes: C) -> Result<Self, Error> {
        let (columns, room) = column::columns(schema);
        Ok(Self {
            schema,
            codes,
            layout: Layout::new(&schema.nodes, columns.len()),
            views: vec![[Value::NONE; slot::VIEWS]; columns.len()],
            bytes_read: vec![0; columns.len()],
            columns,
            room,
            recall: Recall::new(setup.recall_bits)?,
            scales: Scales::new(&schema.shapes),
            next: Next::Node(0),
            choices: [0; CHOICE_ORDERS.len()],
            unused_node: 0,
        })
    }

    fn code_nodes(&mut self, len: usize, given: &[u16]) -> Option<()> {
        let (mut nodes, mut next) = (std::mem::take(&mut self.layout.nodes), self.next);
        nodes.resize(len, 0);
        for (cell, node) in nodes.iter_mut().enumerate() {
            *node = match next {
                Next::Node(number) => number,
                Next::Choice(column) => self.choose(column.into(), if C::ENCODES { given[cell] } else { 0 }),
            };
            next = self.schema.nodes.get(usize::from(*node))?.next;
            self.unused_node = self.unused_node.max(i64::from(*node) + 1);
        }
        (self.layout.nodes, self.next) = (nodes, next);
        Some(())
    }

    #[inline(always)]
    fn choose(&mut self, column: usize, node: u16) -> u16 {
        let recall = |number: usize| self.recall.get(column, number, [Value(self.choices[number]), Value::NONE]);
        let (candidates, unused) = ([recall(0), recall(1)], self.unused_node);
        let held = [self.choices[1] << (u64::BITS / 4), candidates[0].value.0 * u64::from(candidates[0].confidence > 0)];
        let context = Context { column, situation: trust_in_recall(candidates[0]), agreement: 0, held };
        let cell = Cell { codes: &mut self.codes, column: &mut self.columns[column], room: Some(&mut self.room), context };
        let value = cell.code(&candidates, Value::new(NODE, node.into()), |_| (unused, 1));
        for ((hash, order), candidate) in self.choices.iter_mut().zip(CHOICE_ORDERS).zip(candidates) {
            self.recall.put(candidate, value);
            // Each shift pushes the oldest choice out of the hash.
            *hash = (*hash << (u64::BITS / order)).wrapping_add(value.0.wrapping_mul(GOLDEN));
        }
        value.integer() as u16
    }

    fn inputs(&mut self, column: usize, predictor: &Predictor) -> Inputs {
        let (mut inputs, base) = (Inputs::default(), predictor.base);
        let mut input = |slot: Slot| self.layout.input(column, slot);
        for (number, &guess) in predictor.guesses.iter().enumerate().take(GUESSES) {
            (inputs.guesses[number], inputs.recalls[number]) = match guess {
                Guess::Copy(slot) => ([input(slot), Input::default()], false),
                Guess::Recall(slots) => (slots.map(&mut input), true),
            };
        }
        inputs.base = [if base.first == slot::KEYED { base.key } else { base.first }, base.second].map(&mut input);
        for (context, &(slot, is_magnitude)) in inputs.contexts.iter_mut().zip(&predictor.contexts) {
            *context = (input(slot), is_magnitude);
        }
        inputs
    }

    /// Codes the values at `places`, of a column that has `COUNT` guesses.
    #[inline(never)]
    fn code_run<const COUNT: usize>(&mut self, column: usize, places: Range<usize>) {
        let predictor = &self.schema.predictors[column];
        let (inputs, &Predictor { base, step, .. }) = (self.inputs(column, predictor), predictor);
        let Self { codes, layout, recall, scales, room, .. } = self;
        let (state, is_keyed) = (&mut self.columns[column], base.first == slot::KEYED);
        for (number, place) in places.enumerate() {
            let (given, own_number) = (*layout.at(place), layout.views()[slot::NUMBER]);
            let get = |input: Input| layout.get(input, number);
            let mut candidates = [Candidate::default(); COUNT];
            for (guess, candidate) in candidates.iter_mut().enumerate() {
                let [first, second] = inputs.guesses[guess];
                *candidate = if inputs.recalls[guess] { recall.get(column, guess, [get(first), get(second)]) } else { Candidate::copied(get(first)) };
            }
            let keyed = if is_keyed { recall.get(column, BASE_KEY, [get(inputs.base[0]), Value::NONE]) } else { Candidate::default() };
            let situation = match candidates.first() {
                Some(&first) if inputs.recalls[0] => trust_in_recall(first),
                _ => trust_in_copy(state),
            };
            let held = |(input, is_magnitude): (Input, bool)| if is_magnitude { get(input).magnitude() } else { get(input).0 };
            let context = Context { column, situation, agreement: 0, held: [held(inputs.contexts[0]), held(inputs.contexts[1])] };
            let cell = Cell { codes, column: state, room: predictor.has_dictionary.then_some(room), context };
            let value = cell.code(&candidates, given, #[inline(always)] |shape| {
                let first = match base.first {
                    slot::CONSTANT => base.constant,
                    slot::KEYED => if keyed.confidence > 0 { keyed.value } else { own_number },
                    _ => get(inputs.base[0]),
                };
                (in_steps(base.integer(scales, shape, first, get(inputs.base[1])), step), step)
            });
            for (guess, &candidate) in candidates.iter().enumerate() {
                if inputs.recalls[guess] {
                    recall.put(candidate, value);
                }
            }
            if is_keyed && value.is_number() {
                recall.put(keyed, value);
            }
            *layout.at(place) = value;
            advance_views(layout.views(), value);
        }
    }
}

impl<C: Codes> ChunkCoder for Columnar<'_, C> {
    fn code(&mut self, len: usize, nodes: &[u16], values: &[Value]) -> Option<Chunk<'_>> {
        self.code_nodes(len, nodes)?;
        self.layout.sort(values);
        for column in 0..self.columns.len() {
            let (places, unread) = (self.layout.begin(column, self.views[column]), self.codes.unread());
            match self.schema.predictors[column].guesses.len() {
                _ if places.is_empty() => continue,
                0 => self.code_run::<0>(column, places),
                1 => self.code_run::<1>(column, places),
                2 => self.code_run::<2>(column, places),
                _ => self.code_run::<GUESSES>(column, places),
            }
            self.views[column] = *self.layout.views();
            self.bytes_read[column] += unread - self.codes.unread();
        }
        *self.layout.views() = [Value::NONE; slot::VIEWS];
        Some(self.layout.chunk())
    }

    fn bytes_read(&self) -> &[usize] {
        &self.bytes_read
    }

    fn finish(self: Box<Self>) -> Vec<u8> {
        self.codes.into_bytes()
    }
}
