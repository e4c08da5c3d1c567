//! From a text to its three streams.

use qc_ac::Instructions;
use qc_ac::field::{check, put_section};
use qc_ac::memory::recycle;

use crate::codec::{self, Head, Params, Streams};
use crate::effort::Effort;
use crate::limits::MAX_TEXT_BYTES;
use crate::model::{CHUNK_CELLS, Model, Predictor, Setup};
use crate::records::Records;
use crate::render::Comparer;
use crate::schema::Schema;
use crate::strings::Written;
use crate::train::{Trained, train};
use crate::value::Value;
use crate::{Error, decode_with, listed, parse, strings};

/// At the levels of the mixing model, the listed model is tried too. Its predictors are then trained as at
/// this level.
const LISTED_LEVEL: u8 = 3;

/// An adaptive model decodes far more slowly than the listed model, so it is chosen only if it is smaller by
/// this fraction.
const MIN_SAVING_FRACTION: usize = 128;

/// Finds the records in `text`, which may be any bytes, and codes them. `level` is from 1 to 9. Levels 1 to 4
/// use static codes, and levels 7 to 9 mix many contexts. `progress` is called with the number of cells that
/// are done and their total.
///
/// # Errors
/// If `text` is longer than 1 GiB, or memory is short.
pub fn encode(text: &[u8], level: u8, progress: &dyn Fn(usize, usize)) -> Result<Streams<Vec<u8>>, Error> {
    Ok(Parsed::new(text, true)?.code(level, false, progress)?.expect("only a check can fail"))
}

/// Like [`encode`], but checks that the streams give `text` again, and returns `None` if they do not. If
/// `simd` is false, it uses only the instructions that every processor of the architecture has.
///
/// For an adaptive model, the check renders the parsed cells under the schema as it was written. That tests
/// the parser, the numbers and the strings in a fraction of the time of decoding. It leaves out the model,
/// whose code is the same for both directions. The listed model decodes about as fast as it renders, so its
/// streams are decoded in full.
///
/// # Errors
/// As for [`encode`].
#[doc(hidden)]
pub fn encode_checked(
    text: &[u8],
    level: u8,
    simd: bool,
    progress: &dyn Fn(usize, usize),
) -> Result<Option<Streams<Vec<u8>>>, Error> {
    Parsed::new(text, simd)?.code(level, true, progress)
}

/// Estimates the most memory that [`encode`] takes for a text of `len` bytes that resembles `like`. The text
/// itself is not counted.
///
/// # Errors
/// If memory is short.
#[doc(hidden)]
pub fn encoding_memory(like: &[u8], len: usize, level: u8) -> Result<u64, Error> {
    /// Cells are counted in this much of the text.
    const COUNTED_BYTES: usize = 128 << 10;
    const CELL_BYTES: u64 = (size_of::<u16>() + size_of::<Value>()) as u64;
    /// A text with few cells has many strings instead, so it needs at least this much memory for each byte.
    const MIN_BYTES_PER_BYTE: u64 = 3;
    /// Training holds each value a second time, sorted by column, with a link to an earlier cell.
    const SORTED_CELL_BYTES: u64 = 14;
    const MIXING_MODEL_BYTES: u64 = 44 << 20;
    let piece = &like[like.len().saturating_sub(COUNTED_BYTES) / 2..][..like.len().min(COUNTED_BYTES)];
    let (len, counted) = (len as u64, parse::parse(piece)?.cell_nodes.len() as u64);
    let cells = counted * len / piece.len().max(1) as u64;
    // The parser reserves one cell for every two bytes. If there are more, the old buffer and the new exist
    // together.
    let held_cells = if cells > len / 2 { cells + len / 2 } else { cells };
    let model = SORTED_CELL_BYTES * cells
        + if Effort::of(level).model == Model::Mixing { MIXING_MODEL_BYTES } else { 0 };
    Ok((MIN_BYTES_PER_BYTE * len).max(CELL_BYTES * held_cells + len) + model)
}

/// A text's cells and its strings.
struct Parsed<'text> {
    text: &'text [u8],
    records: Records,
    strings: Written,
    simd: bool,
}

/// What a model produces: the parameters and every stream except the text, which all models share.
struct Coded {
    params: Vec<u8>,
    schema: Vec<u8>,
    cells: Vec<u8>,
}

impl Coded {
    /// Estimates the final size. The caller compresses the schema, which shrinks to about half.
    fn size(&self) -> usize {
        self.schema.len() / 2 + self.cells.len()
    }
}

impl<'text> Parsed<'text> {
    fn new(text: &'text [u8], simd: bool) -> Result<Self, Error> {
        check("original length", text.len() as u64, 0..=MAX_TEXT_BYTES)?;
        let mut records = parse::parse(text)?;
        let strings = strings::write(text, &mut records, Instructions::new(simd));
        records.strings = Vec::new();
        Ok(Self { text, records, strings, simd })
    }

    /// Codes the cells with the level's model and with the listed model, and keeps the better result. Returns
    /// `None` if `is_checked` is set and the check fails.
    fn code(
        mut self,
        level: u8,
        is_checked: bool,
        progress: &dyn Fn(usize, usize),
    ) -> Result<Option<Streams<Vec<u8>>>, Error> {
        let (effort, mut adaptive) = (Effort::of(level), None);
        let mut trained = train(&self.records, &effort)?;
        if effort.model != Model::Listed {
            let Some(coded) = self.adaptive(effort.model, &trained, is_checked, progress)? else {
                return Ok(None);
            };
            adaptive = Some(coded);
        }
        if effort.model == Model::Mixing {
            drop(trained);
            trained = train(&self.records, &Effort::of(LISTED_LEVEL))?;
        }
        recycle(std::mem::take(&mut self.records.cell_values));
        let listed = self.listed(trained, if adaptive.is_some() { &|_, _| {} } else { progress })?;
        recycle(self.records.cell_nodes);
        let adaptive =
            adaptive.filter(|coded| coded.size() < listed.size() - listed.size() / MIN_SAVING_FRACTION);
        let needs_decoding = is_checked && adaptive.is_none();
        let Coded { params, schema, cells } = adaptive.unwrap_or(listed);
        let streams = Streams { params, schema, cells, text: self.strings.text };
        Ok((!needs_decoding || decodes_to(&streams, self.text, self.simd)?).then_some(streams))
    }

    /// Builds the schema and the parameters, and starts the streams. The caller appends the model's own bytes
    /// to the cells.
    fn begin(&self, model: Model, predictors: Vec<Predictor>) -> (Schema, Params, Coded) {
        let (Self { records, strings, .. }, mut cells) = (self, Vec::new());
        let (shapes, nodes) = (records.shapes.clone(), records.nodes.clone());
        let schema = Schema { shapes, predictors, string_counts: strings.counts.clone(), nodes };
        let changes = records.columns.iter().map(|counts| counts.changes as usize).sum();
        let params = Params {
            setup: Setup::new(model, records.cell_nodes.len(), changes),
            columns: records.columns.len(),
            lines: schema.nodes.len() + schema.strings(),
            text_bytes: strings.text.len(),
            unpacked_bytes: strings.unpacked_bytes,
            words: 0,
            is_second_version: true,
        };
        put_section(&mut cells, &strings.packed);
        let coded = Coded { params: params.to_bytes(), schema: schema.write(), cells };
        (schema, params, coded)
    }

    fn listed(
        &self,
        Trained { mut predictors, offsets, by_column }: Trained,
        progress: &dyn Fn(usize, usize),
    ) -> Result<Coded, Error> {
        predictors.iter_mut().for_each(|predictor| predictor.contexts.clear());
        let (schema, mut params, mut coded) = self.begin(Model::Listed, predictors);
        let Written { text, packed, marks, .. } = &self.strings;
        let job = listed::Job {
            records: &self.records,
            by_column: &by_column,
            offsets: &offsets,
            schema: &schema,
            choice_bits: params.setup.recall_bits.into(),
            seal: marks.as_ref().map(|marks| listed::SealInputs {
                text: self.text,
                marks,
                checksum: codec::checksum(&coded.schema, packed, text),
            }),
            instructions: Instructions::new(self.simd),
        };
        let (bytes, words) = job.encode(progress)?;
        coded.cells.extend(bytes);
        params.words = words;
        Ok(Coded { params: params.to_bytes(), ..coded })
    }

    /// Codes the cells with an adaptive `model`. Returns `None` if `is_checked` is set and the cells do not
    /// render to the text.
    fn adaptive(
        &self,
        model: Model,
        trained: &Trained,
        is_checked: bool,
        progress: &dyn Fn(usize, usize),
    ) -> Result<Option<Coded>, Error> {
        let (schema, params, mut coded) = self.begin(model, trained.predictors.clone());
        let streams = Streams {
            params: &coded.params[..],
            schema: &coded.schema,
            cells: &coded.cells,
            text: &self.strings.text,
        };
        let Ok(head) = is_checked.then(|| Head::read(streams, self.text.len())).transpose() else {
            return Ok(None);
        };
        let mut comparer = match head
            .as_ref()
            .map(|head| Comparer::new(head, self.text, Instructions::new(self.simd)))
            .transpose()
        {
            Err(Error::Field(_)) => return Ok(None),
            comparer => comparer?,
        };
        let (mut coder, Records { cell_nodes, cell_values, .. }) =
            (params.setup.encoder(&schema)?, &self.records);
        for (number, (nodes, values)) in
            cell_nodes.chunks(CHUNK_CELLS).zip(cell_values.chunks(CHUNK_CELLS)).enumerate()
        {
            progress(number * CHUNK_CELLS, cell_nodes.len());
            let chunk = coder.code(nodes.len(), nodes, values);
            comparer.iter_mut().zip(chunk).for_each(|(comparer, chunk)| comparer.compare(chunk));
        }
        let has_matched = comparer.is_none_or(Comparer::has_matched);
        coded.cells.extend(coder.finish());
        Ok(has_matched.then_some(coded))
    }
}

fn decodes_to(streams: &Streams<Vec<u8>>, text: &[u8], simd: bool) -> Result<bool, Error> {
    match decode_with(streams.borrowed(), text.len(), simd, &|_, _| {}) {
        Err(Error::OutOfMemory) => Err(Error::OutOfMemory),
        decoded => Ok(decoded.is_ok_and(|decoded| {
            let is_same = decoded == text;
            recycle(decoded);
            is_same
        })),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wrong_cell_or_string_fails_the_check() {
        let text: String =
            (0..9000).map(|row| format!("{row},name {},{}\n", row % 7, "long ".repeat(row % 50))).collect();
        let passes = |level: u8, spoil: fn(&mut Parsed<'_>)| {
            let mut parsed = Parsed::new(text.as_bytes(), true).unwrap();
            spoil(&mut parsed);
            parsed.code(level, true, &|_, _| {}).unwrap().is_some()
        };
        for level in [1, 6, 7] {
            assert!(passes(level, |_| {}));
            assert!(!passes(level, |parsed| *parsed
                .strings
                .text
                .iter_mut()
                .rfind(|byte| **byte == b'l')
                .unwrap() = b'L'));
            assert!(!passes(level, |parsed| {
                let number = parsed.records.cell_values.iter_mut().rfind(|value| value.is_number()).unwrap();
                *number = Value::new(number.shape(), number.integer() + 1);
            }));
        }
    }
}
