//! A chunk's values sorted by column, and what the slots of a predictor hold at each cell of a column.

use std::ops::Range;

use qc_ac::memory::{recycle, zeroed};

use crate::Error;
use crate::model::io::{CHUNK_CELLS, Chunk};
use crate::model::predictor::{Slot, slot};
use crate::records::Node;
use crate::value::{NODE, Value};

/// The places in `Layout::values`. The first holds no value. Then come the views of the column that is being
/// coded, and then each column's run of values.
const NO_VALUE: usize = 0;
const OWN_VIEWS: usize = NO_VALUE + 1;
const FIRST_RUN: usize = OWN_VIEWS + slot::VIEWS;

/// After the runs there is room to line up the slots of one predictor: two for its guess, three for its base
/// and one for its context.
const MAX_INPUTS: usize = 6;

/// Where a slot's value is for each cell of a column.
#[derive(Clone, Copy, Default)]
pub(super) struct Input {
    start: usize,
    /// All ones, or 0 if the place is the same for every cell.
    mask: usize,
}

pub(super) struct Layout {
    pub(super) nodes: Vec<u16>,
    /// The place of each cell's value in `values`, and the reverse: the cell that each place belongs to.
    places: Vec<u16>,
    cells: Vec<u16>,
    /// Just before each column's run is the column's last value from the earlier chunks.
    values: Vec<Value>,
    runs: Vec<Range<usize>>,
    /// For each node its column, or the number of columns if it has none.
    node_columns: Vec<u16>,
    /// The first place after the runs that no input uses.
    free: usize,
}

impl Drop for Layout {
    fn drop(&mut self) {
        recycle(std::mem::take(&mut self.values));
    }
}

impl Layout {
    /// For a block of this many `cells`.
    pub(super) fn new(nodes: &[Node], columns: usize, cells: usize) -> Result<Self, Error> {
        let cells = cells.min(CHUNK_CELLS);
        let runs_len = FIRST_RUN + columns + cells;
        Ok(Self {
            nodes: Vec::new(),
            places: Vec::new(),
            cells: vec![0; runs_len],
            values: zeroed(runs_len + MAX_INPUTS * cells)?,
            runs: vec![FIRST_RUN..FIRST_RUN; columns],
            node_columns: nodes.iter().map(|node| node.column.unwrap_or(columns as u16)).collect(),
            free: runs_len,
        })
    }

    /// Assigns a place to each cell of `self.nodes`, sorted by column. An encoder passes the cells' `values`,
    /// which are put in their places.
    pub(super) fn sort(&mut self, values: &[Value]) {
        let columns = self.runs.len();
        let column_of = |&node: &u16| usize::from(self.node_columns[usize::from(node)]);
        let mut next = vec![0_u16; columns + 1];
        self.nodes.iter().for_each(|node| next[column_of(node)] += 1);
        let latest: Vec<Value> = self.runs.iter().map(|run| self.values[run.end - 1]).collect();
        let mut end = FIRST_RUN;
        for ((run, next), latest) in self.runs.iter_mut().zip(&mut next).zip(latest) {
            self.values[end] = latest;
            *run = end + 1..end + 1 + usize::from(*next);
            (*next, end) = (run.start as u16, run.end);
        }
        next[columns] = NO_VALUE as u16;
        self.places.clear();
        self.places.extend((0..).zip(&self.nodes).map(|(cell, node)| {
            let (column, place) = (column_of(node), next[column_of(node)]);
            next[column] += u16::from(column < columns);
            self.cells[usize::from(place)] = cell;
            place
        }));
        self.places.iter().zip(values).for_each(|(&place, &value)| self.values[usize::from(place)] = value);
    }

    /// Starts on `column`, whose `views` are as its last chunk left them. Returns the places of its values.
    pub(super) fn begin(&mut self, column: usize, views: [Value; slot::VIEWS]) -> Range<usize> {
        (*self.views(), self.free) = (views, self.cells.len());
        self.runs[column].clone()
    }

    #[inline(always)]
    pub(super) fn views(&mut self) -> &mut [Value; slot::VIEWS] {
        self.values[OWN_VIEWS..].first_chunk_mut().expect("the views are among the places")
    }

    #[inline(always)]
    pub(super) fn at(&mut self, place: usize) -> &mut Value {
        &mut self.values[place]
    }

    /// What `input` holds at the cell of this `number` in its column's run.
    #[inline(always)]
    pub(super) fn get(&self, input: Input, number: usize) -> Value {
        self.values[input.start + (number & input.mask)]
    }

    /// Makes the value of `slot` available at each cell of `column`. Only the nodes, the column itself and
    /// the columns before it are known. Any other slot holds no value.
    pub(super) fn input(&mut self, column: usize, slot: Slot) -> Input {
        let run = self.runs[column].clone();
        let (known, free) = self.values.split_at_mut(self.free);
        let (cells, lined_up) = (&self.cells[run.clone()], &mut free[..run.len()]);
        match (slot, slot::column_of(slot)) {
            (slot::NODE | slot::NODES | slot::NEXT_NODES, _) => {
                lined_up
                    .iter_mut()
                    .zip(cells)
                    .for_each(|(value, &cell)| *value = held_nodes(slot, &self.nodes, cell.into()));
            }
            (_, Some((other, slot::VALUE))) if other == column => {
                return Input { start: run.start - 1, mask: !0 };
            }
            (_, Some((other, view))) if other == column => return Input { start: OWN_VIEWS + view, mask: 0 },
            (_, Some((other, view @ (slot::VALUE | slot::CHANGE)))) if other < column => {
                let parent = self.runs[other].clone();
                let (parent_cells, values) =
                    (&self.cells[parent.clone()], &known[parent.start - 1..parent.end]);
                if view == slot::CHANGE {
                    line_up(cells, parent_cells, lined_up, |count| {
                        values[count].change_from(values[count.max(1) - 1])
                    });
                } else if alternate(parent_cells, cells) {
                    return Input { start: parent.start, mask: !0 };
                } else {
                    line_up(cells, parent_cells, lined_up, |count| values[count]);
                }
            }
            _ => return Input::default(),
        }
        self.free += run.len();
        Input { start: self.free - run.len(), mask: !0 }
    }

    pub(super) fn chunk(&self) -> Chunk<'_> {
        let end = self.runs.last().map_or(FIRST_RUN, |run| run.end);
        Chunk { nodes: &self.nodes, places: &self.places, values: &self.values[..end] }
    }
}

/// Whether the cells of two columns alternate, as in a table: each `second[i]` lies between `first[i]` and
/// `first[i + 1]`.
fn alternate(first: &[u16], second: &[u16]) -> bool {
    let all_before = |left: &[u16], right: &[u16]| {
        left.iter().zip(right).fold(true, |all, (left, right)| all & (left < right))
    };
    first.len() >= second.len().max(1) && all_before(first, second) && all_before(second, &first[1..])
}

/// For each of `cells`, counts the `parent_cells` that come before it, and stores `held(count)` in
/// `lined_up`.
fn line_up(cells: &[u16], parent_cells: &[u16], lined_up: &mut [Value], held: impl Fn(usize) -> Value) {
    /// A longer distance is crossed by binary search, so that many rare columns cannot each walk through all
    /// of a common parent.
    const NEAR: usize = 8;
    let mut count = 0;
    for (value, &cell) in lined_up.iter_mut().zip(cells) {
        let rest = &parent_cells[count..];
        count += match rest.first_chunk::<NEAR>() {
            Some(near) if near[NEAR - 1] > cell => {
                near.iter().map(|&other| u16::from(other < cell)).sum::<u16>().into()
            }
            _ => rest.partition_point(|&other| other < cell),
        };
        *value = held(count);
    }
}

/// The value of a slot of nodes at `cell`. That is the cell's node, or that node with up to three before it,
/// or up to four nodes after it.
#[inline(always)]
pub(crate) fn held_nodes(slot: Slot, nodes: &[u16], cell: usize) -> Value {
    let joined = |nodes: &[u16]| Value(nodes.iter().fold(0, |all, &node| all << u16::BITS | u64::from(node)));
    match slot {
        slot::NODE => Value::new(NODE, nodes[cell].into()),
        slot::NODES => joined(&nodes[cell.saturating_sub(3)..=cell]),
        _ => joined(&nodes[cell + 1..nodes.len().min(cell + 5)]),
    }
}
