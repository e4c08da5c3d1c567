//! Recognising tables whose fields stand at fixed places, padded with spaces.

use std::ops::Range;

use super::token;
use crate::limits::MAX_WIDTH;
use crate::records::{Padding, Width, is_continuation};

/// The first rows may all happen to have a space at the same place within a value. So this many more rows are
/// sampled from the rest of the text.
const FAR_ROWS: usize = 200;

/// Fewer fields at fixed places are more likely the start of a log's lines.
const MIN_FIELDS: usize = 3;
const MIN_PADDED_FIELDS: usize = 2;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Field {
    /// The bytes before the field, which are the same in every row.
    pub(super) gap: Vec<u8>,
    /// Only the last field can lack a width. It then runs to the end of the line.
    width: Option<Width>,
    /// `Padding::None` if the field's values always fill its width.
    pub(super) padding: Padding,
}

/// The range of each field in the row at `start`, or `None` if the row does not have these `fields`.
pub(super) fn row(fields: &[Field], text: &[u8], start: usize) -> Option<Vec<Range<usize>>> {
    let (line, mut at) = (&text[..token::line_end(text, start)], start);
    let place = |field: &Field| {
        let from = line[at..].starts_with(&field.gap).then_some(at + field.gap.len())?;
        at = field.width.map_or(Some(line.len()), |width| Some(from + width.bytes(&line[from..])?))?;
        Some(from..at)
    };
    fields.iter().map(place).collect()
}

/// The fields of a table that begins with `lines`, if it is one. `rest` is the text after them.
pub(super) fn find(lines: &[&[u8]], rest: &[u8]) -> Option<Vec<Field>> {
    let first = Rows::new(lines, true).filter(Rows::is_even).or_else(|| Rows::new(lines, false))?;
    first.fields()?;
    let far = (0..FAR_ROWS).filter_map(|number| {
        let near = &rest[rest.len() / FAR_ROWS * number..];
        let mut lines = near[..near.len().min(4 * first.longest)].split(|&byte| byte == b'\n');
        lines.nth(1).filter(|_| lines.next().is_some()).map(|line| line.strip_suffix(b"\r").unwrap_or(line))
    });
    let far: Vec<&[u8]> = far.collect();
    // Only rows that are not ASCII tell how the widths were counted.
    let with_far = |in_characters: bool| {
        let fits =
            |line: &&[u8]| (first.shortest..=first.longest).contains(&units(line, in_characters).count());
        Rows::new(&[lines, &far.iter().copied().filter(fits).collect::<Vec<_>>()].concat(), in_characters)
    };
    let all = [!first.in_characters, first.in_characters].into_iter().filter_map(with_far);
    all.max_by_key(|rows| (rows.is_even(), rows.lines.len()))?.fields().or_else(|| first.fields())
}

/// One byte of `line` for each unit of width. If widths count characters, that is the first byte of each
/// character.
fn units(line: &[u8], in_characters: bool) -> impl Iterator<Item = u8> {
    line.iter().copied().filter(move |&byte| !in_characters || !is_continuation(byte))
}

struct Rows {
    lines: Vec<Vec<u8>>,
    in_characters: bool,
    shortest: usize,
    longest: usize,
}

impl Rows {
    /// Returns `None` if the lines differ too much in length. Only the last field may make the rows of a
    /// table differ.
    fn new(lines: &[&[u8]], in_characters: bool) -> Option<Self> {
        let lines: Vec<Vec<u8>> = lines.iter().map(|line| units(line, in_characters).collect()).collect();
        let (shortest, longest) = (lines.iter().map(Vec::len).min()?, lines.iter().map(Vec::len).max()?);
        (3 * shortest >= 2 * longest).then_some(Self { lines, in_characters, shortest, longest })
    }

    fn is_even(&self) -> bool {
        self.shortest == self.longest
    }

    /// The number of rows that have a space at `at`. The first row is left out, since it may hold the
    /// headings.
    fn spaces(&self, at: usize) -> usize {
        self.lines[1..].iter().filter(|line| line[at] == b' ').count()
    }

    fn fields(&self) -> Option<Vec<Field>> {
        let first = &self.lines[0];
        let is_gap =
            |at: usize| b" ,;|\t".contains(&first[at]) && self.lines.iter().all(|line| line[at] == first[at]);
        let gaps: Vec<bool> = (0..self.shortest).map(is_gap).collect();
        let (mut fields, mut at, mut gap_start) = (Vec::new(), 0, 0);
        let mut padded = 0;
        for run in gaps.chunk_by(bool::eq) {
            at += run.len();
            if !run[0] {
                let (field, end) = self.field(&gaps, gap_start, at - run.len()..at)?;
                padded += usize::from(
                    field.padding != Padding::None && self.spaces(at - run.len()) != self.spaces(at - 1),
                );
                fields.push(field);
                gap_start = end;
            }
        }
        if gaps.last() == Some(&true) && !self.is_even() {
            fields.push(Field {
                gap: self.lines[1][gap_start..self.shortest].to_vec(),
                width: None,
                padding: Padding::None,
            });
        }
        (fields.len() >= MIN_FIELDS && padded >= MIN_PADDED_FIELDS).then_some(fields)
    }

    /// Returns the field whose values lie within `span`, and where it ends. The previous field ended at
    /// `gap_start`.
    fn field(&self, gaps: &[bool], gap_start: usize, span: Range<usize>) -> Option<(Field, usize)> {
        // A field is aligned at the edge where fewer rows have a space. At the other edge, longer values may
        // reach into the gap.
        let (before, after) = (self.spaces(span.start), self.spaces(span.end - 1));
        if let Some(found) = self.unpadded(gap_start, span.clone()) {
            return Some(found);
        }
        let is_blank = |at: &usize| gaps[*at] && self.lines[0][*at] == b' ';
        let Range { mut start, mut end } = span;
        if before > after {
            start -= (gap_start + usize::from(gap_start > 0)..start).rev().take_while(is_blank).count();
        } else if after > before {
            end += (end..self.shortest).take_while(is_blank).count().saturating_sub(1);
        }
        let width = Width {
            count: (end - start <= MAX_WIDTH).then_some(end - start)? as u16,
            in_characters: self.in_characters,
        };
        let (width, padding) = match () {
            () if span.end == self.shortest && !self.is_even() => (None, Padding::None),
            () if before > after => (Some(width), Padding::Before(width)),
            () => (Some(width), Padding::After(width)),
        };
        Some((Field { gap: self.lines[1][gap_start..start].to_vec(), width, padding }, end))
    }

    /// Like [`field`](Self::field), for codes or times that all have one length. Such a field gets no
    /// padding, so that its values can be split into their numbers.
    fn unpadded(&self, gap_start: usize, span: Range<usize>) -> Option<(Field, usize)> {
        let (rows, first) = (&self.lines[1..], &self.lines[1][span.clone()]);
        let (value, start) = (first.trim_ascii(), span.end - first.trim_ascii_start().len());
        let is_alike = |row: &Vec<u8>| {
            row[span.clone()].iter().zip(first).all(|(&left, &right)| (left == b' ') == (right == b' '))
        };
        let is_code = value.iter().any(u8::is_ascii_digit)
            && value.iter().any(u8::is_ascii_alphabetic)
            && !value.contains(&b' ');
        let width = Width { count: u16::try_from(value.len()).ok()?, in_characters: self.in_characters };
        let (gap, width) = (rows[0][gap_start..start].to_vec(), (span.end < self.shortest).then_some(width));
        (is_code && rows.iter().all(is_alike))
            .then_some((Field { gap, width, padding: Padding::None }, start + value.len()))
    }
}
