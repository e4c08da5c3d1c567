//! What kind of data a stretch is, judged window by window.

use std::ops::Range;

use crate::controls::{self, Scanned};
use crate::repeats;

/// The bytes that are judged at a time.
pub(crate) const WINDOW_BYTES: usize = 4 << 10;

/// To judge the whole, one window in this many bytes is enough.
const WINDOW_STRIDE: usize = 32 << 10;

/// Text has at most one run of control characters in this many bytes.
const TEXT_BYTES_PER_CONTROL: usize = 32;

/// Data that would shrink by less than this many parts in 1,000 is noise.
const MIN_SAVING: usize = 15;

/// A kind of data. Each has a stream in [`Segments::split`](crate::Segments::split).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Data with almost no control characters.
    Text,
    /// Data that is not text, but will shrink.
    Binary,
    /// Data that will not shrink.
    Noise,
    /// The letters of DNA, once they have been taken out of a text.
    Bases,
}

impl Kind {
    /// The kinds, in the order of their streams.
    pub const EVERY: [Self; 4] = [Self::Text, Self::Binary, Self::Noise, Self::Bases];
}

/// The kind of `data`, without the rest of a survey.
pub(crate) fn kind_of(data: &[u8]) -> Kind {
    overall_kind(Scanned { data, cells: &controls::scan(data) })
}

pub(crate) fn overall_kind(scanned: Scanned<'_>) -> Kind {
    let len = scanned.data.len();
    let windows = (0..len).step_by(WINDOW_STRIDE).map(|start| start..len.min(start + WINDOW_BYTES));
    let sampled: usize = windows.clone().map(|window| window.len()).sum();
    let text = windows.clone().filter(|window| is_text(scanned, window.clone())).map(|window| window.len());
    if 2 * text.sum::<usize>() >= sampled {
        Kind::Text
    } else if is_worth_coding(windows.map(|window| order0_saving(&scanned.data[window])).sum(), sampled)
        || is_worth_coding(repeats::repeated_bytes(scanned.data), len)
    {
        Kind::Binary
    } else {
        Kind::Noise
    }
}

/// The kind of one window, without regard to repeats.
pub(crate) fn window_kind(scanned: Scanned<'_>, window: Range<usize>) -> Kind {
    if is_text(scanned, window.clone()) {
        Kind::Text
    } else if is_worth_coding(order0_saving(&scanned.data[window.clone()]), window.len()) {
        Kind::Binary
    } else {
        Kind::Noise
    }
}

pub(crate) fn is_text(scanned: Scanned<'_>, window: Range<usize>) -> bool {
    TEXT_BYTES_PER_CONTROL * scanned.runs_in(window.clone()) <= window.len()
}

/// `range` cut into windows.
pub(crate) fn windows(range: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    range.clone().step_by(WINDOW_BYTES).map(move |start| start..range.end.min(start + WINDOW_BYTES))
}

fn is_worth_coding(saving: usize, len: usize) -> bool {
    1000 * saving as u64 >= MIN_SAVING as u64 * len as u64
}

/// Roughly the bytes that an order-0 coder would save, from how often two bytes are equal.
fn order0_saving(window: &[u8]) -> usize {
    let (mut counts, len) = ([0_u64; 256], window.len() as u64);
    window.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
    let equal_pairs: u64 = counts.iter().map(|count| count * count.saturating_sub(1)).sum();
    let by_chance = (len * len.saturating_sub(1) / 256).max(1);
    // If equal pairs exceed chance by the fraction x, a coder saves about x/2 nats on each byte, which is
    // x/11 of a byte.
    (len * equal_pairs.saturating_sub(by_chance).min(8 * by_chance) / (11 * by_chance)) as usize
}
