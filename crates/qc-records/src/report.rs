//! The columns of coded records, for people to read.

use crate::Error;
use crate::codec::{Streams, decode_cells, read_head};
use crate::parse::Table;
use crate::render::Renderer;
use crate::schema::Schema;
use crate::value::{FIRST_NUMBER_SHAPE, STRING, Value};

/// How far before a value its name is sought.
const MAX_NAME_DISTANCE: usize = 1 << 10;
const MAX_NAME_BYTES: usize = 40;

/// Strings are text if more than this fraction of their bytes are new.
const TEXT_FRACTION: usize = 4;

/// One column of values, or the constant text and the layout together.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Column {
    /// Its key, its heading, or the word before it. These are any bytes of the text, so escape them to show them.
    pub name: Vec<u8>,
    /// What most of its values are: `integer`, `decimal`, `time`, `address`, `code`, `label` for strings that
    /// mostly repeat, or `text`. The first column of a report is `layout`.
    pub kind: &'static str,
    /// What it takes of the original.
    pub original_bytes: u64,
    /// What it takes of the schema. All of that counts as layout.
    pub schema_bytes: u64,
    /// What it takes of the stream of cells.
    pub cell_bytes: u64,
    /// What it takes of the text stream.
    pub text_bytes: u64,
}

#[derive(Clone, Default)]
struct Use {
    /// Where its first value starts in the text.
    first: Option<usize>,
    bytes: usize,
    strings: usize,
    numbers: usize,
    number: Value,
}

impl Use {
    fn add(&mut self, value: Value, span: std::ops::Range<usize>) {
        self.first.get_or_insert(span.start);
        self.bytes += span.len();
        if value.shape() == STRING {
            self.strings += 1;
        } else {
            (self.numbers, self.number) = (self.numbers + 1, value);
        }
    }
}

/// Decodes records of `len` bytes, and says what each column is and what it takes.
///
/// # Errors
/// As for [`decode`](crate::decode).
pub fn columns(streams: Streams<&[u8]>, len: usize) -> Result<Vec<Column>, Error> {
    let (params, schema) = read_head(streams.params, streams.schema, streams.text, len)?;
    let mut renderer = Renderer::new(&schema, streams.text, len)?;
    let mut uses = vec![Use::default(); schema.predictors.len()];
    let cell_bytes = decode_cells(streams.cells, &schema, params, |_, chunk| {
        renderer.write(chunk, |cell, span| {
            if let Some(column) = schema.nodes[usize::from(chunk.nodes[cell])].column {
                uses[usize::from(column)].add(chunk.values[usize::from(chunk.places[cell])], span);
            }
        })
    })?;
    let mut lines = (0..).map_while(|line| renderer.lines.span(line)).map(|span| span.len() + 1);
    let separator_bytes: usize = lines.by_ref().take(schema.nodes.len()).sum();
    let text_bytes: Vec<usize> =
        schema.string_counts.iter().map(|&count| lines.by_ref().take(count as usize).sum()).collect();
    let text = renderer.finish(len)?;
    let column = |(number, used): (usize, &Use)| {
        Some(Column {
            name: name(&text, used.first?),
            kind: kind(used, &schema, text_bytes[number]),
            original_bytes: used.bytes as u64,
            schema_bytes: 0,
            cell_bytes: cell_bytes[number] as u64,
            text_bytes: text_bytes[number] as u64,
        })
    };
    let columns: Vec<Column> = uses.iter().enumerate().filter_map(column).collect();
    let layout = Column {
        name: Vec::new(),
        kind: "layout",
        schema_bytes: streams.schema.len() as u64,
        original_bytes: text.len() as u64 - columns.iter().map(|column| column.original_bytes).sum::<u64>(),
        cell_bytes: streams.cells.len() as u64 - columns.iter().map(|column| column.cell_bytes).sum::<u64>(),
        text_bytes: separator_bytes as u64,
    };
    Ok([vec![layout], columns].concat())
}

fn kind(used: &Use, schema: &Schema, text_bytes: usize) -> &'static str {
    match schema.shapes.get(used.number.shape().wrapping_sub(FIRST_NUMBER_SHAPE)) {
        Some(shape) if used.numbers >= used.strings => shape.description(),
        _ if TEXT_FRACTION * text_bytes > used.bytes => "text",
        _ => "label",
    }
}

/// The name of the column whose first value is at `at`.
fn name(text: &[u8], at: usize) -> Vec<u8> {
    let line_start = |at: usize| {
        let from = at.saturating_sub(16 * MAX_NAME_DISTANCE);
        memchr::memrchr(b'\n', &text[from..at]).map_or(from, |end| from + end + 1)
    };
    let start = line_start(at);
    let mut name = heading(text, start, start.checked_sub(1).map(line_start), at).unwrap_or_else(|| {
        let before = &text[start.max(at.saturating_sub(MAX_NAME_DISTANCE))..at];
        let is_word = |word: &&[u8]| {
            word.len() > 1 && word.iter().any(|byte| byte.is_ascii_alphabetic() || !byte.is_ascii())
        };
        let mut words =
            before.rsplit(|byte| byte.is_ascii() && !byte.is_ascii_alphanumeric() && !b"_-$@".contains(byte));
        words.find(is_word).map_or_else(|| format!("byte {}", at - start + 1).into_bytes(), <[u8]>::to_vec)
    });
    name.truncate(MAX_NAME_BYTES);
    name
}

/// If the line at `start` is a table's row: the heading above the field at `at`, or else that field's number.
fn heading(text: &[u8], start: usize, line_before: Option<usize>, at: usize) -> Option<Vec<u8>> {
    let table = Table::at(text, start)?;
    let field = table.row(text, start)?.iter().position(|field| at <= field.end)?.min(table.columns() - 1);
    let is_header = |&line: &usize| line < start && table.is_header(text, line);
    let headings =
        [line_before, Some(0)].into_iter().flatten().filter(is_header).find_map(|line| table.row(text, line));
    let unquoted =
        |heading: &[u8]| heading.trim_ascii().iter().copied().filter(|&byte| byte != b'"').collect();
    let heading = headings
        .map(|headings| unquoted(&text[headings[field].clone()]))
        .filter(|heading: &Vec<u8>| !heading.is_empty());
    Some(heading.unwrap_or_else(|| format!("field {}", field + 1).into_bytes()))
}
