//! The three streams of a text and their parameters, and decoding them.

use qc_ac::field::{FieldError, check, take_number};
use qc_ac::varint;

use crate::Error;
use crate::limits::{MAX_COLUMNS, MAX_DICTIONARY_ENTRIES, MAX_TEXT_BYTES};
use crate::model::{CHUNK_CELLS, Chunk, Model, Setup};
use crate::render::Renderer;
use crate::schema::Schema;
use crate::value::Value;

/// A coded text: its parameters and three streams. `B` is `Vec<u8>` or `&[u8]`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Streams<B> {
    /// A few bytes, from which the memory for decoding can be told.
    pub params: B,
    /// The columns and how each is predicted. It is small, and a general compressor shrinks it.
    pub schema: B,
    /// The values of all the cells, entropy coded.
    pub cells: B,
    /// The constant text and each distinct string, a line each, for a text compressor.
    pub text: B,
}

impl Streams<Vec<u8>> {
    /// The same streams, as [`decode`] takes them.
    pub fn borrowed(&self) -> Streams<&[u8]> {
        Streams { params: &self.params, schema: &self.schema, cells: &self.cells, text: &self.text }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Params {
    pub(crate) setup: Setup,
    pub(crate) columns: usize,
    /// The lines of the text stream, and its bytes.
    pub(crate) lines: usize,
    pub(crate) text_bytes: usize,
}

impl Params {
    pub(crate) fn to_bytes(self) -> Vec<u8> {
        let mut bytes = vec![self.setup.model as u8, self.setup.recall_bits, self.setup.counter_bits];
        [self.columns, self.setup.cells, self.lines, self.text_bytes]
            .iter()
            .for_each(|&count| varint::write(&mut bytes, count as u64));
        bytes
    }

    fn read(mut bytes: &[u8], len: usize) -> Result<Self, FieldError> {
        // An empty cell is followed by one that is not, and each byte of a line may be escaped.
        let most_cells = 2 * check("original length", len as u64, 0..=MAX_TEXT_BYTES)? + 2;
        let model = Model::EVERY[take_number(&mut bytes, "model of the records", Model::EVERY.len() - 1)?];
        let mut bits = |field: &'static str| {
            let bits = take_number(&mut bytes, field, usize::MAX)?;
            check(field, bits as u64, Setup::MIN_BITS.into()..=Setup::max_bits(most_cells))
                .map(|bits| bits as u8)
        };
        let (recall_bits, counter_bits) =
            (bits("size of the table of values")?, bits("size of the table of counters")?);
        let columns = take_number(&mut bytes, "number of columns", MAX_COLUMNS)?;
        let cells = take_number(&mut bytes, "number of cells", most_cells)?;
        Ok(Self {
            setup: Setup { model, recall_bits, counter_bits, cells },
            columns,
            lines: take_number(
                &mut bytes,
                "number of lines in the text stream",
                most_cells.saturating_mul(2),
            )?,
            text_bytes: take_number(&mut bytes, "length of the text stream", most_cells.saturating_mul(3))?,
        })
    }
}

/// Reads the parameters and the schema, and checks that they agree with each other and with the text stream.
pub(crate) fn read_head(
    params: &[u8],
    schema: &[u8],
    text: &[u8],
    len: usize,
) -> Result<(Params, Schema), FieldError> {
    let params = Params::read(params, len)?;
    let schema = Schema::read(schema, params.lines)?;
    check("number of columns", schema.predictors.len() as u64, params.columns..=params.columns)?;
    check("length of the text stream", text.len() as u64, params.text_bytes..=params.text_bytes)?;
    Ok((params, schema))
}

/// Decodes what [`encode`](crate::encode()) made of `len` bytes. Damage may give other bytes, so a caller needs its own checksum.
///
/// # Errors
/// If a stream breaks a rule of the format, or memory is short.
pub fn decode(
    streams: Streams<&[u8]>,
    len: usize,
    progress: &dyn Fn(usize, usize),
) -> Result<Vec<u8>, Error> {
    let (params, schema) = read_head(streams.params, streams.schema, streams.text, len)?;
    let mut renderer = Renderer::new(&schema, streams.text, len)?;
    decode_cells(streams.cells, &schema, params, |first, chunk| {
        progress(first, params.setup.cells);
        renderer.write(chunk, |_, _| {})
    })?;
    renderer.finish(len)
}

/// Hands each chunk, behind the number of its first cell, to `accept`. Returns the bytes that each column took.
pub(crate) fn decode_cells(
    bytes: &[u8],
    schema: &Schema,
    params: Params,
    mut accept: impl FnMut(usize, Chunk<'_>) -> Option<()>,
) -> Result<Vec<usize>, Error> {
    let mut coder = params.setup.decoder(schema, bytes)?;
    for first in (0..params.setup.cells).step_by(CHUNK_CELLS) {
        let chunk = coder.code(CHUNK_CELLS.min(params.setup.cells - first), &[], &[]);
        chunk.and_then(|chunk| accept(first, chunk)).ok_or(Error::Cells(first))?;
    }
    Ok(coder.bytes_read().to_vec())
}

/// About the most working memory that decoding to `len` bytes takes under `params`, beside the streams and the result.
///
/// # Errors
/// If the parameters break a rule of the format.
pub fn decoding_memory(params: &[u8], len: usize) -> Result<u64, Error> {
    /// The nodes, and a chunk with its digits.
    const FIXED_BYTES: u64 = 3 << 20;
    /// A column's predictor and weights.
    const COLUMN_BYTES: u64 = 2 << 10;
    /// The offset of a line of the text stream.
    const LINE_BYTES: u64 = 4;
    const ENTRY_BYTES: u64 = size_of::<Value>() as u64;
    let Params { setup, columns, lines, text_bytes } = Params::read(params, len)?;
    Ok(FIXED_BYTES
        + setup.memory(columns)
        + COLUMN_BYTES * columns as u64
        + LINE_BYTES * lines as u64
        + text_bytes as u64
        + ENTRY_BYTES * MAX_DICTIONARY_ENTRIES.min(setup.cells) as u64)
}
