//! Giving a column's numbers one style, where they were read in several shapes or as plain integers.
//!
//! Taken alone, `1.356` reads as a decimal, `945` shows no separator of thousands, and `1745` is a plain
//! integer. Only the whole column can show that the first two are grouped in thousands, or that the last is a
//! time of day.

use std::ops::Range;

use super::interner::Shapes;
use crate::records::{ColumnCounts, Records};
use crate::shape::{QUOTED_COMMAS, Shape, Sign, THOUSANDS, kind, radix};
use crate::spell::THOUSAND;
use crate::value::{FIRST_NUMBER_SHAPE, Value, in_steps};

/// A column is taken for times of day only if its value changes at least this often.
const MIN_CLOCK_CHANGES: u32 = 200;
/// Clocks are looked for in a sample of at least this many cells, or in all the cells of a shorter text.
const CLOCK_SAMPLE: usize = 8 << 10;

/// For times that are spelled like `1745`: the last time of a day, the step of one hour, and the minutes in
/// an hour.
const MIDNIGHT: i64 = 2400;
const HOUR: i64 = 100;
const MINUTES: i64 = 60;

/// These steps divide both 100 and 60. They therefore still divide a time after it is converted to minutes.
const CLOCK_STEPS: [u64; 3] = [20, 10, 5];

/// What the numbers of one shape become.
enum Change {
    /// Numbers get this shape if their absolute integers are in the range.
    Grouped(usize, Range<u64>),
    /// Numbers that are valid times get this shape, and are converted to minutes. The second field is the
    /// integer of one minute.
    Clock(usize, i64),
}

pub(super) fn restyle(records: &mut Records, shapes: &mut Shapes) {
    let marks: Vec<Option<usize>> =
        records.columns.iter().map(|counts| thousands(counts, &shapes.list)).collect();
    for mark in (0..THOUSANDS.len()).filter(|&mark| marks.contains(&Some(mark))) {
        let known = shapes.list.clone().into_iter();
        let change = |shape: Shape| {
            let (shape, sizes) = with_thousands(shape, mark)?;
            Some(Change::Grouped(shapes.intern(shape)?.into(), sizes))
        };
        apply(records, |column| marks[column] == Some(mark), &known.map(change).collect::<Vec<_>>());
    }
    let clocks = find_clocks(records, &shapes.list);
    if clocks.contains(&true) {
        let known = shapes.list.clone().into_iter();
        let change = |shape: Shape| {
            let unit = minute(shape)?;
            Some(Change::Clock(shapes.intern(shape.as_clock())?.into(), unit))
        };
        apply(records, |column| clocks[column], &known.map(change).collect::<Vec<_>>());
    }
    for (counts, _) in records.columns.iter_mut().zip(clocks).filter(|&(_, is_clock)| is_clock) {
        counts.divisor =
            CLOCK_STEPS.into_iter().find(|&step| counts.divisor.is_multiple_of(step)).unwrap_or(1);
    }
}

/// Applies `changes`, which is indexed by shape, to the values of the chosen columns.
fn apply(records: &mut Records, is_chosen: impl Fn(usize) -> bool, changes: &[Option<Change>]) {
    let by_node: Vec<bool> =
        records.nodes.iter().map(|node| node.column.is_some_and(|column| is_chosen(column.into()))).collect();
    for (_, value) in records
        .cell_nodes
        .iter()
        .zip(&mut records.cell_values)
        .filter(|&(&node, _)| by_node[usize::from(node)])
    {
        *value = match (changes.get(value.shape().wrapping_sub(FIRST_NUMBER_SHAPE)), value.integer()) {
            (Some(Some(Change::Grouped(shape, sizes))), integer)
                if sizes.contains(&integer.unsigned_abs()) =>
            {
                Value::new(*shape, integer)
            }
            (Some(&Some(Change::Clock(shape, unit))), integer) if is_time(integer, unit) => {
                Value::new(shape, integer - in_steps(integer, unit) / HOUR * (HOUR - MINUTES) * unit)
            }
            _ => *value,
        };
    }
}

/// The integer of one minute in `shape`, such as 1 for `1745` and 10 for `1745.0`. Returns `None` if the
/// shape cannot spell a time of day.
fn minute(shape: Shape) -> Option<i64> {
    let mut groups = shape.groups_from_last();
    match [groups.next(), groups.next()] {
        [None, _] => Some(1),
        [Some((_, kind @ ..=kind::MAX_DECIMALS)), None] => Some(radix(kind) as i64),
        _ => None,
    }
}

#[inline(always)]
fn is_time(integer: i64, unit: i64) -> bool {
    let time = in_steps(integer, unit);
    time * unit == integer && (0..=MIDNIGHT).contains(&time) && time % HOUR < MINUTES
}

/// For each column, whether its sampled numbers are all times of day, and fall in each of the six ten-minute
/// parts of an hour.
fn find_clocks(records: &Records, shapes: &[Shape]) -> Vec<bool> {
    const ALL_TENS: u32 = (1 << (MINUTES / 10)) - 1;
    const NO_TIME: u32 = !ALL_TENS;
    let (mut tens, cells) = (vec![0; records.columns.len()], records.cell_nodes.len());
    // The stride is prime, so that it meets every column of a table.
    let stride =
        [1, 7, 53, 211, 1009].into_iter().rfind(|stride| stride * CLOCK_SAMPLE <= cells).unwrap_or(1);
    for (&node, value) in records.cell_nodes.iter().zip(&records.cell_values).step_by(stride) {
        if let Some(column) = records.nodes[usize::from(node)].column
            && let Some(&shape) = shapes.get(value.shape().wrapping_sub(FIRST_NUMBER_SHAPE))
        {
            let time = minute(shape)
                .filter(|&unit| is_time(value.integer(), unit))
                .map(|unit| in_steps(value.integer(), unit));
            tens[usize::from(column)] |=
                time.map_or(NO_TIME, |time| u32::from(time >= HOUR) << (time % HOUR / 10));
        }
    }
    let is_clock =
        |(tens, counts): (u32, &ColumnCounts)| tens == ALL_TENS && counts.changes >= MIN_CLOCK_CHANGES;
    tens.into_iter().zip(&records.columns).map(is_clock).collect()
}

/// The separator of thousands that a column's numbers have, if any.
fn thousands(counts: &ColumnCounts, shapes: &[Shape]) -> Option<usize> {
    let is_used = |&(number, _): &(u32, &Shape)| (counts.shapes >> number) % 2 == 1;
    let used = || (FIRST_NUMBER_SHAPE as u32..u64::BITS).zip(shapes).filter(is_used).map(|(_, &shape)| shape);
    let fits = |&mark: &usize| {
        let was_decimal = |shape: Shape| {
            with_thousands(shape, mark).is_some_and(|(new, _)| new.decimals() < shape.decimals())
        };
        used().all(|shape| with_thousands(shape, mark).is_some()) && used().any(was_decimal)
    };
    used()
        .find_map(Shape::thousands)
        .or_else(|| (QUOTED_COMMAS + 1..THOUSANDS.len()).filter(|_| used().nth(1).is_some()).find(fits))
}

/// Finds the shape with the separator `mark` that gives the same text as `shape`. Also returns the range of
/// absolute integers for which the two agree.
fn with_thousands(shape: Shape, mark: usize) -> Option<(Shape, Range<u64>)> {
    let groups: Vec<(u8, u8)> = shape.groups_from_last().collect();
    let is_mark = |joiner: u8| THOUSANDS[mark].as_bytes() == [joiner];
    let is_thousand =
        |&(joiner, kind): &(u8, u8)| is_mark(joiner) && radix(kind) == THOUSAND && mark != QUOTED_COMMAS;
    let (plain, sizes) = match groups[..] {
        _ if shape.thousands().is_some() || shape.width() > 1 || shape.sign() == Sign::Minus => return None,
        [] => (shape, 0..THOUSAND),
        [(joiner @ (b'.' | b','), kind)] if !is_mark(joiner) => (shape, 0..THOUSAND * radix(kind)),
        _ if groups.iter().all(is_thousand) => {
            let least = THOUSAND.checked_pow(groups.len() as u32)?;
            (Shape::default().with_head(1, shape.sign()), least..least.checked_mul(THOUSAND)?)
        }
        _ => return None,
    };
    Some((plain.with_thousands(mark), sizes))
}
