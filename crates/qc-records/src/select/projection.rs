//! Selecting columns from the listed model without rendering its text.
//!
//! Between two choices of node the separators are known, and the seal shows that most columns' values stay
//! within their field. So the splitter runs only once for each such run of cells and each state that it
//! starts in. Its actions are recorded as a *program*, which is replayed from then on. Only the columns that
//! the programs need are decoded.

use std::ops::Range;

use qc_ac::Instructions;

use super::Selector;
use super::rows::{Row, Rows};
use crate::codec::Head;
use crate::delimited::{Mode, Sink, Splitter};
use crate::listed::Decoder;
use crate::records::{Next, Padding};
use crate::source::Source;
use crate::strings::Span;
use crate::value::Value;

/// A text that exceeds these limits is no plain table, and decoding it whole is quicker.
const MAX_LOADS: usize = 64;
const MAX_COMPILED_BYTES: usize = 1 << 18;
const MAX_PROGRAM_CELLS: usize = 1 << 10;
const MAX_PROGRAMS_PER_NODE: usize = 64;

/// This many last cells go through the splitter instead of a program, since the next block needs the
/// splitter's exact state.
const LAST_CELLS: usize = 2;

#[derive(Clone, Copy)]
enum Step {
    /// Appends constant text to a slot of the row.
    Put(usize, Span),
    /// Appends the next value of a column to a slot. The fields are the slot and the column.
    Value(usize, usize),
    /// Passes over the next value of a column.
    Skip(usize),
    /// Gives the next value of a column to the splitter, since the value may not stay within its field.
    Split(usize),
    /// Ends a row. It says whether the row has any fields, and which byte ends it.
    End(bool, u8),
}

struct Program {
    before: Splitter,
    after: Splitter,
    cells: usize,
    /// The total length of the cells' separators.
    bytes: usize,
    steps: Vec<Step>,
}

/// A column that has been decoded.
struct Loaded {
    /// The text of each entry of the column's list. The list starts at `first_entry` among the entries of all
    /// columns.
    spans: Vec<Span>,
    first_entry: usize,
    cursor: usize,
}

struct Projection<'bytes> {
    head: &'bytes Head<'bytes>,
    decoder: Decoder<'bytes>,
    source: Source,
    columns: Vec<Option<Loaded>>,
    /// For each node, the programs that start with it.
    programs: Vec<Vec<Program>>,
    /// How many more columns may be decoded, and how many more bytes of separators may be compiled.
    loads_left: usize,
    compile_bytes_left: usize,
    /// How many more bytes the programs may handle. It starts at the length of the text, which bounds the
    /// output of a damaged block.
    text_bytes_left: usize,
    cell: usize,
}

/// Appends the selected columns of the block to `output`, and returns the state after the block. `len` is the
/// length of the block's text. Returns `None` if the block must be decoded whole instead.
pub(super) fn project(
    selector: &Selector,
    head: &Head<'_>,
    len: usize,
    instructions: Instructions,
    output: &mut Vec<u8>,
) -> Option<Rows> {
    let decoder =
        Decoder::new(head, instructions).ok().filter(|decoder| decoder.is_sealed_by(head.checksum()))?;
    head.schema.nodes.iter().all(|node| node.padding == Padding::None).then_some(())?;
    let mut projection = Projection {
        head,
        decoder,
        source: Source::new(head, len, instructions).ok()?,
        columns: (0..head.params.columns).map(|_| None).collect(),
        programs: head.schema.nodes.iter().map(|_| Vec::new()).collect(),
        loads_left: MAX_LOADS,
        compile_bytes_left: MAX_COMPILED_BYTES,
        text_bytes_left: len,
        cell: 0,
    };
    let mut rows = match &selector.rows {
        Some(rows) => rows.clone(),
        None => projection.open(selector, output)?,
    };
    let cells = projection.decoder.table.cell_nodes.len();
    while projection.cell + LAST_CELLS < cells {
        projection.advance(&mut rows, output)?;
    }
    while projection.cell < cells {
        projection.feed_cell(&mut rows, output)?;
    }
    let is_sure = !matches!(rows.splitter.mode, Mode::Unsure | Mode::Lost);
    (is_sure && rows.check().is_ok() && projection.decoder.is_intact()).then_some(rows)
}

impl Projection<'_> {
    /// Renders the cells up to the end of the heading, finds the wanted fields, and feeds that text to a new
    /// [`Rows`].
    fn open(&mut self, selector: &Selector, output: &mut Vec<u8>) -> Option<Rows> {
        let heading = self.decoder.seal.as_ref()?.heading.clone()?;
        selector.delimiter.is_none_or(|delimiter| delimiter == heading.delimiter).then_some(())?;
        let mut opening = Vec::new();
        while opening.len() < heading.span.end {
            let (separator, column) = self.node()?;
            opening.extend_from_slice(self.source.lines.text(separator));
            if let Some(column) = column {
                opening.extend_from_slice(self.value(column)?);
            }
            self.cell += 1;
        }
        let mut rows = selector.rows_under(&opening[heading.span.clone()], heading.delimiter).ok()?;
        rows.feed(&opening[heading.span.start..], output).ok().map(|()| rows)
    }

    /// The separator and the column of the next cell.
    fn node(&self) -> Option<(Span, Option<usize>)> {
        let node = usize::from(*self.decoder.table.cell_nodes.get(self.cell)?);
        Some((self.source.separators()[node], self.head.schema.nodes[node].column.map(usize::from)))
    }

    /// Takes the text of the next cell's value, which is in `column`.
    fn value(&mut self, column: usize) -> Option<&[u8]> {
        self.load(&[column])?;
        next_span(&mut self.columns, &self.decoder.table.entries, column)
            .map(|span| self.source.lines.text(span))
    }

    /// Gives the next cell to the splitter. The cell's value is decoded only if it is wanted or could affect
    /// the splitting.
    fn feed_cell(&mut self, rows: &mut Rows, output: &mut Vec<u8>) -> Option<()> {
        let (separator, column) = self.node()?;
        rows.feed(self.source.lines.text(separator), output).ok()?;
        if let Some(column) = column {
            let Splitter { delimiter, field, mode } = rows.splitter;
            let is_needed = self.columns[column].is_some() || rows.row.slot(field).is_some();
            match self.decoder.seal.as_ref()?.mode_after(column, mode, delimiter) {
                Some(mode) if mode != Mode::Unsure && !is_needed => rows.splitter.mode = mode,
                _ => rows.feed(self.value(column)?, output).ok()?,
            }
        }
        self.cell += 1;
        Some(())
    }

    /// Runs programs until the cells end or none fits. In the second case it compiles the missing program.
    fn advance(&mut self, rows: &mut Rows, output: &mut Vec<u8>) -> Option<()> {
        let (table, text) = (&self.decoder.table, &self.source.lines.bytes[..]);
        let nodes = &table.cell_nodes[..table.cell_nodes.len() - LAST_CELLS];
        while let Some(&node) = nodes.get(self.cell) {
            let fits = |program: &&Program| {
                program.before == rows.splitter && self.cell + program.cells <= nodes.len()
            };
            let Some(program) = self.programs[usize::from(node)].iter().find(fits) else {
                return self.compile(rows);
            };
            (rows.splitter, self.cell) = (program.after, self.cell + program.cells);
            self.text_bytes_left = self.text_bytes_left.checked_sub(program.bytes)?;
            for &step in &program.steps {
                let mut next = |column| {
                    let span = next_span(&mut self.columns, &table.entries, column)?;
                    self.text_bytes_left = self.text_bytes_left.checked_sub(span.range().len())?;
                    Some(span)
                };
                match step {
                    Step::Put(slot, span) => rows.row.append(slot, text, span.range()),
                    Step::Value(slot, column) => rows.row.append(slot, text, next(column)?.range()),
                    Step::Skip(column) => self.columns[column].as_mut()?.cursor += 1,
                    Step::Split(column) => rows.feed(&text[next(column)?.range()], output).ok()?,
                    Step::End(has_fields, ending) => rows.row.end(has_fields, ending, output),
                }
            }
        }
        Some(())
    }

    /// Compiles the program for the next cells, and decodes the columns that it needs.
    #[cold]
    fn compile(&mut self, rows: &Rows) -> Option<()> {
        let (nodes, seal) = (&self.decoder.table.cell_nodes[self.cell..], self.decoder.seal.as_ref()?);
        let (mut program, mut needed) = (
            Program { before: rows.splitter, after: rows.splitter, cells: 0, bytes: 0, steps: Vec::new() },
            Vec::new(),
        );
        for node in
            nodes.iter().take(MAX_PROGRAM_CELLS.min(nodes.len() - LAST_CELLS)).map(|&node| usize::from(node))
        {
            let (separator, splitter) = (self.source.separators()[node], &mut program.after);
            self.compile_bytes_left = self.compile_bytes_left.checked_sub(1 + separator.range().len())?;
            let mut compiler =
                Compiler { row: &rows.row, start: separator.range().start, steps: &mut program.steps };
            splitter.split(self.source.lines.text(separator), &mut compiler);
            (program.cells, program.bytes) = (program.cells + 1, program.bytes + separator.range().len());
            if let Some(column) = self.head.schema.nodes[node].column.map(usize::from) {
                let Some(mode) = seal.mode_after(column, splitter.mode, splitter.delimiter) else {
                    program.steps.push(Step::Split(column));
                    needed.push(column);
                    break;
                };
                let slot = rows.row.slot(splitter.field);
                program.steps.extend(
                    slot.map(|slot| Step::Value(slot, column))
                        .or(self.columns[column].as_ref().map(|_| Step::Skip(column))),
                );
                needed.extend(slot.map(|_| column));
                splitter.mode = mode;
            }
            if matches!(self.head.schema.nodes[node].next, Next::Choice(_)) {
                break;
            }
        }
        let programs = &mut self.programs[usize::from(nodes[0])];
        (program.after.mode != Mode::Lost && programs.len() < MAX_PROGRAMS_PER_NODE)
            .then(|| programs.push(program))?;
        self.load(&needed)
    }

    /// Decodes those of `columns` that are not loaded yet. Loading a column drops all programs, since they
    /// lack the steps that pass over its values.
    fn load(&mut self, columns: &[usize]) -> Option<()> {
        for &column in columns {
            if self.columns[column].is_some() {
                continue;
            }
            self.loads_left = self.loads_left.checked_sub(1)?;
            self.decoder
                .decode((0..self.columns.len()).map(|other| other == column).collect(), &|_, _| {})
                .ok()?;
            let (table, list) = (&self.decoder.table, self.decoder.list(column));
            let mut values: Vec<Value> = table.lists[list.clone()].to_vec();
            self.source.spell(&mut values)?;
            // The column's cursor is found by counting its cells from the nearer end of the block.
            let (earlier, later) = table.cell_nodes.split_at(self.cell);
            let count = |nodes: &[u16]| {
                nodes
                    .iter()
                    .filter(|&&node| self.head.schema.nodes[usize::from(node)].column == Some(column as u16))
                    .count()
            };
            let cells = &table.columns[column];
            let cursor = if earlier.len() < later.len() {
                cells.start + count(earlier)
            } else {
                cells.end - count(later)
            };
            self.columns[column] =
                Some(Loaded { spans: bytemuck::cast_vec(values), first_entry: list.start, cursor });
            self.programs.iter_mut().for_each(Vec::clear);
        }
        Some(())
    }
}

#[inline(always)]
fn next_span(columns: &mut [Option<Loaded>], entries: &[u32], column: usize) -> Option<Span> {
    let loaded = columns[column].as_mut()?;
    loaded.cursor += 1;
    loaded.spans.get((*entries.get(loaded.cursor - 1)? as usize).wrapping_sub(loaded.first_entry)).copied()
}

/// Notes what the splitter does with a separator, which is at `start` in the source.
struct Compiler<'all> {
    row: &'all Row,
    start: usize,
    steps: &'all mut Vec<Step>,
}

impl Sink for Compiler<'_> {
    fn append(&mut self, field: usize, bytes: Range<usize>) {
        let span = Span::new(self.start + bytes.start..self.start + bytes.end);
        self.steps.extend(self.row.slot(field).map(|slot| Step::Put(slot, span)));
    }

    fn end_row(&mut self, fields: usize, ending: u8, _: usize) {
        self.steps.push(Step::End(fields > 0, ending));
    }
}
