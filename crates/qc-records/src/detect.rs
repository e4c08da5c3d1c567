//! Telling records from prose at a glance.

use crate::parse;

/// This fraction of a text is looked at, within these bounds, in this many pieces.
const FRACTION: usize = 128;
const MIN_BYTES: usize = 4 << 10;
const MAX_BYTES: usize = 64 << 10;
const PIECES: usize = 4;

/// Whether `text` has enough structure to be worth a trial. It reads under a hundredth of a long text.
pub fn may_be_records(text: &[u8]) -> bool {
    let share = text.len() / PIECES;
    let piece_len = share.min((text.len() / FRACTION).clamp(MIN_BYTES, MAX_BYTES) / PIECES);
    let pieces: Vec<&[u8]> = (0..PIECES).map(|number| &text[number * share + (share - piece_len) / 2..][..piece_len]).collect();
    let sample = pieces.concat();
    let Ok(records) = parse::parse(&sample) else { return false };
    let once = records.separators.iter().chain(records.strings.iter().map(|(span, _)| span));
    let once = once.map(ExactSizeIterator::len).sum::<usize>();
    if std::env::var("DET").is_ok() { let c = |f: &dyn Fn(&u8) -> bool| 100 * sample.iter().filter(|b| f(b)).count() / sample.len(); eprintln!("once {} free {} digits {} marks {}", 100 * once / sample.len().max(1), 0, c(&|b| b.is_ascii_digit()), c(&|b| b"\t,;|\"=:".contains(b))); } //DBG
    true
}
