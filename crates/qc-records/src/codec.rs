//! A whole text to its three streams, and back.

use qc_ac::{RangeDecoder, TableEncoder};
use qc_format::field::{FieldError, check, take_number};
use qc_format::varint;

use crate::effort::Effort;
use crate::limits::{MAX_COLUMNS, MAX_DICTIONARY_ENTRIES, MAX_TEXT_BYTES};
use crate::model::{
    Adaptive, BitDecoder, BitEncoder, CellCoder, HEAVY_INPUTS, LIGHT_INPUTS, Meter, Model, Sizes, State,
    SymbolDecoder, SymbolEncoder, Tabled, families,
};
use crate::records::{Next, Records};
use crate::render::Renderer;
use crate::schema::Schema;
use crate::value::{NODE, Value};
use crate::{Error, parse, strings, train};

/// What a text is coded as. `B` holds bytes.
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

#[derive(Clone, Copy)]
pub(crate) struct Params {
    model: Model,
    sizes: Sizes,
    columns: usize,
    cells: usize,
    /// The lines of the text stream, and its bytes.
    lines: usize,
    text_bytes: usize,
}

impl Params {
    fn to_bytes(self) -> Vec<u8> {
        let mut bytes = vec![self.model as u8, self.sizes.recall_bits, self.sizes.counter_bits];
        [self.columns, self.cells, self.lines, self.text_bytes]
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
            check(field, bits as u64, Sizes::MIN_BITS.into()..=Sizes::MAX_BITS.into()).map(|bits| bits as u8)
        };
        let sizes = Sizes {
            recall_bits: bits("size of the table of values")?,
            counter_bits: bits("size of the table of counters")?,
        };
        Ok(Self {
            model,
            sizes,
            columns: take_number(&mut bytes, "number of columns", MAX_COLUMNS)?,
            cells: take_number(&mut bytes, "number of cells", most_cells)?,
            lines: take_number(
                &mut bytes,
                "number of lines in the text stream",
                most_cells.saturating_mul(2),
            )?,
            text_bytes: take_number(&mut bytes, "length of the text stream", most_cells.saturating_mul(3))?,
        })
    }
}

/// Finds the records of any bytes and codes them. `level` is from 1 to 9: up to 3 the tables are static, and from
/// 7 many contexts are mixed. `progress` is told how many cells are done, of how many.
///
/// # Errors
/// If `text` is longer than 1 GiB, or memory is short.
pub fn encode(text: &[u8], level: u8, progress: &dyn Fn(usize, usize)) -> Result<Streams<Vec<u8>>, Error> {
    check("original length", text.len() as u64, 0..=MAX_TEXT_BYTES)?;
    let (effort, mut records) = (Effort::of(level), parse::parse(text)?);
    let (text_stream, string_counts) = strings::write(text, &records);
    let lines = records.nodes.len() + std::mem::take(&mut records.strings).len();
    let params = Params {
        model: effort.model,
        sizes: Sizes::new(effort.model, records.columns.iter().map(|counts| counts.changes as usize).sum()),
        columns: records.columns.len(),
        cells: records.cell_nodes.len(),
        lines,
        text_bytes: text_stream.len(),
    };
    let predictors = train::train(&records, &effort);
    let schema = Schema { shapes: records.shapes.clone(), predictors, string_counts, nodes: records.nodes.clone() };
    let cells = encode_cells(&records, &schema, params, progress)?;
    Ok(Streams { params: params.to_bytes(), schema: schema.write(), cells, text: text_stream })
}

/// The cells between reports of progress.
const STEP_CELLS: usize = 1 << 16;

fn encode_cells(
    records: &Records,
    schema: &Schema,
    params: Params,
    progress: &dyn Fn(usize, usize),
) -> Result<Vec<u8>, Error> {
    fn run<C: CellCoder>(
        mut coder: C,
        records: &Records,
        schema: &Schema,
        progress: &dyn Fn(usize, usize),
    ) -> C {
        let mut next = Next::Node(0);
        for (cell, (&number, &value)) in records.cell_nodes.iter().zip(&records.cell_values).enumerate() {
            if let Next::Choice(column) = next {
                coder.code(column.into(), Value::new(NODE, number.into()));
            }
            let node = &schema.nodes[usize::from(number)];
            coder.enter(number);
            if let Some(column) = node.column {
                coder.code(column.into(), value);
            }
            next = node.next;
            if cell % STEP_CELLS == 0 {
                progress(cell, records.cell_nodes.len());
            }
        }
        coder
    }
    let state = State::new(&schema.predictors, &schema.shapes, params.sizes.recall_bits)?;
    let (bits, io) = (params.sizes.counter_bits, BitEncoder::default());
    Ok(match params.model {
        Model::Static => {
            let io = SymbolEncoder(TableEncoder::new(&families(params.columns)));
            run(Tabled { state, io }, records, schema, progress).io.0.finish()
        }
        Model::Single => {
            run(Adaptive::<_, 1>::new(state, bits, io)?, records, schema, progress).io.0.finish()
        }
        Model::Light => {
            run(Adaptive::<_, LIGHT_INPUTS>::new(state, bits, io)?, records, schema, progress).io.0.finish()
        }
        Model::Heavy => {
            run(Adaptive::<_, HEAVY_INPUTS>::new(state, bits, io)?, records, schema, progress).io.0.finish()
        }
    })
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

/// Decodes what [`encode`] made of `len` bytes. Damage may give other bytes, so a caller needs its own checksum.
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
    decode_cells(streams.cells, &schema, params, (), |cell, node, value| {
        if cell % STEP_CELLS == 0 {
            progress(cell, params.cells);
        }
        renderer.cell(node, value)
    })?;
    check("length of the records", renderer.output.len() as u64, len..=len)?;
    Ok(renderer.output.finish())
}

/// Hands each cell's number, node and value to `accept`, which may refuse it.
pub(crate) fn decode_cells(
    bytes: &[u8],
    schema: &Schema,
    params: Params,
    meter: impl Meter,
    accept: impl FnMut(usize, usize, Value) -> Option<()>,
) -> Result<(), Error> {
    fn run(
        mut coder: impl CellCoder,
        schema: &Schema,
        cells: usize,
        mut accept: impl FnMut(usize, usize, Value) -> Option<()>,
    ) -> Result<(), Error> {
        let mut next = Next::Node(0);
        for cell in 0..cells {
            let number = match next {
                Next::Node(number) => number.into(),
                Next::Choice(column) => coder.code(column.into(), Value::NONE).integer() as u64,
            };
            let node =
                schema.nodes.get(usize::try_from(number).unwrap_or(usize::MAX)).ok_or(Error::Cell(cell))?;
            coder.enter(number as u16);
            let value = node.column.map_or(Value::NONE, |column| coder.code(column.into(), Value::NONE));
            accept(cell, number as usize, value).ok_or(Error::Cell(cell))?;
            next = node.next;
        }
        Ok(())
    }
    let (state, bits) = (
        State::new(&schema.predictors, &schema.shapes, params.sizes.recall_bits)?,
        params.sizes.counter_bits,
    );
    let io = |meter| BitDecoder(RangeDecoder::new(bytes), meter);
    match params.model {
        Model::Static => {
            let io = SymbolDecoder::new(&families(params.columns), bytes, meter)?;
            run(Tabled { state, io }, schema, params.cells, accept)
        }
        Model::Single => run(Adaptive::<_, 1>::new(state, bits, io(meter))?, schema, params.cells, accept),
        Model::Light => {
            run(Adaptive::<_, LIGHT_INPUTS>::new(state, bits, io(meter))?, schema, params.cells, accept)
        }
        Model::Heavy => {
            run(Adaptive::<_, HEAVY_INPUTS>::new(state, bits, io(meter))?, schema, params.cells, accept)
        }
    }
}

/// The most working memory that decoding to `len` bytes takes under `params`, beside the streams and the result.
///
/// # Errors
/// If the parameters break a rule of the format.
pub fn decoding_memory(params: &[u8], len: usize) -> Result<u64, Error> {
    /// The nodes, the history and the curves; a column's predictor and weights; where a line is and where it was used.
    const FIXED_BYTES: u64 = 1 << 20;
    const COLUMN_BYTES: u64 = 2 << 10;
    const LINE_BYTES: u64 = 12;
    /// A growing list may have twice the room that it uses.
    const ENTRY_BYTES: u64 = 2 * size_of::<Value>() as u64;
    let Params { model, sizes, columns, cells, lines, text_bytes } = Params::read(params, len)?;
    let tables = match model {
        Model::Static => families(columns).iter().map(|family| family.memory()).sum(),
        _ => (Adaptive::<BitEncoder, 1>::BYTES_PER_LINE as u64) << sizes.counter_bits,
    };
    Ok(FIXED_BYTES
        + tables
        + ((State::RECALLED_BYTES as u64) << sizes.recall_bits)
        + COLUMN_BYTES * columns as u64
        + LINE_BYTES * lines as u64
        + text_bytes as u64
        + ENTRY_BYTES * MAX_DICTIONARY_ENTRIES.min(cells.saturating_mul(2)) as u64)
}
