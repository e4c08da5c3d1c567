//! One pass over the cells, which sorts their values by column and notes where each column is to be sampled.

use qc_ac::memory::uncleared;

use crate::Error;
use crate::effort::Effort;
use crate::listed::Offsets;
use crate::model::{History, Slot, slot};
use crate::records::{ByColumn, ColumnCounts, Next, Records};
use crate::value::{NODE, Value};

/// A column that changes less often is not worth a trial.
const MIN_CHANGES: u32 = 6;

const MIN_SAMPLE: usize = 48;

/// A sample is this many runs of cells, spread over the column.
const RUNS: usize = 4;

/// Parents are sought among the columns of the latest `RECENT_CELLS` cells. At most `MAX_CANDIDATES` are
/// kept.
const RECENT_CELLS: usize = 256;
const MAX_CANDIDATES: usize = 48;

/// The mixing model's slots that belong to no column.
const MIXING_SLOTS: [Slot; 5] = [slot::NODE, slot::NODES, slot::PREVIOUS, slot::LAST_THREE, slot::LAST_EIGHT];

/// The cells of a column that are sampled.
#[derive(Default)]
pub(super) struct Picked {
    /// The number of each sampled cell within its column, and among all the cells of the text.
    pub(super) places: Vec<u32>,
    pub(super) cells: Vec<u32>,
    /// The nearest parents. Each comes with its count of cells before each sampled cell.
    pub(super) near: Vec<(usize, Vec<u32>)>,
    /// The parents, near or not, that were in step with the column at every sampled cell.
    pub(super) offsets: Offsets,
    /// Only for the mixing model: the values of `MIXING_SLOTS` at each sampled cell, and the latest value of
    /// that cell's shape.
    pub(super) shared: Vec<(Slot, Vec<Value>)>,
    pub(super) same_shape: Vec<Value>,
}

/// Which cells of a column are sampled: `run` cells at the start of every `period`, beginning at cell
/// `first`.
#[derive(Clone, Copy)]
struct Schedule {
    first: usize,
    run: usize,
    period: usize,
}

impl Schedule {
    fn new(counts: &ColumnCounts, effort: &Effort) -> Self {
        let (cells, changes) = (counts.cells as usize, counts.changes as usize);
        // A column that seldom changes needs more cells to show the same number of changes.
        let wanted =
            (changes.isqrt() * cells.isqrt() / effort.sample_fraction).clamp(MIN_SAMPLE, effort.max_sample);
        let run = wanted.min(cells).div_ceil(RUNS);
        let gap = (cells / RUNS).saturating_sub(run);
        Self {
            first: if counts.changes < MIN_CHANGES { cells } else { gap.div_ceil(2) },
            run,
            period: run + gap,
        }
    }

    fn after(self, place: usize) -> usize {
        let in_run = (place - self.first) % self.period;
        if in_run + 1 < self.run { place + 1 } else { place - in_run + self.period }
    }
}

struct Gatherer<'text> {
    records: &'text Records,
    effort: &'text Effort,
    by_column: ByColumn,
    /// Two positions in `by_column` for each column: where its next value goes, and where its next sampled
    /// value goes.
    cursors: Vec<[usize; 2]>,
    schedules: Vec<Schedule>,
    picked: Vec<Picked>,
    history: Option<History>,
}

/// Sorts the values by column, and picks each column's sample. Choices of node count as values only for the
/// mixing model, since the other models predict them in a fixed way.
pub(super) fn gather(records: &Records, effort: &Effort) -> Result<(ByColumn, Vec<Picked>), Error> {
    let is_columnar = effort.model.is_columnar();
    let count =
        |counts: &ColumnCounts| if is_columnar && counts.is_choice() { 0 } else { counts.cells as usize };
    let ends = records.columns.iter().scan(0, |end, counts| {
        *end += count(counts);
        Some(*end)
    });
    let bounds: Vec<usize> = [0].into_iter().chain(ends).collect();
    let schedules: Vec<Schedule> =
        records.columns.iter().map(|counts| Schedule::new(counts, effort)).collect();
    let mut gatherer = Gatherer {
        records,
        effort,
        cursors: bounds
            .iter()
            .zip(&schedules)
            .map(|(&start, schedule)| [start, start + schedule.first])
            .collect(),
        by_column: ByColumn { values: uncleared(bounds[records.columns.len()])?, bounds },
        picked: schedules.iter().map(|_| Picked::default()).collect(),
        schedules,
        history: (!is_columnar).then(History::new),
    };
    let cells = records.cell_nodes.iter().zip(&records.cell_values).enumerate();
    if is_columnar {
        let columns: Vec<Option<u16>> = records.nodes.iter().map(|node| node.column).collect();
        cells.for_each(|(cell, (&node, &value))| gatherer.add(cell, columns[usize::from(node)], value));
    } else {
        cells.for_each(|(cell, (&node, &value))| gatherer.add_with_history(cell, node, value));
    }
    Ok((gatherer.by_column, gatherer.picked))
}

impl Gatherer<'_> {
    #[inline(always)]
    fn add(&mut self, cell: usize, column: Option<u16>, value: Value) {
        let Some(column) = column.map(usize::from) else { return };
        let [next, sampled] = self.cursors[column];
        if next == sampled {
            self.pick(cell, column, value);
        }
        (self.by_column.values[next], self.cursors[column][0]) = (value, next + 1);
    }

    fn add_with_history(&mut self, cell: usize, node: u16, value: Value) {
        let [choice, column] = self.columns_of(cell);
        for (column, value, is_choice) in
            [(choice, Value::new(NODE, node.into()), true), (column, value, false)]
        {
            self.history.iter_mut().filter(|_| !is_choice).for_each(|history| history.enter(node));
            self.add(cell, column, value);
            self.history
                .iter_mut()
                .zip(column)
                .for_each(|(history, column)| history.record(column.into(), value));
        }
    }

    /// The column of the choice that led to `cell`, if choices count as values, and the column of the cell's
    /// value.
    fn columns_of(&self, cell: usize) -> [Option<u16>; 2] {
        let node = |cell: usize| self.records.nodes[usize::from(self.records.cell_nodes[cell])];
        match cell.checked_sub(1).map(|before| node(before).next) {
            Some(Next::Choice(choice)) if self.history.is_some() => [Some(choice), node(cell).column],
            _ => [None, node(cell).column],
        }
    }

    #[inline(never)]
    fn pick(&mut self, cell: usize, column: usize, value: Value) {
        if self.picked[column].places.is_empty() {
            self.picked[column] = self.begin(cell, column);
        }
        let count = |column: usize| self.cursors[column][0] - self.by_column.bounds[column];
        let (picked, place) = (&mut self.picked[column], count(column));
        picked.places.push(place as u32);
        picked.cells.push(cell as u32);
        picked.near.iter_mut().for_each(|(parent, counts)| counts.push(count(*parent) as u32));
        picked.offsets.retain(|&(parent, offset)| count(parent) as isize - 1 - place as isize == offset);
        if let Some(history) = &self.history {
            picked.same_shape.push(history.latest_of_shape(value.shape()));
            picked.shared.iter_mut().for_each(|(slot, held)| held.push(history.get(*slot)));
        }
        self.cursors[column][1] = self.by_column.bounds[column] + self.schedules[column].after(place);
    }

    /// Finds the nearest columns before `cell` that change enough to be parents of `column`.
    fn begin(&self, cell: usize, column: usize) -> Picked {
        /// A parent that changes this many times less often than the column explains little of it.
        const MAX_RARITY: u32 = 1 << 10;
        let (columns, mut parents) = (&self.records.columns, Vec::new());
        let own_choice = self.columns_of(cell)[0];
        let earlier = (cell.saturating_sub(RECENT_CELLS)..cell)
            .rev()
            .flat_map(|cell| self.columns_of(cell).into_iter().rev());
        for other in [own_choice].into_iter().chain(earlier).flatten().map(usize::from) {
            let changes_enough =
                columns[other].changes >= MIN_CHANGES.max(columns[column].changes / MAX_RARITY);
            let is_known = other < column || (other > column && self.history.is_some());
            if is_known && changes_enough && parents.len() < MAX_CANDIDATES && !parents.contains(&other) {
                parents.push(other);
            }
        }
        let (count, room) = (
            |column: usize| (self.cursors[column][0] - self.by_column.bounds[column]) as isize,
            RUNS * self.schedules[column].run,
        );
        Picked {
            near: parents
                .iter()
                .take(self.effort.parents)
                .map(|&parent| (parent, Vec::with_capacity(room)))
                .collect(),
            offsets: parents.iter().map(|&parent| (parent, count(parent) - 1 - count(column))).collect(),
            shared: self
                .history
                .iter()
                .flat_map(|_| MIXING_SLOTS.map(|slot| (slot, Vec::with_capacity(room))))
                .collect(),
            ..Picked::default()
        }
    }
}
