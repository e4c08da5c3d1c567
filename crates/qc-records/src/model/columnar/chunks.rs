//! Coding a chunk: its choices of node, and then each column's run of values.

use super::cell::{Cell, Codes, Context, trust_in_recall};
use super::layout::Layout;
use super::run::Run;
use crate::Error;
use crate::hash::GOLDEN;
use crate::model::column::{self, Column, Room};
use crate::model::io::{Chunk, ChunkCoder};
use crate::model::predictor::{Scales, slot};
use crate::model::recall::{Candidate, Recall};
use crate::model::setup::Setup;
use crate::records::Next;
use crate::schema::Schema;
use crate::value::{NODE, Value};

/// A choice of node is guessed from the latest 4 choices. An adaptive model first guesses from the latest 16.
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
    /// What follows each node. It is a compact copy from the schema, since each look-up depends on the one
    /// before.
    successors: Vec<Next>,
    next: Next,
    /// Hashes of the latest choices, and the first node that has not been used.
    choices: [u64; CHOICE_ORDERS.len()],
    unused_node: u16,
}

#[expect(private_bounds, reason = "only the models of this folder are plugged in")]
impl<'schema, C: Codes> Columnar<'schema, C> {
    pub(in crate::model) fn new(schema: &'schema Schema, setup: Setup, codes: C) -> Result<Self, Error> {
        let (columns, room) = column::columns(schema);
        Ok(Self {
            schema,
            codes,
            layout: Layout::new(&schema.nodes, columns.len(), setup.cells)?,
            views: vec![[Value::NONE; slot::VIEWS]; columns.len()],
            bytes_read: vec![0; columns.len()],
            columns,
            room,
            recall: Recall::new(setup.recall_bits)?,
            scales: Scales::new(&schema.shapes),
            successors: schema.nodes.iter().map(|node| node.next).collect(),
            next: Next::Node(0),
            choices: [0; CHOICE_ORDERS.len()],
            unused_node: 0,
        })
    }

    fn code_nodes(&mut self, len: usize, given: &[u16]) -> Option<()> {
        let (mut nodes, mut next, mut unused) =
            (std::mem::take(&mut self.layout.nodes), self.next, self.unused_node);
        let successors = std::mem::take(&mut self.successors);
        nodes.resize(len, 0);
        for (cell, node) in nodes.iter_mut().enumerate() {
            *node = match next {
                Next::Node(number) => number,
                Next::Choice(column) => {
                    let node = if C::ENCODES { given[cell] } else { 0 };
                    if C::IS_ADAPTIVE {
                        self.choose(column.into(), [0, 1], unused, node)
                    } else {
                        self.choose(column.into(), [1], unused, node)
                    }
                }
            };
            next = *successors.get(usize::from(*node))?;
            unused = unused.max(*node + 1);
        }
        (self.layout.nodes, self.next, self.unused_node) = (nodes, next, unused);
        self.successors = successors;
        Some(())
    }

    /// Codes a choice of `node`, with a guess for each of `orders`.
    #[inline(always)]
    fn choose<const COUNT: usize>(
        &mut self,
        column: usize,
        orders: [usize; COUNT],
        unused: u16,
        node: u16,
    ) -> u16 {
        let mut candidates = [Candidate::default(); COUNT];
        for (candidate, order) in candidates.iter_mut().zip(orders) {
            *candidate = self.recall.get(column, order, [Value(self.choices[order]), Value::NONE]);
        }
        let has_second_guess =
            candidates[1..].iter().any(|other| other.confidence > 0 && !candidates[0].is(other.value));
        let situation = trust_in_recall(candidates[0]);
        let context = Context {
            column,
            situation,
            has_second_guess,
            has_held: true,
            held: self.choices[1] << (u64::BITS / 4),
        };
        let cell = Cell {
            codes: &mut self.codes,
            column: &mut self.columns[column],
            room: Some(&mut self.room),
            context,
        };
        let value = cell.code(&candidates, Value::new(NODE, node.into()), |_| (unused.into(), 1));
        for (order, candidate) in orders.into_iter().zip(candidates) {
            self.recall.put(candidate, value);
            // Each shift pushes the oldest choice out of the hash.
            let hash = &mut self.choices[order];
            *hash = (*hash << (u64::BITS / CHOICE_ORDERS[order])).wrapping_add(value.0.wrapping_mul(GOLDEN));
        }
        value.integer() as u16
    }
}

impl<C: Codes> ChunkCoder for Columnar<'_, C> {
    fn code(&mut self, len: usize, nodes: &[u16], values: &[Value]) -> Option<Chunk<'_>> {
        self.code_nodes(len, nodes)?;
        self.layout.sort(values);
        for column in 0..self.columns.len() {
            let (places, unread) = (self.layout.begin(column, self.views[column]), self.codes.unread());
            if places.is_empty() {
                continue;
            }
            let Self { codes, layout, recall, scales, room, .. } = self;
            let (predictor, state) = (&self.schema.predictors[column], &mut self.columns[column]);
            Run { column, predictor, state, codes, layout, recall, scales, room }.code(places);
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
