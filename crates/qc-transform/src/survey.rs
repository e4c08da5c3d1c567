//! One look at some data: its control characters, its long repeats, and what kind of data it is.

use std::ops::Range;

use crate::controls::{self, Cell, Scanned};
use crate::repeats::{self, Repeat};
use crate::{planes, regions};

/// The bytes that are judged at a time.
pub(crate) const WINDOW_BYTES: usize = 4 << 10;

/// To judge the whole, one window in this many bytes is enough.
const WINDOW_STRIDE: usize = 32 << 10;

/// Text has at most one run of control characters in this many bytes.
const TEXT_BYTES_PER_CONTROL: usize = 32;

/// Data that would shrink by less than this many parts in 1,000 is noise.
const MIN_SAVING: usize = 15;

/// Records have a fixed width if this percentage of bytes match at that distance, beyond chance. Text needs more,
/// since the characters of a script share their first bytes.
const WIDTH_PERCENT: usize = 10;
const TEXT_WIDTH_PERCENT: usize = 50;

/// A kind of data. Each has a stream in [`Segments::split`](crate::Segments::split).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// It has next to no control characters.
    Text,
    /// It is not text, but will shrink.
    Binary,
    /// It will not shrink.
    Noise,
    /// The letters of DNA, once they have been taken out of a text.
    Bases,
}

impl Kind {
    /// The kinds, in the order of their streams.
    pub const EVERY: [Self; 4] = [Self::Text, Self::Binary, Self::Noise, Self::Bases];
}

/// What one pass for control characters and one for repeats find in some data.
#[derive(Clone, Debug)]
pub struct Survey {
    pub(crate) len: usize,
    pub(crate) cells: Vec<Cell>,
    pub(crate) repeats: Vec<Repeat>,
    kind: Kind,
    width: Option<usize>,
}

impl Survey {
    /// Looks at `data`.
    pub fn new(data: &[u8]) -> Self {
        Self::with_repeats(data, repeats::find(data))
    }

    /// Looks at `data`, and also finds short repeats that lie too far apart for a codec. That is several times
    /// slower, and takes up to half a byte of memory for each byte.
    pub fn with_far_repeats(data: &[u8]) -> Self {
        Self::with_repeats(data, repeats::find_far(data))
    }

    fn with_repeats(data: &[u8], repeats: Vec<Repeat>) -> Self {
        let cells = controls::scan(data);
        let kind = overall_kind(Scanned { data, cells: &cells });
        let width =
            planes::find_width(data, if kind == Kind::Text { TEXT_WIDTH_PERCENT } else { WIDTH_PERCENT });
        let width = width.filter(|&width| !matches!(width, 2 | 4) || !regions::is_wide_text(data));
        Self { len: data.len(), cells, repeats, kind, width }
    }

    /// The bytes in a record, from 2 to 32, if the data seems to be records of one width.
    pub fn record_width(&self) -> Option<usize> {
        self.width
    }

    /// What most of the data is.
    pub fn kind(&self) -> Kind {
        self.kind
    }
}

/// The kind of `data`, without the rest of a survey.
pub(crate) fn kind_of(data: &[u8]) -> Kind {
    overall_kind(Scanned { data, cells: &controls::scan(data) })
}

fn overall_kind(scanned: Scanned<'_>) -> Kind {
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
    // A relative excess of x saves about x/2 nats a byte, which is x/11 of a byte.
    (len * equal_pairs.saturating_sub(by_chance).min(8 * by_chance) / (11 * by_chance)) as usize
}
