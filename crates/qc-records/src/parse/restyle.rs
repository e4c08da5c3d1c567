//! Giving a column's numbers one style, where they were read in several shapes or as plain integers.
//!
//! Alone, `1.356` is a decimal and `945` has no separator of thousands. Only the whole column shows what they are.

use super::interner::Shapes;
use crate::records::{ColumnCounts, Records};
use crate::shape::{QUOTED_COMMAS, Shape, Sign, Style, THOUSANDS, radix};
use crate::spell::THOUSAND;
use crate::value::{FIRST_NUMBER_SHAPE, Value};

/// A column may have times of day if it changes this often. That is judged from this many cells of the text.
const MIN_CLOCK_CHANGES: u32 = 200;
const CLOCK_SAMPLE: usize = 8 << 10;

/// As they are spelled: the last time of a day, an hour, and the first minute that does not exist.
const MIDNIGHT: i64 = 2400;
const HOUR: i64 = 100;
const MINUTES: i64 = 60;

/// The steps that divide both 100 and 60, and so hold for a time however it is counted.
const CLOCK_STEPS: [u64; 3] = [20, 10, 5];

/// What the numbers of a shape become in a style, if their absolute integers are in this range.
#[derive(Clone)]
struct Restyled(usize, std::ops::Range<u64>);

pub(super) fn restyle(records: &mut Records, shapes: &mut Shapes) {
    let clocks = find_clocks(records, &shapes.list);
    let style = |(counts, is_clock): (&ColumnCounts, bool)| {
        thousands(counts, &shapes.list).or(is_clock.then_some(Style::Clock))
    };
    let styles: Vec<Option<Style>> = records.columns.iter().zip(clocks).map(style).collect();
    if styles.iter().all(Option::is_none) {
        return;
    }
    let mut tables = Vec::<(Style, Vec<Option<Restyled>>)>::new();
    for &style in styles.iter().flatten() {
        if tables.iter().all(|&(other, _)| other != style) {
            tables.push((style, restyled_shapes(style, shapes)));
        }
    }
    for (counts, _) in
        records.columns.iter_mut().zip(&styles).filter(|(_, style)| **style == Some(Style::Clock))
    {
        counts.divisor =
            CLOCK_STEPS.into_iter().find(|&step| counts.divisor.is_multiple_of(step)).unwrap_or(1);
    }
    let table_of =
        |column: u16| tables.iter().find(|&&(style, _)| Some(style) == styles[usize::from(column)]);
    let by_node: Vec<_> = records.nodes.iter().map(|node| node.column.and_then(table_of)).collect();
    for (&node, value) in records.cell_nodes.iter().zip(&mut records.cell_values) {
        if let Some((style, table)) = by_node[usize::from(node)]
            && let Some(Some(Restyled(shape, sizes))) =
                table.get(value.shape().wrapping_sub(FIRST_NUMBER_SHAPE))
            && sizes.contains(&value.integer().unsigned_abs())
        {
            match (style, value.integer()) {
                (Style::Clock, time) if is_time(time) => {
                    *value = Value::new(*shape, time / HOUR * MINUTES + time % HOUR)
                }
                (Style::Clock, _) => {}
                (_, integer) => *value = Value::new(*shape, integer),
            }
        }
    }
}

/// What each of the shapes so far becomes in `style`.
fn restyled_shapes(style: Style, shapes: &mut Shapes) -> Vec<Option<Restyled>> {
    let known = shapes.list.clone();
    let restyled = |shape: Shape| {
        let (shape, sizes) = in_style(shape, style)?;
        Some(Restyled(shapes.intern(shape)?.into(), sizes))
    };
    known.into_iter().map(restyled).collect()
}

fn is_time(integer: i64) -> bool {
    (0..=MIDNIGHT).contains(&integer) && integer % HOUR < MINUTES
}

/// For each column, whether its numbers are times of day, with minutes from all through the hour.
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
            tens[usize::from(column)] |= match value.integer() {
                time if !is_time(time) || shape.groups_from_last().next().is_some() => NO_TIME,
                time => u32::from(time >= HOUR) << (time % HOUR / 10),
            };
        }
    }
    tens.into_iter()
        .zip(&records.columns)
        .map(|(tens, counts)| tens == ALL_TENS && counts.changes >= MIN_CLOCK_CHANGES)
        .collect()
}

/// The style of a column whose numbers have separators of thousands.
fn thousands(counts: &ColumnCounts, shapes: &[Shape]) -> Option<Style> {
    let is_used = |&(number, _): &(usize, &Shape)| counts.shapes.rotate_right(number as u32) % 2 == 1;
    let used = (FIRST_NUMBER_SHAPE..)
        .zip(shapes)
        .take(u64::BITS as usize - FIRST_NUMBER_SHAPE)
        .filter(is_used)
        .map(|(_, &shape)| shape);
    if let Some(style) = used.clone().map(Shape::style).find(|&style| style != Style::Plain) {
        return Some(style);
    }
    let fits = |&style: &Style| {
        used.clone().all(|shape| in_style(shape, style).is_some())
            && used.clone().any(|shape| {
                shape.decimals() > 0 && in_style(shape, style).is_some_and(|(shape, _)| shape.decimals() == 0)
            })
    };
    (used.clone().count() > 1).then(|| (QUOTED_COMMAS + 1..THOUSANDS.len()).map(Style::Grouped).find(fits))?
}

/// The shape in `style` that spells as `shape` does, and the absolute integers for which it does.
fn in_style(shape: Shape, style: Style) -> Option<(Shape, std::ops::Range<u64>)> {
    let groups: Vec<(u8, u8)> = shape.groups_from_last().collect();
    let Style::Grouped(mark) = style else {
        return (groups.is_empty() && shape.style() == Style::Plain)
            .then_some((shape.with_style(style), 0..u64::MAX));
    };
    let is_mark = |joiner: u8| THOUSANDS[mark].as_bytes() == [joiner];
    let is_thousand =
        |&(joiner, kind): &(u8, u8)| is_mark(joiner) && radix(kind) == THOUSAND && mark != QUOTED_COMMAS;
    match groups[..] {
        _ if shape.style() != Style::Plain || shape.width() > 1 || shape.sign() == Sign::Minus => None,
        [] => Some((shape.with_style(style), 0..THOUSAND)),
        [(joiner @ (b'.' | b','), kind)] if !is_mark(joiner) => {
            Some((shape.with_style(style), 0..THOUSAND * radix(kind)))
        }
        _ if groups.iter().all(is_thousand) => {
            let least = THOUSAND.checked_pow(groups.len() as u32)?;
            Some((
                Shape::default().with_head(1, shape.sign()).with_style(style),
                least..least.checked_mul(THOUSAND)?,
            ))
        }
        _ => None,
    }
}
