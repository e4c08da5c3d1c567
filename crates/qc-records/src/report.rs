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
    /// If it is a field of a table whose headings may be in an earlier text: its number from 0, and the number of fields.
    #[doc(hidden)]
    pub field: Option<(usize, usize)>,
    /// For the layout, the headings of the first table.
    #[doc(hidden)]
    pub headings: Vec<Vec<u8>>,
}

#[derive(Clone, Default)]
struct Use {
    /// Where its first value starts in the text, and the nodes up to that.
    first: Option<(usize, Vec<u16>)>,
    bytes: usize,
    strings: usize,
    numbers: usize,
    number: Value,
}

impl Use {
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

/// Decodes records of `len` bytes, and says what each column is and what it takes.
///
/// # Errors
/// As for [`decode`](crate::decode()).
pub fn columns(streams: Streams<&[u8]>, len: usize) -> Result<Vec<Column>, Error> {
    let (head, instructions) = (Head::read(streams, len)?, Instructions::new(true));
    let (schema, mut renderer) = (&head.schema, Renderer::new(&head, len, len, instructions)?);
    let mut uses = vec![Use::default(); schema.predictors.len()];
    let mut cell_bytes = for_each_chunk(&head, instructions, |_, chunk| {
        renderer.trace_chunk(chunk, |cell, span| {
            if let Some(column) = schema.nodes[usize::from(chunk.nodes[cell])].column {
                uses[usize::from(column)].add(
                    chunk.values[usize::from(chunk.places[cell])],
                    span,
                    &chunk.nodes[..=cell],
                );
            }
        })
    })?;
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
    let column = |(number, used): (usize, &Use)| {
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
    let columns: Vec<Column> = uses.iter().enumerate().filter_map(column).collect();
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

fn kind(used: &Use, schema: &Schema, text_bytes: usize) -> &'static str {
    match schema.shapes.get(used.number.shape().wrapping_sub(FIRST_NUMBER_SHAPE)) {
        Some(shape) if used.numbers >= used.strings => shape.description(),
        _ if TEXT_FRACTION * text_bytes > used.bytes => "text",
        _ => "label",
    }
}
