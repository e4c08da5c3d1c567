//! Trying a sample of an unusual block, to see whether another model suits it better.

use qc_codebook::Parse;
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

/// So is text that has at least this many tokens to a hundred bytes.
const SHREDDED_PERCENT: usize = 66;

/// No language costs a model of bytes this much.
const GIBBERISH_BITS_PER_BYTE: usize = 4;

/// Text whose codebook entries are used this often on average is a machine's, made from few pieces.
const USES_PER_ENTRY: usize = 256;

/// Reading rows must shrink a sample to this percentage, since it means doing without phrases.
const ROWS_PERCENT: usize = 90;

/// Lines are taken for rows if they average at most this many symbols.
const MAX_ROW_SYMBOLS: u64 = 256;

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
pub(super) fn is_gibberish(
    data: &[u8],
    Parse { codebook, symbols, .. }: &Parse,
    task: &Task<'_>,
) -> Result<bool, Error> {
    let one_offs = codebook.symbols().filter(|symbol| symbol.weight_class == 1);
    let is_suspect = ONE_OFF_FRACTION * one_offs.map(|symbol| symbol.text.len()).sum::<usize>() > data.len()
        || symbols.len() / SHREDDED_PERCENT >= data.len() / 100;
    let Some(sample) = sample(data).filter(|sample| is_suspect && sample.len() == MAX_SAMPLE) else {
        return Ok(false);
    };
    let Parse { codebook, symbols, .. } = qc_codebook::parse_bytes(sample).map_err(Error::from_codebook)?;
    let model = tuning::model(tuning::FASTEST_LEVEL, Units::CountedBytes, symbols.len(), false);
    let bytes = cost(model, &alphabet::describe(&codebook), &symbols, task)?;
    Ok(u8::BITS as usize * bytes >= GIBBERISH_BITS_PER_BYTE * sample.len())
}

/// The model for a table or a counter, if that is what the tokens are.
pub(super) fn rows(
    level: u8,
    Parse { codebook, symbols, .. }: &Parse,
    task: &Task<'_>,
) -> Result<Option<Model>, Error> {
    let Some(sample) = sample(symbols).filter(|_| symbols.len() >= USES_PER_ENTRY * codebook.len()) else {
        return Ok(None);
    };
    let alphabet = alphabet::describe(codebook);
    let row_end = row_end(&alphabet, sample);
    let usual =
        |level: u8| cost(tuning::model(level, Units::Words, sample.len(), false), &alphabet, sample, task);
    let as_rows = cost(tuning::for_rows(row_end, sample.len()), &alphabet, sample, task)?;
    // Binary steps learn sooner, so a short sample flatters them enough without a margin.
    let wins = 100 * as_rows <= ROWS_PERCENT * usual(level.min(tuning::BEST_WIDE_LEVEL))?
        && (level <= tuning::BEST_WIDE_LEVEL || as_rows <= usual(level)?);
    Ok(wins.then(|| tuning::for_rows(row_end, symbols.len())))
}

/// The shape of a line break, or where those are rare, that of the commonest mark.
fn row_end(alphabet: &[SymbolInfo], sample: &[u32]) -> u8 {
    let (mut uses, mut line_breaks) = ([0_u64; 1 << u8::BITS], 0);
    for info in sample.iter().map(|&symbol| &alphabet[symbol as usize]) {
        uses[usize::from(info.shape)] += u64::from(!info.shape.is_ascii_alphanumeric());
        line_breaks += u64::from(info.line_breaks > 0);
    }
    let commonest = (1..=u8::MAX).max_by_key(|&shape| uses[usize::from(shape)]);
    commonest.filter(|_| MAX_ROW_SYMBOLS * line_breaks < sample.len() as u64).unwrap_or(b'\n')
}
