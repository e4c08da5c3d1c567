//! Finding a table's delimiter and its heading.

use std::cmp::Reverse;
use std::ops::Range;

use super::fields::split_names;
use super::splitter::{Sink, Splitter};

/// If two delimiters fit equally well, the earlier one in this list is chosen.
pub(super) const DELIMITERS: [u8; 4] = *b"\t,;|";

/// The heading is sought in a window at the start of the text. The shortest of these windows that holds
/// `MIN_ROWS` rows is used, or else the longest.
pub(super) const WINDOWS: [usize; 3] = [64 << 10, 1 << 20, 16 << 20];
const MIN_ROWS: usize = 8;

/// A table is regular if this many rows in 1,000 have its usual width.
const REGULAR_PERMILLE: usize = 900;

const BYTE_ORDER_MARK: &[u8] = "\u{FEFF}".as_bytes();

/// The first row that has the table's usual width.
#[derive(Clone)]
pub(crate) struct Heading {
    pub(crate) delimiter: u8,
    /// Where the heading is in the text, without its line ending.
    pub(crate) span: Range<usize>,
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

    /// Rates `delimiter` by the surveyed rows, or returns `None` if there are none. If two widths are equally
    /// common, the greater counts as the usual one.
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

/// How well a delimiter fits. Fits are compared field by field in this order, and the greatest wins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Fit {
    has_columns: bool,
    is_regular: bool,
    /// Whether no heading is a number.
    has_names: bool,
    /// How many rows in 1,000 have the usual width.
    permille: usize,
    /// Whether this is the preferred delimiter. That is the tab, which is seldom anything else, or the comma
    /// if there is only one column.
    is_likeliest: bool,
    width: usize,
}

impl Heading {
    /// How many of the windows are shorter than a text of `len` bytes.
    pub(crate) fn windows_exceeded(len: usize) -> usize {
        WINDOWS.partition_point(|&window| window < len)
    }

    /// Finds the heading at the start of `text`. `is_whole` says that no more text follows. Returns `None` if
    /// more text is needed, or if the whole text has no row.
    pub(crate) fn find(text: &[u8], delimiter: Option<u8>, is_whole: bool) -> Option<Self> {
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
        // Even the longest window has only blank lines, so the heading is empty.
        Some(Self { delimiter: delimiters[0], span: first..first })
    }
}
