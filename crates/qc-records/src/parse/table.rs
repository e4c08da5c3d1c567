//! Recognising tables: rows with a steady count of one delimiter, or with fields at fixed places.

use std::ops::Range;

use super::{fixed, token};

const DELIMITERS: [u8; 4] = *b"\t,;|";

/// A search looks at `ROWS` rows, of which `MIN_ROWS` must agree. `MIN_TAB_ROWS` are enough if no row
/// disagrees, or if the delimiter is a tab, which is seldom anything else.
const ROWS: usize = 24;
const MIN_ROWS: usize = 18;
const MIN_TAB_ROWS: usize = 3;

const MAX_ROW_BYTES: usize = 64 << 10;
const MAX_FIELDS: usize = 1 << 10;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Table {
    /// A row has this many `fields`. If there are fewer `columns`, the remaining fields are a list and share
    /// the last column.
    Delimited {
        delimiter: u8,
        fields: usize,
        columns: usize,
    },
    Fixed(Vec<fixed::Field>),
}

/// The outcome of a look for a table.
pub(super) enum Search {
    Found(Table),
    /// There is no table. If the search read many lines to find that out, this is the number of bytes that it
    /// read.
    Absent(usize),
}

impl Table {
    /// The table whose rows begin at `start`.
    pub(crate) fn at(text: &[u8], start: usize) -> Option<Self> {
        if let Search::Found(table) = Self::search(text, start) { Some(table) } else { None }
    }

    pub(super) fn search(text: &[u8], start: usize) -> Search {
        let line = |at: usize| at..token::line_end(&text[..text.len().min(at + MAX_ROW_BYTES)], at);
        let first = &text[line(start)];
        if first.is_empty() || first.len() == MAX_ROW_BYTES || b"{[(<".contains(&first[0]) {
            return Search::Absent(0);
        }
        let mut read = 0;
        let delimited = DELIMITERS.into_iter().filter(|delimiter| first.contains(delimiter));
        let delimited = delimited.filter_map(|delimiter| Self::delimited(text, start, delimiter, &mut read));
        let delimited = delimited.max_by_key(|table| (table.is_tabbed(), table.fields()));
        if memchr::memmem::find(first, b"  ").is_some() {
            let next = |line_before: &Range<usize>| after_line(text, line_before.end).map(line);
            let lines: Vec<Range<usize>> =
                std::iter::successors(Some(line(start)), next).take(ROWS).collect();
            let end = lines[lines.len() - 1].end;
            read = read.max(end - start);
            let lines: Vec<&[u8]> = lines.into_iter().map(|line| &text[line]).collect();
            let fields = (lines.len() == ROWS).then(|| fixed::find(&lines, &text[end..])).flatten();
            if let Some(fields) = fields.filter(|fields| fields.len() < MAX_FIELDS) {
                return Search::Found(Self::Fixed(fields));
            }
        }
        delimited.map_or(Search::Absent(read), Search::Found)
    }

    fn is_tabbed(&self) -> bool {
        matches!(self, Self::Delimited { delimiter: b'\t', .. })
    }

    pub(crate) fn fields(&self) -> usize {
        match self {
            Self::Delimited { fields, .. } => *fields,
            Self::Fixed(fields) => fields.len(),
        }
    }

    pub(crate) fn columns(&self) -> usize {
        if let Self::Delimited { columns, .. } = self { *columns } else { self.fields() }
    }

    /// The fields of the row at `start`, if it has the table's form.
    pub(crate) fn row(&self, text: &[u8], start: usize) -> Option<Vec<Range<usize>>> {
        match self {
            &Self::Delimited { delimiter, fields, .. } => {
                Some(split(text, start, delimiter)).filter(|row| row.len() == fields)
            }
            Self::Fixed(fields) => fixed::row(fields, text, start),
        }
    }

    /// Whether the line at `start` has no numbers, as a row of headings does.
    pub(crate) fn is_header(&self, text: &[u8], start: usize) -> bool {
        let is_number =
            |field: &[u8]| field.iter().find(|byte| !b" \"+-".contains(byte)).is_some_and(u8::is_ascii_digit);
        self.row(text, start).is_none_or(|row| !row.into_iter().any(|field| is_number(&text[field])))
    }

    fn delimited(text: &[u8], start: usize, delimiter: u8, read: &mut usize) -> Option<Self> {
        let next =
            |row: &Vec<Range<usize>>| Some(split(text, after_line(text, row[row.len() - 1].end)?, delimiter));
        let (mut fields, mut agreeing, mut misfits, mut columns) = (None, 0, 0, 0);
        for row in std::iter::successors(Some(split(text, start, delimiter)), next).take(ROWS) {
            let is_row = row.len() > 1 && (delimiter == b'\t' || is_plausible(text, &row));
            if is_row && *fields.get_or_insert(row.len()) == row.len() {
                (agreeing, columns) = (agreeing + 1, count_columns(text, &row));
            } else {
                misfits += 1;
            }
            if fields.is_none() || misfits > (ROWS - MIN_ROWS).min(agreeing) {
                break;
            } else if agreeing > MIN_TAB_ROWS {
                *read = (*read).max(row[row.len() - 1].end - start);
            }
        }
        let is_enough = agreeing >= if delimiter == b'\t' || misfits == 0 { MIN_TAB_ROWS } else { MIN_ROWS };
        fields.filter(|&fields| is_enough && fields < MAX_FIELDS).map(|fields| Self::Delimited {
            delimiter,
            fields,
            columns,
        })
    }
}

/// The start of the line after the one that ends at `end`, unless the text ends there.
fn after_line(text: &[u8], end: usize) -> Option<usize> {
    let ending = [&b"\n"[..], b"\r\n"].into_iter().find(|ending| text[end..].starts_with(ending))?;
    Some(end + ending.len()).filter(|&start| start < text.len())
}

fn split(text: &[u8], start: usize, delimiter: u8) -> Vec<Range<usize>> {
    let text = &text[..text.len().min(start + MAX_ROW_BYTES)];
    let field = |start: usize| start..token::field(text, start, delimiter);
    let next =
        |before: &Range<usize>| (text.get(before.end) == Some(&delimiter)).then(|| field(before.end + 1));
    std::iter::successors(Some(field(start)), next).take(MAX_FIELDS).collect()
}

/// The number of columns for `row`. The genotypes such as `0/1` that end a row of a VCF file share one
/// column.
fn count_columns(text: &[u8], row: &[Range<usize>]) -> usize {
    const MIN_LIST: usize = 8;
    let is_genotype = |field: &&Range<usize>| {
        let field = &text[field.start..field.end];
        matches!(
            field,
            [b'0'..=b'9' | b'.', b'/' | b'|', b'0'..=b'9' | b'.']
                | [b'0'..=b'9' | b'.', b'/' | b'|', _, b':', ..]
        )
    };
    let list = row.iter().rev().take_while(is_genotype).count();
    if list >= MIN_LIST { row.len() - list + 1 } else { row.len() }
}

/// Whether the delimiters in `row` look like those of a table. Commas within brackets belong to a message, a
/// list or JSON. So does a single comma between fields that both contain spaces.
fn is_plausible(text: &[u8], row: &[Range<usize>]) -> bool {
    let is_balanced = |field: &Range<usize>| {
        let count =
            |brackets: &[u8]| text[field.clone()].iter().filter(|byte| brackets.contains(byte)).count();
        text[field.clone()].starts_with(b"\"") || count(b"([{") == count(b")]}")
    };
    let spaced = row.iter().filter(|field| text[field.start..field.end].trim_ascii().contains(&b' ')).count();
    let is_key = |field: &Range<usize>| text[field.clone()].windows(2).any(|pair| pair == b"\":");
    row.iter().all(is_balanced) && (row.len() > 2 || (spaced < 2 && !is_key(&row[0]) && !row[1].is_empty()))
}
