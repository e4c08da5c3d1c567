//! Coding each cell's choice of node and its value: the guesses first, and then an entry or a literal.

use super::contexts::Known;
use super::history::History;
use super::mixer::Mixer;
use super::numbers::{Numbers, STAGES, Stage};
use crate::Error;
use crate::model::column::{self, Column, Room, outcome};
use crate::model::io::{CHUNK_CELLS, Chunk, ChunkCoder, Intervals};
use crate::model::predictor::{Guess, MAX_GUESSES, Predictor, Scales, slot};
use crate::model::recall::{BASE_KEY, Candidate, Recall};
use crate::model::setup::Setup;
use crate::records::Next;
use crate::schema::Schema;
use crate::value::{FIRST_NUMBER_SHAPE, MAX_SHAPES, NODE, Value, in_steps};

pub(in crate::model) struct Mixing<'schema, I> {
    schema: &'schema Schema,
    mixer: Mixer<I>,
    history: History,
    recall: Recall,
    columns: Vec<Column>,
    room: Room,
    scales: Scales,
    /// The outcomes of the latest values of any column, and how many there have been.
    outcomes: u32,
    count: u64,
    /// The bit lengths of each column's latest two residuals.
    lengths: Vec<u16>,
    next: Next,
    unused_node: i64,
    bytes_read: Vec<usize>,
    /// The latest chunk, whose values are in the order of its cells.
    nodes: Vec<u16>,
    places: Vec<u16>,
    values: Vec<Value>,
}

impl<'schema, I: Intervals> Mixing<'schema, I> {
    pub(in crate::model) fn new(schema: &'schema Schema, setup: Setup, io: I) -> Result<Self, Error> {
        let (columns, room) = column::columns(schema);
        Ok(Self {
            schema,
            mixer: Mixer::new(setup.counter_bits, STAGES * columns.len(), io)?,
            history: History::new(),
            recall: Recall::new(setup.recall_bits)?,
            lengths: vec![0; columns.len()],
            bytes_read: vec![0; columns.len()],
            columns,
            room,
            scales: Scales::new(&schema.shapes),
            outcomes: 0,
            count: 0,
            next: Next::Node(0),
            unused_node: 0,
            nodes: Vec::new(),
            places: (0..CHUNK_CELLS as u16).collect(),
            values: Vec::new(),
        })
    }

    #[inline(never)]
    fn value(&mut self, column: usize, value: Value) -> Value {
        let (predictor, unread) = (&self.schema.predictors[column], self.mixer.io.unread());
        let mut candidates = [Candidate::default(); MAX_GUESSES];
        for (number, (candidate, &guess)) in candidates.iter_mut().zip(&predictor.guesses).enumerate() {
            *candidate = match guess {
                Guess::Copy(slot) => Candidate::copied(self.history.get(slot)),
                Guess::Recall([first, second]) => {
                    self.recall.get(column, number, [self.history.get(first), self.history.get(second)])
                }
            };
        }
        let known = Known::new(column, &self.columns[column], predictor, &self.history, self.outcomes);
        let guessed = self.guess(column, &known, &candidates, value);
        let (value, outcome) = guessed.unwrap_or_else(|| self.miss(column, &known, candidates[0], value));
        for (&candidate, guess) in candidates.iter().zip(&predictor.guesses) {
            if let Guess::Recall(_) = guess {
                self.recall.put(candidate, value);
            }
        }
        if predictor.base.first == slot::KEYED && value.is_number() {
            self.recall.put(self.keyed(column, predictor), value);
        }
        self.columns[column].add_outcome(outcome);
        (self.outcomes, self.count) = (self.outcomes << outcome::BITS | outcome, self.count + 1);
        self.history.record(column, value);
        self.bytes_read[column] += unread - self.mixer.io.unread();
        value
    }

    /// Codes for each guess in turn whether it is right. It skips a guess that has no value, or the same
    /// value as an earlier guess. Returns the value and the number of the right guess, if there is one.
    #[inline(always)]
    fn guess(
        &mut self,
        column: usize,
        known: &Known,
        candidates: &[Candidate; MAX_GUESSES],
        value: Value,
    ) -> Option<(Value, u32)> {
        let mut asked = 0;
        for (number, candidate) in candidates.iter().enumerate() {
            if candidate.confidence == 0 || asked >> number & 1 == 1 {
                continue;
            }
            let agreeing = candidates
                .iter()
                .rev()
                .fold(0, |bits, other| 2 * bits + u64::from(other.is(candidate.value)));
            let situation =
                agreeing << u8::BITS | u64::from(candidate.confidence) << 1 | u64::from(asked == 0);
            let set = if asked == 0 { Stage::FirstGuess } else { Stage::LaterGuess }.weights(column);
            let hashes = || known.of_guess(number, situation, candidate.value);
            if self.mixer.likely_flag(known.of_certainty(situation), hashes, set, value == candidate.value) {
                return Some((candidate.value, number as u32));
            }
            asked |= agreeing;
        }
        None
    }

    /// Codes a value that no guess has, as an entry or a literal. Returns the value and its outcome.
    #[inline(never)]
    fn miss(&mut self, column: usize, known: &Known, first: Candidate, value: Value) -> (Value, u32) {
        let (predictor, state) = (&self.schema.predictors[column], &self.columns[column]);
        let hashes = known.of_miss(predictor, &self.history, first, self.lengths[column], self.count);
        let mut numbers = Numbers { mixer: &mut self.mixer, column, hashes };
        if !state.entries.is_empty() {
            let index = if I::ENCODES { state.find(value) } else { None };
            let detail = u64::from(state.latest(1) == outcome::LITERAL) + 2 * u64::from(first.confidence > 0);
            if numbers.flag(Stage::IsEntry, detail, index.is_some()) {
                let index = numbers.index(
                    [Stage::Entry, Stage::DeepEntry],
                    index.unwrap_or(0) as usize,
                    state.entries.len(),
                );
                return (state.entry(index), outcome::ENTRY);
            }
        }
        let (mut shape, wanted) = (state.shape, state.literal_shape(value));
        if numbers.flag(Stage::Shape, (MAX_SHAPES + shape) as u64, wanted != shape) {
            let count = FIRST_NUMBER_SHAPE + self.schema.shapes.len();
            shape = numbers.index([Stage::Shape; 2], wanted, count) as usize % MAX_SHAPES;
        }
        let (base, step) = self.base(column, predictor, shape);
        let class = (shape.min(FIRST_NUMBER_SHAPE) + usize::from(self.scales.decimals(shape))) as u64;
        let residual = if I::ENCODES { in_steps(value.integer(), step) - base } else { 0 };
        let residual = Numbers { mixer: &mut self.mixer, column, hashes }.residual(class, residual);
        self.lengths[column] =
            self.lengths[column] << u8::BITS | (u64::BITS - residual.unsigned_abs().leading_zeros()) as u16;
        let value = self.columns[column].literal(shape, base.wrapping_add(residual).wrapping_mul(step));
        if predictor.has_dictionary {
            self.columns[column].add_entry(value, &mut self.room, I::ENCODES);
        }
        (value, outcome::LITERAL)
    }

    fn keyed(&self, column: usize, predictor: &Predictor) -> Candidate {
        self.recall.get(column, BASE_KEY, predictor.base.keys.map(|key| self.history.get(key)))
    }

    /// The base of a literal of `shape`, in steps, and the step.
    fn base(&self, column: usize, predictor: &Predictor, shape: usize) -> (i64, i64) {
        if shape < FIRST_NUMBER_SHAPE {
            return (self.columns[column].string_base(shape).unwrap_or(self.unused_node), 1);
        }
        let Predictor { base, step, .. } = *predictor;
        let first = match base.first {
            slot::SAME_SHAPE => self.history.latest_of_shape(shape),
            slot::CONSTANT => base.constant,
            slot::KEYED => match self.keyed(column, predictor) {
                Candidate { value, confidence: 1.., .. } => value,
                _ => self.history.get(slot::of_column(column, slot::NUMBER)),
            },
            slot => self.history.get(slot),
        };
        (in_steps(base.integer(&self.scales, shape, first, self.history.get(base.second)), step), step)
    }
}

impl<I: Intervals> ChunkCoder for Mixing<'_, I> {
    fn code(&mut self, len: usize, nodes: &[u16], values: &[Value]) -> Option<Chunk<'_>> {
        self.nodes.clear();
        self.values.clear();
        for cell in 0..len {
            let (number, value) = if I::ENCODES { (nodes[cell], values[cell]) } else { Default::default() };
            let number = match self.next {
                Next::Node(number) => number,
                Next::Choice(column) => {
                    self.value(column.into(), Value::new(NODE, number.into())).integer() as u16
                }
            };
            let node = self.schema.nodes.get(usize::from(number))?;
            self.history.enter(number);
            (self.next, self.unused_node) = (node.next, self.unused_node.max(i64::from(number) + 1));
            let value = node.column.map_or(Value::NONE, |column| self.value(column.into(), value));
            self.nodes.push(number);
            self.values.push(value);
        }
        Some(Chunk { nodes: &self.nodes, places: &self.places[..len], values: &self.values })
    }

    fn bytes_read(&self) -> &[usize] {
        &self.bytes_read
    }

    fn finish(self: Box<Self>) -> Vec<u8> {
        self.mixer.io.into_bytes()
    }
}
