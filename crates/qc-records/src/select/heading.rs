//! Finding a table's delimiter and its heading, and the columns that names stand for.

use std::cmp::Reverse;
use std::ops::Range;

use super::SelectError;
use super::splitter::{QUOTE, Sink, Splitter};

/// Where two fit as well, the earlier is the delimiter.
pub(super) const DELIMITERS: [u8; 4] = *b"\t,;|";

/// The start of a text is judged in a window of the first of these lengths that has this many rows, or else of the last.
pub(super) const WINDOWS: [usize; 3] = [64 << 10, 1 << 20, 16 << 20];
const MIN_ROWS: usize = 8;

/// A table is regular if this many rows in 1,000 have its usual width.
const REGULAR_PERMILLE: usize = 900;

const BYTE_ORDER_MARK: &[u8] = "\u{FEFF}".as_bytes();

/// The first row that has the table's usual width.
#[derive(Clone)]
pub(super) struct Heading {
    pub(super) delimiter: u8,
    /// Without its line end.
    pub(super) span: Range<usize>,
}

/// Notes the width and the span of each row.
#[derive(Default)]
struct Survey {
    rows: Vec<(usize, Range<usize>)>,
    start: usize,
}

impl Sink for Survey {
    fn append(&mut self, _: usize, _: Range<usize>) {}

    fn end_row(&mut self, fields: usize, _: u8, at: usize) {
        self.rows.extend((fields > 0).then_some((fields, self.start..at)));
        self.start = at + 1;
    }
}

impl Survey {
    fn of(text: &[u8], delimiter: u8, is_whole: bool) -> Self {
        let (mut survey, mut splitter) = (Self::default(), Splitter::new(delimiter));
        splitter.split(text, &mut survey);
        if is_whole || survey.rows.is_empty() {
            survey.end_row(splitter.fields(), 0, text.len());
        }
        survey
    }

    /// `None` if it has no row. Of two widths that are as usual, the greater wins.
    fn table(&self, text: &[u8], delimiter: u8) -> Option<Table> {
        let mut widths: Vec<usize> = self.rows.iter().map(|&(width, _)| width).collect();
        widths.sort_unstable();
        let usual = widths.chunk_by(|first, second| first == second).max_by_key(|same| same.len())?;
        let (width, span) = self.rows.iter().find(|&&(width, _)| width == usual[0])?.clone();
        let is_number = |name: &Vec<u8>| name.trim_ascii().first().is_some_and(u8::is_ascii_digit);
        let permille = (1000 * usual.len() as u64 / widths.len() as u64) as usize;
        let fit = Fit {
            has_columns: width > 1,
            is_regular: permille >= REGULAR_PERMILLE,
            has_names: !split_names(&text[span.clone()], delimiter).iter().any(is_number),
            permille,
            is_likeliest: delimiter == if width > 1 { b'\t' } else { b',' },
            width,
        };
        Some(Table { fit, rows: widths.len(), heading: Heading { delimiter, span } })
    }
}

/// What a delimiter makes of a text.
struct Table {
    fit: Fit,
    rows: usize,
    heading: Heading,
}

/// The best fit is the greatest, by these in their order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Fit {
    has_columns: bool,
    is_regular: bool,
    /// Whether no heading is a number.
    has_names: bool,
    /// Of the rows that have the usual width.
    permille: usize,
    /// A tab is seldom anything but a delimiter, and a table of one column has commas.
    is_likeliest: bool,
    width: usize,
}

impl Heading {
    /// How many of the windows a text of `len` bytes goes beyond.
    pub(super) fn windows_within(len: usize) -> usize {
        WINDOWS.partition_point(|&window| window < len)
    }

    /// `None` if more of the text is needed, or if it `is_whole` and has no row.
    pub(super) fn find(text: &[u8], delimiter: Option<u8>, is_whole: bool) -> Option<Self> {
        let first = if text.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 };
        let delimiters = delimiter.as_ref().map_or(&DELIMITERS[..], std::slice::from_ref);
        for window in WINDOWS {
            let (judged, is_all) = (&text[first..text.len().min(window)], text.len() <= window);
            if is_all && !is_whole {
                return None;
            }
            let tables = delimiters
                .iter()
                .filter_map(|&delimiter| Survey::of(judged, delimiter, is_all).table(judged, delimiter));
            let (table, is_last) =
                (tables.min_by_key(|table| Reverse(table.fit)), window == WINDOWS[WINDOWS.len() - 1]);
            match table {
                Some(Table { rows, heading: Self { delimiter, span }, .. })
                    if is_all || is_last || rows >= MIN_ROWS =>
                {
                    return Some(Self { delimiter, span: first + span.start..first + span.end });
                }
                None if is_all => return None,
                _ => {}
            }
        }
        // It has only blank lines so far, and so no names.
        Some(Self { delimiter: delimiters[0], span: first..first })
    }
}

/// Collects the fields of one row.
struct Fields<'row>(&'row [u8], Vec<Vec<u8>>);

impl Sink for Fields<'_> {
    fn append(&mut self, field: usize, bytes: Range<usize>) {
        self.1.resize(self.1.len().max(field + 1), Vec::new());
        self.1[field].extend_from_slice(&self.0[bytes]);
    }

    fn end_row(&mut self, _: usize, _: u8, _: usize) {}
}

/// The fields of `row`, without their quotes.
pub fn split_names(row: &[u8], delimiter: u8) -> Vec<Vec<u8>> {
    let (mut fields, mut splitter) = (Fields(row, Vec::new()), Splitter::new(delimiter));
    splitter.split(row, &mut fields);
    fields.1.resize(splitter.field + 1, Vec::new());
    fields.1.iter().map(|field| unquoted(field)).collect()
}

fn unquoted(field: &[u8]) -> Vec<u8> {
    let Some(mut rest) = field.strip_prefix(&[QUOTE]) else { return field.to_vec() };
    let mut name = Vec::new();
    while let Some(quote) = memchr::memchr(QUOTE, rest) {
        let is_doubled = rest.get(quote + 1) == Some(&QUOTE);
        name.extend_from_slice(&rest[..quote + usize::from(is_doubled)]);
        rest = &rest[quote + 1 + usize::from(is_doubled)..];
        if !is_doubled {
            break;
        }
    }
    [&name, rest].concat()
}

/// The field, from 0, that each of `wanted` stands for under `heading`.
pub(super) fn resolve(wanted: &[Vec<u8>], heading: &[u8], delimiter: u8) -> Result<Vec<usize>, SelectError> {
    if heading.contains(&0) {
        return Err(SelectError::NotText);
    }
    let names = split_names(heading, delimiter);
    let trimmed: Vec<Vec<u8>> = names.iter().map(|name| unquoted(name.trim_ascii())).collect();
    let field = |wanted: &Vec<u8>| {
        for names in [&names, &trimmed] {
            match (0..names.len()).filter(|&field| names[field] == *wanted).collect::<Vec<_>>()[..] {
                [] => {}
                [field] => return Ok(field),
                [first, second, ..] => {
                    return Err(SelectError::Ambiguous(wanted.clone(), [first + 1, second + 1]));
                }
            }
        }
        let number = str::from_utf8(wanted).ok().and_then(|digits| digits.parse::<usize>().ok());
        number
            .filter(|number| (1..=names.len()).contains(number))
            .map(|number| number - 1)
            .ok_or_else(|| SelectError::Unknown(wanted.clone(), names.clone()))
    };
    wanted.iter().map(field).collect()
}
