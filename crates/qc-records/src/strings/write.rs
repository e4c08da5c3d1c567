//! Choosing what to pack of each column's strings, and writing the rest as lines.

use qc_ac::Instructions;

use super::pattern::Pattern;
use super::{MAX_PATTERNS, MAX_SHARED_BYTES, lines, starts};
use crate::delimited::{Marks, Seal};
use crate::records::Records;
use crate::series::{Role, Writer};
use crate::value::{STRING, Value};

/// A column is searched for patterns if it has `MIN_STRINGS` strings. The search uses a sample of up to
/// `JUDGED_STRINGS`.
const MIN_STRINGS: usize = 24;
const JUDGED_STRINGS: usize = 64;

/// A pattern must fit `MIN_FITTING` strings of the sample. Candidate patterns are made from up to `EXAMPLES`
/// of them.
const MIN_FITTING: usize = 6;
const EXAMPLES: usize = 12;

/// Lines leave out shared prefixes if those make up `SHARED_PERCENT` of their bytes, and `RISING_PERCENT` of
/// the strings sort after the one before.
const SHARED_PERCENT: usize = 36;
const RISING_PERCENT: usize = 75;

pub(crate) struct Written {
    pub(crate) text: Vec<u8>,
    /// Empty if nothing is packed.
    pub(crate) packed: Vec<u8>,
    /// The total length of the strings of the columns that have packed strings or shared prefixes.
    pub(crate) unpacked_bytes: usize,
    /// The number of strings of each column.
    pub(crate) counts: Vec<u32>,
    /// Set if the text is a table that is long enough for a seal.
    pub(crate) marks: Option<Marks>,
}

/// Writes the separators and the strings, sorted by column. The string values in `records` are renumbered to
/// match that order.
pub(crate) fn write(text: &[u8], records: &mut Records, instructions: Instructions) -> Written {
    let (strings, counts) = sort_by_column(text, records);
    let marks = (records.has_table && text.len() >= Seal::MIN_TEXT_BYTES)
        .then(|| Marks::new(strings.iter().copied(), records));
    let separators = records.separators.iter().map(|span| &text[span.start as usize..span.end as usize]);
    let text = Vec::with_capacity(
        separators.clone().chain(strings.iter().copied()).map(|line| line.len() + 1).sum(),
    );
    let mut written = Written { text, packed: Vec::new(), unpacked_bytes: 0, counts: counts.clone(), marks };
    separators.for_each(|separator| lines::write(separator, &mut written.text));
    let (mut writer, mut next_column) = (Writer::new(instructions), 0);
    for (column, (start, count)) in starts(&counts).into_iter().zip(counts).enumerate() {
        let strings = &strings[start as usize..][..count as usize];
        let patterns = find_patterns(strings);
        if patterns.is_empty() && !are_sorted(strings) {
            strings.iter().for_each(|string| lines::write(string, &mut written.text));
        } else {
            writer.number(Role::Form, 1 + column - std::mem::replace(&mut next_column, column + 1));
            let others = pack(strings, &patterns, &mut writer);
            write_others(&others, &mut written.text, &mut writer);
            written.unpacked_bytes += strings.iter().map(|string| string.len()).sum::<usize>();
        }
    }
    if next_column > 0 {
        writer.number(Role::Form, 0);
        written.packed = writer.finish();
    }
    written
}

/// Sorts the strings by column, and renumbers the cells' values. Returns the strings, and how many each
/// column has.
fn sort_by_column<'text>(text: &'text [u8], records: &mut Records) -> (Vec<&'text [u8]>, Vec<u32>) {
    let mut counts = vec![0; records.columns.len()];
    records.strings.iter().for_each(|&(_, column)| counts[usize::from(column)] += 1);
    let (mut next, mut strings) = (starts(&counts), vec![&text[..0]; records.strings.len()]);
    let mut numbers = Vec::with_capacity(strings.len() + 1);
    for (span, column) in &records.strings {
        let number = &mut next[usize::from(*column)];
        numbers.push(*number);
        strings[*number as usize] = &text[span.start as usize..span.end as usize];
        *number += 1;
    }
    numbers.push(0);
    for value in &mut records.cell_values {
        let renumbered = Value::new(STRING, numbers[(value.0 as u32 as usize).min(strings.len())].into());
        *value = std::hint::select_unpredictable(value.shape() == STRING, renumbered, *value);
    }
    (strings, counts)
}

fn find_patterns(strings: &[&[u8]]) -> Vec<Pattern> {
    let (mut patterns, mut fields) = (Vec::new(), Vec::new());
    if strings.len() < MIN_STRINGS {
        return patterns;
    }
    let mut judged: Vec<&[u8]> =
        strings.iter().copied().step_by(strings.len().div_ceil(JUDGED_STRINGS)).collect();
    let mut fits = |pattern: &Pattern, string: &[u8]| pattern.read(string, &mut fields).is_some();
    while patterns.len() < MAX_PATTERNS {
        let candidates = judged
            .iter()
            .rev()
            .step_by(judged.len().div_ceil(EXAMPLES).max(1))
            .filter_map(|example| Pattern::like(example));
        let counted = candidates
            .map(|pattern| (judged.iter().filter(|string| fits(&pattern, string)).count(), pattern));
        let Some((MIN_FITTING.., pattern)) = counted.max_by_key(|&(count, _)| count) else { break };
        judged.retain(|string| !fits(&pattern, string));
        patterns.push(pattern);
    }
    patterns
}

/// Writes the `strings` that fit one of `patterns`, and returns the others.
fn pack<'text>(strings: &[&'text [u8]], patterns: &[Pattern], writer: &mut Writer) -> Vec<&'text [u8]> {
    writer.number(Role::Form, patterns.len());
    let (mut fields, mut kinds, mut others) =
        (vec![Vec::new(); patterns.len()], Vec::with_capacity(strings.len()), Vec::new());
    for &string in strings {
        let fits = |(pattern, fields): (&Pattern, &mut Vec<u16>)| {
            let len = fields.len();
            pattern
                .read(string, fields)
                .or_else(|| {
                    fields.truncate(len);
                    None
                })
                .is_some()
        };
        let kind = patterns.iter().zip(&mut fields).position(fits).unwrap_or(patterns.len());
        others.extend((kind == patterns.len()).then_some(string));
        kinds.push(kind as u32);
    }
    writer.series(Role::Symbol, &kinds);
    for (pattern, fields) in patterns.iter().zip(fields) {
        writer.number(Role::Count, pattern.0.len());
        pattern.0.iter().for_each(|part| writer.number(Role::Symbol, part.number()));
        for field in 0..pattern.fields() {
            write_field(
                fields.iter().skip(field).step_by(pattern.fields()).map(|&value| value.into()).collect(),
                writer,
            );
        }
    }
    others
}

/// Writes one field of all the strings. It is written as differences if that is cheaper, as for a counter or
/// a time.
fn write_field(values: Vec<i64>, writer: &mut Writer) {
    let step = |(&value, before): (&i64, &i64)| i64::from((value - before) as i16);
    let steps: Vec<i64> = values.iter().zip([&0].into_iter().chain(&values)).map(step).collect();
    let is_stepped = crate::series::cost(&steps) < crate::series::cost(&values);
    writer.number(Role::Form, is_stepped.into());
    writer.series(Role::Residual, if is_stepped { &steps } else { &values });
}

fn write_others(strings: &[&[u8]], text: &mut Vec<u8>, writer: &mut Writer) {
    let (is_sorted, mut before) = (are_sorted(strings), &[][..]);
    let mut write = |&string| {
        let shared = if is_sorted { shared_len(std::mem::replace(&mut before, string), string) } else { 0 };
        lines::write(&string[shared..], text);
        shared as u32
    };
    writer.series(Role::Gap, &strings.iter().map(&mut write).collect::<Vec<u32>>());
}

fn shared_len(before: &[u8], string: &[u8]) -> usize {
    before.iter().zip(string).take(MAX_SHARED_BYTES).take_while(|(earlier, later)| earlier == later).count()
}

/// Whether `strings` mostly rise, and share much with the one before.
fn are_sorted(strings: &[&[u8]]) -> bool {
    const PAIRS: usize = 3 * JUDGED_STRINGS;
    let (mut shared, mut len, mut rising, mut pairs) = (0, 0, 0, 0);
    for pair in strings.windows(2).step_by(strings.len().div_ceil(PAIRS).max(1)) {
        (shared, len) = (shared + shared_len(pair[0], pair[1]), len + pair[1].len());
        (rising, pairs) = (rising + usize::from(pair[0] < pair[1]), pairs + 1);
    }
    pairs >= MIN_STRINGS && 100 * shared >= SHARED_PERCENT * len && 100 * rising >= RISING_PERCENT * pairs
}
