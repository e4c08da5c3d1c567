//! Cheap tests on a stream that show whether a candidate is worth trying.

use std::ops::Range;

use qc_codebook::Parse;

use super::way::RATIO_SCALE;
use crate::method::Stream;

/// Text may not be made of words if the entries of its codebook add up to more than one part in this many of
/// it. Language shorter than `MIN_SETTLED_BYTES` has more new words, so `SHORT_SPELLED_FRACTION` applies to
/// it instead.
const SPELLED_FRACTION: usize = 8;
const MIN_SETTLED_BYTES: usize = 1 << 20;
const SHORT_SPELLED_FRACTION: usize = 3;

/// Text may be a table if each distinct token is used this often on average, and it has at least
/// `MIN_ROW_TOKENS` tokens.
const ROW_USES_PER_TOKEN: usize = 256;
pub(super) const MIN_ROW_TOKENS: usize = 32 << 10;

/// Text may be keys if words that occur only once are more than one part in this many of it, or if it has at
/// least `KEY_TOKENS_PERCENT` tokens for each hundred bytes. Text below `MIN_KEYS_BYTES` is quick to code
/// either way, so it is not tested.
const SINGLE_USE_FRACTION: usize = 5;
const KEY_TOKENS_PERCENT: usize = 66;
const MIN_KEYS_BYTES: usize = 512 << 10;

/// If a model's output is above this percentage of the order-0 entropy, it may have found no useful context.
const RANDOM_PERCENT: usize = 75;

/// If the order-0 entropy is at least this percentage of the length, any gain must come from copies.
const NOISE_PERCENT: usize = 98;

/// Bytes are counted in this many windows of this length.
const WINDOWS: usize = 16;
const WINDOW_BYTES: usize = 4 << 10;

fn windows(data: &[u8]) -> impl Iterator<Item = &[u8]> {
    data.chunks(WINDOW_BYTES).step_by(data.len().div_ceil(WINDOWS * WINDOW_BYTES).max(1))
}

fn percent(data: &[u8], is_counted: impl Fn(u8) -> bool) -> usize {
    let count = |window: &[u8]| window.iter().map(|&byte| u16::from(is_counted(byte))).sum::<u16>();
    let (counted, len) = windows(data)
        .fold((0, 0), |(counted, len), window| (counted + usize::from(count(window)), len + window.len()));
    100 * counted / len.max(1)
}

/// Whether `data` looks like natural language: it has spaces or is in a script that needs none, and it has
/// few digits and no zero bytes.
pub(super) fn is_language(data: &[u8]) -> bool {
    const SPACES_PERCENT: usize = 3;
    const DIGITS_PERCENT: usize = 5;
    percent(data, |byte| matches!(byte, b' ' | 0xE0..=0xEF)) >= SPACES_PERCENT
        && percent(data, |byte| byte.is_ascii_digit()) < DIGITS_PERCENT
        && !data.contains(&0)
}

pub(super) fn is_numeric(data: &[u8]) -> bool {
    const DIGITS_PERCENT: usize = 33;
    percent(data, |byte| byte.is_ascii_digit()) >= DIGITS_PERCENT
}

pub(super) fn is_table(data: &[u8]) -> bool {
    const MIN_ROWS: usize = 12;
    is_numeric(data) && data.iter().filter(|&&byte| byte == b'\n').nth(MIN_ROWS - 1).is_some()
}

/// Whether `data` has enough separators to be words, and no zero bytes. Random keys lack the separators, and
/// binary data has zeros.
pub(super) fn is_words(data: &[u8]) -> bool {
    const MARKS_PERCENT: usize = 3;
    percent(data, |byte| matches!(byte, b' ' | b',' | b':' | b'<' | b'\t' | 0x80..)) >= MARKS_PERCENT
        && !data.contains(&0)
}

/// Whether much of the stream recurs too far apart for a sample to show it. The novel percentage of logs is
/// above 70, while that of three copies of a table with a date before each row is below 50.
pub(super) fn has_recurring_rows(stream: &Stream<'_>) -> bool {
    const NOVEL_PERCENT: usize = 60;
    stream.novel_percent() < NOVEL_PERCENT
}

pub(super) fn may_lack_words(words: &Parse, data: &[u8]) -> bool {
    let len = data.len();
    let fraction =
        if len < MIN_SETTLED_BYTES && is_language(data) { SHORT_SPELLED_FRACTION } else { SPELLED_FRACTION };
    words.codebook.symbols().map(|symbol| symbol.text.len()).sum::<usize>() > len / fraction
}

pub(super) fn may_be_rows(words: &Parse) -> bool {
    words.symbols.len() >= MIN_ROW_TOKENS.max(ROW_USES_PER_TOKEN * words.codebook.len())
}

pub(super) fn may_be_keys(Parse { codebook, symbols, .. }: &Parse, len: usize) -> bool {
    let used_once =
        || codebook.symbols().filter(|symbol| symbol.weight_class == 1).map(|symbol| symbol.text.len());
    len >= MIN_KEYS_BYTES
        && (SINGLE_USE_FRACTION * used_once().sum::<usize>() > len
            || symbols.len() / KEY_TOKENS_PERCENT >= len / 100)
}

/// The coded ratios, out of [`RATIO_SCALE`], which suggest that `data` is random apart from its repeats.
pub(super) fn random_sizes(data: &[u8]) -> Range<usize> {
    let sample = windows(data).collect::<Vec<_>>().concat();
    let entropy = RATIO_SCALE * qc_transform::entropy_bytes(&sample) / sample.len();
    (if 100 * entropy >= NOISE_PERCENT * RATIO_SCALE { 0 } else { entropy * RANDOM_PERCENT / 100 })
        ..usize::MAX
}
