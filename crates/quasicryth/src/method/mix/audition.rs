//! Trying a sample of an unusual block, to see whether another model suits it better.

use qc_codebook::{Codebook, Parse};
use qc_mix::{Runtime, SymbolInfo};

use super::params::Model;
use super::{alphabet, tuning};
use crate::Error;
use crate::method::Task;
use crate::method::units::Units;

/// A sample is an eighth of the block, within these bounds. A smaller one would say little.
const SAMPLE_FRACTION: usize = 8;
const MIN_SAMPLE: usize = 4 << 10;
const MAX_SAMPLE: usize = 64 << 10;

/// Text is suspect when words that occur once make up more than this fraction of it.
const ONE_OFF_FRACTION: usize = 5;

/// No language costs a model of bytes this much.
const GIBBERISH_BITS_PER_BYTE: usize = 4;

/// Text whose codebook entries are used this often on average is a machine's, made from few pieces.
const USES_PER_ENTRY: usize = 256;

/// Binary steps take three times as long, so they must shrink a sample to this percentage. Less will
/// do where a symbol costs under a bit: there they are quicker, and LZ coders are close rivals.
const BINARY_PERCENT: usize = 60;
const FORESEEABLE_BINARY_PERCENT: usize = 85;

fn sample<T>(whole: &[T]) -> Option<&[T]> {
    let len = (whole.len() / SAMPLE_FRACTION).min(MAX_SAMPLE);
    (len >= MIN_SAMPLE).then(|| &whole[(whole.len() - len) / 2..][..len])
}

fn cost(model: Model, alphabet: &[SymbolInfo], symbols: &[u32], task: &Task<'_>) -> Result<usize, Error> {
    let mut runtime = Runtime::default();
    runtime.backend = task.backend();
    Ok(model.encode(alphabet, symbols, runtime).map_err(Error::from_mix)?.len())
}

/// Whether the words of `data` are mostly keys or sequences, which a codebook would only slow down.
pub(super) fn is_gibberish(data: &[u8], codebook: &Codebook, task: &Task<'_>) -> Result<bool, Error> {
    let one_offs = codebook.symbols().filter(|symbol| symbol.weight_class == 1);
    let is_suspect = ONE_OFF_FRACTION * one_offs.map(|symbol| symbol.text.len()).sum::<usize>() > data.len();
    let Some(sample) = sample(data).filter(|sample| is_suspect && sample.len() == MAX_SAMPLE) else {
        return Ok(false);
    };
    let Parse { codebook, symbols, .. } = qc_codebook::parse_bytes(sample).map_err(Error::from_codebook)?;
    let model = tuning::model(tuning::FASTEST_LEVEL, Units::CountedBytes, symbols.len(), false);
    let bytes = cost(model, &alphabet::describe(&codebook), &symbols, task)?;
    Ok(u8::BITS as usize * bytes >= GIBBERISH_BITS_PER_BYTE * sample.len())
}

/// Whether the text counts or enumerates. Binary steps follow such patterns, and 15-way steps do not.
pub(super) fn is_enumeration(
    level: u8,
    alphabet: &[SymbolInfo],
    symbols: &[u32],
    task: &Task<'_>,
) -> Result<bool, Error> {
    let is_suspect = level == tuning::BEST_WIDE_LEVEL && symbols.len() >= USES_PER_ENTRY * alphabet.len();
    let Some(sample) = sample(symbols).filter(|_| is_suspect) else { return Ok(false) };
    let wide = cost(tuning::model(level, Units::Words, sample.len(), false), alphabet, sample, task)?;
    let binary = cost(tuning::for_enumerations(), alphabet, sample, task)?;
    let is_foreseeable = u8::BITS as usize * wide < sample.len();
    Ok(100 * binary <= wide * if is_foreseeable { FORESEEABLE_BINARY_PERCENT } else { BINARY_PERCENT })
}
