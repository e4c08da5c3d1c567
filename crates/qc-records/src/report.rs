//! The columns of coded records, for people to read.

use qc_ac::Instructions;

use crate::Error;
use crate::codec::{Head, Streams};
use crate::decode::for_each_chunk;
use crate::names::name;
use crate::render::Renderer;
use crate::schema::Schema;
use crate::source::Source;
use crate::value::{FIRST_NUMBER_SHAPE, STRING, Value};

/// A name is sought in the separators of this many cells.
const NAMING_CELLS: usize = 100;

/// A column of strings is reported as text if its distinct strings make up more than this fraction of its
/// bytes.
const TEXT_FRACTION: usize = 4;

/// One column of values, or the constant text and the layout together.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Column {
    /// The column's key, its heading, or the word before it. The name is taken from the text and may be any
    /// bytes, so escape it before showing it.
    pub name: Vec<u8>,
    /// What most of its values are: `integer`, `decimal`, `time`, `address`, `code`, `label` for strings that
    /// mostly repeat, or `text`. The first column of a report is `layout`.
    pub kind: &'static str,
    /// The bytes that the column takes in the original text.
    pub original_bytes: u64,
    /// The bytes that it takes in the schema. The whole schema is counted under `layout`.
    pub schema_bytes: u64,
    /// The bytes that it takes in the stream of cells.
    pub cell_bytes: u64,
    /// The bytes that it takes in the text stream.
    pub text_bytes: u64,
    /// Set if the column is a field of a table whose headings may be in an earlier block. It holds the
    /// field's number from 0, and the table's number of fields.
    #[doc(hidden)]
    pub field: Option<(usize, usize)>,
    /// For the layout, the headings of the first table.
    #[doc(hidden)]
    pub headings: Vec<Vec<u8>>,
}

/// What the cells of one column have held.
#[derive(Clone, Default)]
struct Usage {
    /// Where the column's first value starts in the text, and the nodes of the cells that lead up to that
    /// value.
    first: Option<(usize, Vec<u16>)>,
    bytes: usize,
    strings: usize,
    numbers: usize,
    /// The latest number, whose shape describes the column.
    number: Value,
}

impl Usage {
    fn add(&mut self, value: Value, span: std::ops::Range<usize>, nodes: &[u16]) {
        self.first
            .get_or_insert_with(|| (span.start, nodes[nodes.len().saturating_sub(NAMING_CELLS)..].to_vec()));
        self.bytes += span.len();
        if value.shape() == STRING {
            self.strings += 1;
        } else {
            (self.numbers, self.number) = (self.numbers + 1, value);
        }
    }
}

/// Decodes the records of a text of `len` bytes, and reports the name, the kind and the sizes of each column.
///
/// # Errors
/// As for [`decode`](crate::decode()).
pub fn columns(streams: Streams<&[u8]>, len: usize) -> Result<Vec<Column>, Error> {
    let (head, instructions) = (Head::read(streams, len)?, Instructions::new(true));
    let (schema, mut renderer) = (&head.schema, Renderer::new(&head, len, len, instructions)?);
    let (usages, mut cell_bytes) = trace(&head, &mut renderer, instructions)?;
    let Source { lines, shares, .. } = &renderer.source;
    let separators: Vec<Vec<u8>> =
        renderer.source.separators().iter().map(|&span| lines.text(span).to_vec()).collect();
    let separator_bytes: usize = separators.iter().map(|separator| separator.len() + 1).sum();
    let mut lens = lines.spans[separators.len()..].iter().map(|span| span.len as usize + 1);
    let string_bytes: Vec<usize> =
        schema.string_counts.iter().map(|&count| lens.by_ref().take(count as usize).sum()).collect();
    let mut text_bytes = string_bytes.clone();
    for share in shares {
        (text_bytes[share.column], cell_bytes[share.column]) =
            (share.text_bytes, cell_bytes[share.column] + share.packed_bytes);
    }
    let text = renderer.finish(len)?;
    let mut headings = Vec::new();
    let column = |(number, used): (usize, &Usage)| {
        let (at, nodes) = used.first.as_ref()?;
        let name = name(&text, *at, nodes.iter().rev().map(|&node| &separators[usize::from(node)][..]));
        if headings.is_empty() {
            headings = name.headings;
        }
        Some(Column {
            name: name.text,
            field: name.field,
            headings: Vec::new(),
            kind: kind(used, schema, string_bytes[number]),
            original_bytes: used.bytes as u64,
            schema_bytes: 0,
            cell_bytes: cell_bytes[number] as u64,
            text_bytes: text_bytes[number] as u64,
        })
    };
    let columns: Vec<Column> = usages.iter().enumerate().filter_map(column).collect();
    let layout = Column {
        name: Vec::new(),
        kind: "layout",
        field: None,
        headings,
        schema_bytes: streams.schema.len() as u64,
        original_bytes: text.len() as u64 - columns.iter().map(|column| column.original_bytes).sum::<u64>(),
        cell_bytes: streams.cells.len() as u64 - columns.iter().map(|column| column.cell_bytes).sum::<u64>(),
        text_bytes: separator_bytes as u64,
    };
    Ok([vec![layout], columns].concat())
}

/// Renders the whole text. Returns what each column has held, and the bytes that the model read for it.
fn trace(
    head: &Head<'_>,
    renderer: &mut Renderer<'_>,
    instructions: Instructions,
) -> Result<(Vec<Usage>, Vec<usize>), Error> {
    let mut usages = vec![Usage::default(); head.schema.predictors.len()];
    let cell_bytes = for_each_chunk(head, instructions, |_, chunk| {
        renderer.trace_chunk(chunk, |cell, span| {
            if let Some(column) = head.schema.nodes[usize::from(chunk.nodes[cell])].column {
                let value = chunk.values[usize::from(chunk.places[cell])];
                usages[usize::from(column)].add(value, span, &chunk.nodes[..=cell]);
            }
        })
    })?;
    Ok((usages, cell_bytes))
}

fn kind(used: &Usage, schema: &Schema, text_bytes: usize) -> &'static str {
    match schema.shapes.get(used.number.shape().wrapping_sub(FIRST_NUMBER_SHAPE)) {
        Some(shape) if used.numbers >= used.strings => shape.description(),
        _ if TEXT_FRACTION * text_bytes > used.bytes => "text",
        _ => "label",
    }
}
