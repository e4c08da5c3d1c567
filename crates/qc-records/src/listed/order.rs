//! Putting the values of columns back in the order of the text.

use qc_ac::memory::prefetch;

use super::Table;
use crate::records::Node;

/// A batch has at most this many cells, so that their values stay in the nearest cache.
const BATCH_CELLS: usize = 2048;

/// Rows are placed a column at a time if at least this many rows in sequence have the same nodes.
const MIN_ROWS: usize = 4;

/// Where there are no such rows, this many cells are placed one by one before rows are sought again.
const LOOSE_CELLS: usize = 512;

/// A column's entries are prefetched this far ahead, since the processor's own prefetcher cannot follow so
/// many columns.
const AHEAD: usize = 48;

pub(crate) struct Order {
    /// The column of each node. Nodes without a value get an extra column, whose cells all read the entry
    /// that stands for no value.
    columns: Vec<u16>,
    /// Where each column's next cell is among all entries.
    cursors: Vec<usize>,
    /// How many cells each column has in one row. All are 0 between calls.
    in_row: Vec<usize>,
}

impl Order {
    pub(crate) fn new(nodes: &[Node], table: &Table) -> Self {
        let cursors: Vec<usize> =
            table.columns.iter().map(|cells| cells.start).chain([table.entries.len() - 1]).collect();
        let columns = nodes.iter().map(|node| node.column.unwrap_or(table.columns.len() as u16)).collect();
        Self { columns, in_row: vec![0; cursors.len()], cursors }
    }

    /// Fills `placed` with the elements of `lists` for a batch of the next cells, in text order. `nodes` has
    /// the nodes of the cells that are left, and the length of `placed` tells how many were done.
    pub(crate) fn place<T: Copy + Default>(
        &mut self,
        nodes: &[u16],
        entries: &[u32],
        lists: &[T],
        placed: &mut Vec<T>,
    ) {
        let nodes = &nodes[..nodes.len().min(BATCH_CELLS)];
        match rows(nodes) {
            Some((width, rows)) => {
                placed.resize(width * rows, T::default());
                self.place_rows(&nodes[..width], entries, lists, placed);
            }
            None => {
                placed.resize(nodes.len().min(LOOSE_CELLS), T::default());
                self.place_cells(nodes, entries, lists, placed);
            }
        }
    }

    #[inline(never)]
    fn place_cells<T: Copy>(&mut self, nodes: &[u16], entries: &[u32], lists: &[T], placed: &mut [T]) {
        let (columns, cursors, last) = (&self.columns[..], &mut self.cursors[..], entries.len() - 1);
        for (placed, &node) in placed.iter_mut().zip(nodes) {
            let cursor = &mut cursors[usize::from(columns[usize::from(node)])];
            prefetch(entries.as_ptr().wrapping_add(*cursor + AHEAD));
            (*placed, *cursor) = (lists[entries[last.min(*cursor)] as usize], *cursor + 1);
        }
    }

    #[inline(never)]
    fn place_rows<T: Copy>(&mut self, row: &[u16], entries: &[u32], lists: &[T], placed: &mut [T]) {
        let (rows, last) = (placed.len() / row.len(), entries.len() - 1);
        let columns = || row.iter().map(|&node| usize::from(self.columns[usize::from(node)]));
        columns().for_each(|column| self.in_row[column] += 1);
        for (field, column) in columns().enumerate() {
            let (first, stride) = (self.cursors[column], self.in_row[column]);
            let (cells, mut at) = (&mut placed[field..], 0);
            let mut put = |entry: u32| (cells[at], at) = (lists[entry as usize], at + row.len());
            match stride {
                _ if first >= last => (0..rows).for_each(|_| put(entries[last])),
                1 => entries[first..first + rows].iter().for_each(|&entry| put(entry)),
                _ => entries[first..].iter().step_by(stride).take(rows).for_each(|&entry| put(entry)),
            }
            (0..rows * stride)
                .step_by(AHEAD / 3)
                .for_each(|at| prefetch(entries.as_ptr().wrapping_add(first + rows * stride + at)));
            self.cursors[column] += 1;
        }
        for column in columns() {
            self.cursors[column] += std::mem::take(&mut self.in_row[column]) * (rows - 1);
        }
    }
}

/// If `nodes` begin with enough equal rows, returns the width of a row and the number of rows.
fn rows(nodes: &[u16]) -> Option<(usize, usize)> {
    const COMPARED: usize = 32;
    let width = 1 + nodes[1..].iter().take(nodes.len() / MIN_ROWS).position(|&node| node == nodes[0])?;
    let pairs = nodes[width..].as_chunks::<COMPARED>().0.iter().zip(nodes.as_chunks().0);
    let rows = 1 + COMPARED * pairs.take_while(|(later, earlier)| later == earlier).count() / width;
    (rows >= MIN_ROWS && rows * width >= LOOSE_CELLS / 2).then_some((width, rows))
}
