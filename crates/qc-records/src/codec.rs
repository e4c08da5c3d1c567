//! The three streams of a coded text and their parameters, with the checks that come before any cell is
//! decoded.

use qc_ac::field::{FieldError, check, take_number, take_section};
use qc_ac::varint;

use crate::limits::{MAX_COLUMNS, MAX_DICTIONARY_ENTRIES, MAX_TEXT_BYTES};
use crate::model::{Model, Setup};
use crate::schema::Schema;
use crate::strings::Span;
use crate::value::Value;
use crate::{Error, listed};

/// The first parameter is the model's number. The second version of the format, which the encoder writes,
/// adds this to it.
const SECOND_VERSION: u8 = 16;

/// A coded text: its parameters and three streams. `B` is `Vec<u8>` or `&[u8]`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Streams<B> {
    /// A few bytes, from which [`decoding_memory`] works out the memory that decoding needs.
    pub params: B,
    /// The columns and how each is predicted. This stream is small, and a general compressor shrinks it.
    pub schema: B,
    /// The values of all the cells, entropy coded.
    pub cells: B,
    /// The constant text and the distinct strings, one on each line, for a text compressor. Identifiers such
    /// as hashes are packed into `cells` instead.
    pub text: B,
}

impl Streams<Vec<u8>> {
    /// The same streams, as [`decode`](crate::decode()) takes them.
    pub fn borrowed(&self) -> Streams<&[u8]> {
        Streams { params: &self.params, schema: &self.schema, cells: &self.cells, text: &self.text }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Params {
    pub(crate) setup: Setup,
    pub(crate) columns: usize,
    /// The number of separators and strings together.
    pub(crate) lines: usize,
    pub(crate) text_bytes: usize,
    /// The most bytes that the strings of the columns with packed strings take once they are unpacked.
    pub(crate) unpacked_bytes: usize,
    /// The memory that the listed model needs, in words of 4 bytes.
    pub(crate) words: usize,
    pub(crate) is_second_version: bool,
}

impl Params {
    pub(crate) fn to_bytes(self) -> Vec<u8> {
        let mut bytes =
            vec![SECOND_VERSION + self.setup.model as u8, self.setup.recall_bits, self.setup.counter_bits];
        [self.columns, self.setup.cells, self.lines, self.text_bytes, self.unpacked_bytes, self.words]
            .iter()
            .for_each(|&count| varint::write(&mut bytes, count as u64));
        bytes
    }

    pub(crate) fn read(mut bytes: &[u8], len: usize) -> Result<Self, FieldError> {
        // An empty cell is followed by one that is not, and each byte of a line may be escaped.
        let most_cells = 2 * check("original length", len as u64, 0..=MAX_TEXT_BYTES)? + 2;
        let (model, is_second_version) = take_model(&mut bytes)?;
        let mut bits = |field: &'static str| {
            let bits = take_number(&mut bytes, field, usize::MAX)?;
            check(field, bits as u64, Setup::MIN_BITS.into()..=Setup::max_bits(most_cells))
                .map(|bits| bits as u8)
        };
        let (recall_bits, counter_bits) =
            (bits("size of the table of values")?, bits("size of the table of counters")?);
        let columns = take_number(&mut bytes, "number of columns", MAX_COLUMNS)?;
        let cells = take_number(&mut bytes, "number of cells", most_cells)?;
        let lines =
            take_number(&mut bytes, "number of lines in the text stream", most_cells.saturating_mul(2))?;
        let text_bytes = take_number(&mut bytes, "length of the text stream", most_cells.saturating_mul(3))?;
        let mut later =
            |field, limit| if is_second_version { take_number(&mut bytes, field, limit) } else { Ok(0) };
        let unpacked_bytes = later("length of the packed strings", len)?;
        let words = later("memory that the columns need", listed::max_words(cells))?;
        let setup = Setup { model, recall_bits, counter_bits, cells };
        Ok(Self { setup, columns, lines, text_bytes, unpacked_bytes, words, is_second_version })
    }
}

/// Reads the first parameter. Returns the model, and whether the streams are of the second version.
fn take_model(bytes: &mut &[u8]) -> Result<(Model, bool), FieldError> {
    const FIELD: &str = "model of the records";
    let (number, later) = (take_number(bytes, FIELD, usize::MAX)?, usize::from(SECOND_VERSION));
    let numbers =
        if number < later { 0..=Model::Mixing as usize } else { later..=later + Model::Listed as usize };
    Ok((Model::EVERY[check(FIELD, number as u64, numbers)? % later], number >= later))
}

/// The streams, with their parameters and schema read.
pub(crate) struct Head<'bytes> {
    pub(crate) params: Params,
    pub(crate) schema: Schema,
    schema_bytes: &'bytes [u8],
    /// The stream of cells has two parts: the packed strings, and then the bytes of the model.
    pub(crate) packed: &'bytes [u8],
    pub(crate) cells: &'bytes [u8],
    pub(crate) text: &'bytes [u8],
}

impl<'bytes> Head<'bytes> {
    /// Checks that the parameters agree with the schema and with the text stream.
    pub(crate) fn read(
        Streams { params, schema, mut cells, text }: Streams<&'bytes [u8]>,
        len: usize,
    ) -> Result<Self, FieldError> {
        let params = Params::read(params, len)?;
        let (schema_bytes, schema) = (schema, Schema::read(schema, params.lines, params.is_second_version)?);
        check("number of columns", schema.predictors.len() as u64, params.columns..=params.columns)?;
        check("length of the text stream", text.len() as u64, params.text_bytes..=params.text_bytes)?;
        let packed = if params.is_second_version {
            take_section(&mut cells, "length of the packed strings")?
        } else {
            &[]
        };
        Ok(Self { params, schema, schema_bytes, packed, cells, text })
    }

    pub(crate) fn checksum(&self) -> u32 {
        checksum(self.schema_bytes, self.packed, self.text)
    }
}

/// The checksum of the streams that every column needs. The seal's shared checksum starts from this value.
pub(crate) fn checksum(schema: &[u8], packed: &[u8], text: &[u8]) -> u32 {
    let mut hasher = crc32fast::Hasher::new();
    [schema, packed, text].iter().for_each(|bytes| hasher.update(bytes));
    hasher.finalize()
}

/// Estimates the most working memory that decoding to `len` bytes takes under `params`. The streams and the
/// result are not counted.
///
/// # Errors
/// If the parameters break a rule of the format.
pub fn decoding_memory(params: &[u8], len: usize) -> Result<u64, Error> {
    /// Memory for the nodes, and for one chunk with its spelled numbers.
    const FIXED_BYTES: u64 = 5 << 20;
    /// A column's predictor and weights.
    const COLUMN_BYTES: u64 = 2 << 10;
    const LINE_BYTES: u64 = size_of::<Span>() as u64;
    const ENTRY_BYTES: u64 = size_of::<Value>() as u64;
    let Params { setup, columns, lines, text_bytes, unpacked_bytes, words, .. } = Params::read(params, len)?;
    // Unpacking holds the strings both as fields and as text, and needs a second list of spans.
    let unpacking =
        if unpacked_bytes > 0 { 2 * (unpacked_bytes as u64 + LINE_BYTES * lines as u64) } else { 0 };
    let cells = match setup.model {
        Model::Listed => listed::decoding_memory(setup.cells, words, len),
        _ => setup.memory(columns) + ENTRY_BYTES * MAX_DICTIONARY_ENTRIES.min(setup.cells) as u64,
    };
    Ok(FIXED_BYTES
        + COLUMN_BYTES * columns as u64
        + LINE_BYTES * lines as u64
        + text_bytes as u64
        + unpacking
        + cells)
}
