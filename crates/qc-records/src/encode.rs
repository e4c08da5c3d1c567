//! A whole text to its three streams.

use qc_ac::field::check;
use qc_ac::memory::recycle;

use crate::codec::{Params, Streams, read_head};
use crate::effort::Effort;
use crate::limits::MAX_TEXT_BYTES;
use crate::model::{CHUNK_CELLS, Chunk, Model, Setup};
use crate::records::Records;
use crate::render::Comparer;
use crate::schema::Schema;
use crate::value::Value;
use crate::{Error, parse, strings, train};

/// With no more cells than this, static tables may cost less to send than adaptive ones do to learn.
const FEW_CELLS: usize = CHUNK_CELLS;

/// Finds the records of any bytes and codes them. `level` is from 1 to 9: up to 3 the tables are static, and from
/// 7 many contexts are mixed. `progress` is told how many cells are done, of how many.
///
/// # Errors
/// If `text` is longer than 1 GiB, or memory is short.
pub fn encode(text: &[u8], level: u8, progress: &dyn Fn(usize, usize)) -> Result<Streams<Vec<u8>>, Error> {
    Trained::new(text, level)?.code(progress, &mut |_| {})
}

/// As [`encode`], but `None` unless the cells, rendered under the schema as it is written, give `text` again.
///
/// That checks the parser, the numbers and the strings, in a fraction of the time of decoding. It leaves out the models
/// and the entropy coders, which are written once for both directions.
///
/// # Errors
/// As for [`encode`].
#[doc(hidden)]
pub fn encode_checked(
    text: &[u8],
    level: u8,
    progress: &dyn Fn(usize, usize),
) -> Result<Option<Streams<Vec<u8>>>, Error> {
    Trained::new(text, level)?.code_checked(text, progress)
}

/// About the most memory that [`encode`] takes beside a text of `len` bytes, which is `like` this one.
///
/// # Errors
/// If memory is short.
#[doc(hidden)]
pub fn encoding_memory(like: &[u8], len: usize, level: u8) -> Result<u64, Error> {
    /// Cells are counted in this much of the text.
    const COUNTED_BYTES: usize = 128 << 10;
    const CELL_BYTES: u64 = (size_of::<u16>() + size_of::<Value>()) as u64;
    /// Text with few cells has many strings instead.
    const MIN_BYTES_PER_BYTE: u64 = 3;
    /// Static tables need every cell's context and symbol, and then its code, before they can write any.
    const QUEUED_CELL_BYTES: u64 = 14;
    const MIXING_MODEL_BYTES: u64 = 44 << 20;
    let piece = &like[like.len().saturating_sub(COUNTED_BYTES) / 2..][..like.len().min(COUNTED_BYTES)];
    let (len, counted) = (len as u64, parse::parse(piece)?.cell_nodes.len() as u64);
    let cells = counted * len / piece.len().max(1) as u64;
    // The parser has room for a cell to every two bytes, and holds those twice while it makes more.
    let held_cells = if cells > len / 2 { cells + len / 2 } else { cells };
    let model = match Effort::of(level).model {
        Model::Tabled => QUEUED_CELL_BYTES * cells,
        Model::Blended => 0,
        Model::Mixing => MIXING_MODEL_BYTES,
    };
    Ok((MIN_BYTES_PER_BYTE * len).max(CELL_BYTES * held_cells + len) + model)
}

/// A text's cells with their predictors, and all of its streams but that of the cells.
struct Trained {
    records: Records,
    schema: Schema,
    params: Params,
    changes: usize,
    streams: Streams<Vec<u8>>,
}

impl Trained {
    fn new(text: &[u8], level: u8) -> Result<Self, Error> {
        check("original length", text.len() as u64, 0..=MAX_TEXT_BYTES)?;
        let (effort, mut records) = (Effort::of(level), parse::parse(text)?);
        let (text, string_counts) = strings::write(text, &mut records);
        let lines = records.nodes.len() + std::mem::take(&mut records.strings).len();
        let changes = records.columns.iter().map(|counts| counts.changes as usize).sum();
        let predictors = train::train(&records, &effort);
        let schema = Schema {
            shapes: records.shapes.clone(),
            predictors,
            string_counts,
            nodes: records.nodes.clone(),
        };
        let setup = Setup::new(effort.model, records.cell_nodes.len(), changes);
        let params = Params { setup, columns: records.columns.len(), lines, text_bytes: text.len() };
        let streams = Streams { params: params.to_bytes(), schema: schema.write(), cells: Vec::new(), text };
        Ok(Self { records, schema, params, changes, streams })
    }

    fn code_checked(
        self,
        text: &[u8],
        progress: &dyn Fn(usize, usize),
    ) -> Result<Option<Streams<Vec<u8>>>, Error> {
        let Streams { params, schema, text: lines, .. } = &self.streams;
        let Ok((_, schema)) = read_head(params, schema, lines, text.len()) else { return Ok(None) };
        let mut comparer = match Comparer::new(&schema, lines, text) {
            Err(Error::Field(_)) => return Ok(None),
            comparer => comparer?,
        };
        let streams = self.code(progress, &mut |chunk| comparer.compare(chunk))?;
        Ok(comparer.has_matched().then_some(streams))
    }

    /// `accept` is given each chunk as a decoder will have it.
    fn code(
        mut self,
        progress: &dyn Fn(usize, usize),
        accept: &mut dyn FnMut(Chunk<'_>),
    ) -> Result<Streams<Vec<u8>>, Error> {
        let Setup { model, cells, .. } = self.params.setup;
        self.streams.cells = self.cells(self.params.setup, progress, accept)?;
        if model == Model::Blended && cells <= FEW_CELLS {
            let setup = Setup::new(Model::Tabled, cells, self.changes);
            let tabled = self.cells(setup, &|_, _| {}, &mut |_| {})?;
            if tabled.len() < self.streams.cells.len() {
                (self.streams.params, self.streams.cells) =
                    (Params { setup, ..self.params }.to_bytes(), tabled);
            }
        }
        recycle(self.records.cell_nodes);
        recycle(self.records.cell_values);
        Ok(self.streams)
    }

    fn cells(
        &self,
        setup: Setup,
        progress: &dyn Fn(usize, usize),
        accept: &mut dyn FnMut(Chunk<'_>),
    ) -> Result<Vec<u8>, Error> {
        let (mut coder, Records { cell_nodes, cell_values, .. }) =
            (setup.encoder(&self.schema)?, &self.records);
        for (number, (nodes, values)) in
            cell_nodes.chunks(CHUNK_CELLS).zip(cell_values.chunks(CHUNK_CELLS)).enumerate()
        {
            progress(number * CHUNK_CELLS, cell_nodes.len());
            coder.code(nodes.len(), nodes, values).into_iter().for_each(&mut *accept);
        }
        Ok(coder.finish())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wrong_cell_or_string_fails_the_check() {
        let text: String =
            (0..9000).map(|row| format!("{row},name {},{}\n", row % 7, "long ".repeat(row % 50))).collect();
        let passes = |level: u8, spoil: fn(&mut Trained)| {
            let mut trained = Trained::new(text.as_bytes(), level).unwrap();
            spoil(&mut trained);
            trained.code_checked(text.as_bytes(), &|_, _| {}).unwrap().is_some()
        };
        for level in [1, 6, 7] {
            assert!(passes(level, |_| {}));
            assert!(!passes(level, |trained| *trained
                .streams
                .text
                .iter_mut()
                .rfind(|byte| **byte == b'l')
                .unwrap() = b'L'));
            assert!(!passes(level, |trained| {
                let number = trained.records.cell_values.iter_mut().rfind(|value| value.is_number()).unwrap();
                *number = Value::new(number.shape(), number.integer() + 1);
            }));
        }
    }
}
