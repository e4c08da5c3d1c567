//! The encoder's tables. Each context that is used has a row of counts, which are later overwritten by
//! intervals.

use super::family::{Family, TableContext, indices};
use super::header::Header;
use super::log_counts::{COST_BITS, Entry, quantise, scale};
use crate::{RangeEncoder, memory};

/// The estimated cost of sending a table: bits for the table, bits for each value that occurs, and absent
/// values per bit.
const TABLE_BITS: u64 = 12;
const PRESENT_BITS: u64 = 3;
const ABSENT_PER_BIT: u64 = 3;

/// The initial capacity for cells.
const USUAL_CELLS: usize = 128 << 10;

/// The range of a context's cells. It is empty until the context is used.
#[derive(Clone, Copy, Default)]
struct Row {
    start: u32,
    len: u32,
}

impl Row {
    fn cells(self) -> std::ops::Range<usize> {
        self.start as usize..(self.start + self.len) as usize
    }
}

pub(super) struct Rows {
    rows: Vec<Row>,
    /// Each cell is a count until [`write_tables`](Self::write_tables) has run. Then it is an interval, with
    /// the size in the high 16 bits and the start in the low.
    cells: Vec<u32>,
}

/// The tables of the family that is being written.
#[derive(Default)]
struct Tables {
    totals: Vec<u32>,
    shared: Vec<Entry>,
    own: Vec<Entry>,
    /// Receives the table that [`Header::own`] has coded. The encoder does not read it, since it has the same
    /// in `own`.
    written: Vec<Entry>,
}

impl Rows {
    /// # Panics
    /// If a context or a value is out of bounds.
    pub(super) fn count(families: &[Family], items: &[(TableContext, u16)]) -> Self {
        let mut rows = Self {
            rows: vec![Row::default(); families.len() << u8::BITS],
            cells: memory::with_capacity(USUAL_CELLS),
        };
        for &(context, value) in items {
            let mut row = rows.rows[context.index()];
            if u32::from(value) >= row.len {
                row = rows.add(families, context, value);
            }
            rows.cells[row.start as usize + usize::from(value)] += 1;
        }
        rows
    }

    #[cold]
    fn add(&mut self, families: &[Family], context: TableContext, value: u16) -> Row {
        let number = context.index() >> u8::BITS;
        let family = families[number];
        assert!(indices(number, family).contains(&context.index()), "a context is out of bounds");
        assert!(usize::from(value) < family.values, "a value is out of bounds");
        let row = Row { start: self.cells.len() as u32, len: family.values as u32 };
        self.cells.resize(row.cells().end, 0);
        self.rows[context.index()] = row;
        row
    }

    /// The start and the size of the interval of a value that was counted.
    #[inline(always)]
    pub(super) fn interval(&self, context: TableContext, value: u16) -> (u16, u16) {
        let cell = self.cells[self.rows[context.index()].start as usize + usize::from(value)];
        (cell as u16, (cell >> u16::BITS) as u16)
    }

    /// Chooses the tables, and returns the header that holds them.
    pub(super) fn write_tables(&mut self, families: &[Family]) -> Vec<u8> {
        let (mut header, mut tables) = (Header::new(RangeEncoder::new()), Tables::default());
        for (number, &family) in families.iter().enumerate() {
            tables.write_family(
                &mut header,
                family,
                &mut self.rows[indices(number, family)],
                &mut self.cells,
            );
        }
        header.coder.finish()
    }
}

impl Drop for Rows {
    fn drop(&mut self) {
        memory::recycle(std::mem::take(&mut self.cells));
    }
}

impl Tables {
    /// Writes a family's shared table, then a separate table for each context where that saves bits.
    fn write_family(
        &mut self,
        header: &mut Header<RangeEncoder>,
        family: Family,
        rows: &mut [Row],
        cells: &mut [u32],
    ) {
        self.totals.clear();
        self.totals.resize(family.values, 0);
        for row in &*rows {
            self.totals.iter_mut().zip(&cells[row.cells()]).for_each(|(total, count)| *total += count);
        }
        header.shared(family.values, |value| quantise(self.totals[value]), &mut self.shared);
        scale(&mut self.shared);
        let (all_uses, mut has_own, mut shared_row) = (quantise(self.totals.iter().sum()), false, None);
        for row in rows {
            let counts = &mut cells[row.cells()];
            has_own = header.has_own(has_own, !counts.is_empty() && self.is_own_cheaper(counts));
            if has_own {
                let offset = all_uses - quantise(counts.iter().sum());
                header.own(&self.shared, offset, |value| quantise(counts[value]), &mut self.written);
                put_intervals(&self.own, counts);
            } else if !counts.is_empty() {
                // The row of the first context without its own table holds the shared intervals for all such
                // contexts.
                *row = *shared_row.get_or_insert_with(|| {
                    put_intervals(&self.shared, counts);
                    *row
                });
            }
        }
    }

    /// Whether a context with these `counts` is cheaper with its own table. If so, `self.own` holds that
    /// table.
    fn is_own_cheaper(&mut self, counts: &[u32]) -> bool {
        let count = |entry: &Entry| counts[usize::from(entry.value)];
        let total =
            |table: &[Entry]| table.iter().map(|entry| u64::from(count(entry)) * entry.cost()).sum::<u64>();
        let present = self.shared.iter().filter(|entry| count(entry) > 0).count() as u64;
        let absent = self.shared.len() as u64 - present;
        let table_cost = (TABLE_BITS + PRESENT_BITS * present + absent / ABSENT_PER_BIT) << COST_BITS;
        let shared_total = total(&self.shared);
        if table_cost >= shared_total {
            return false;
        }
        self.own.clear();
        let occurring = self.shared.iter().filter(|entry| count(entry) > 0);
        self.own.extend(occurring.map(|entry| Entry::new(entry.value, quantise(count(entry)))));
        scale(&mut self.own);
        total(&self.own) + table_cost < shared_total
    }
}

fn put_intervals(table: &[Entry], cells: &mut [u32]) {
    table.iter().fold(0, |start, &Entry { value, frequency, .. }| {
        cells[usize::from(value)] = u32::from(frequency) << u16::BITS | start;
        start + u32::from(frequency)
    });
}
