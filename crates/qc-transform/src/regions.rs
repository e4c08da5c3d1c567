//! Telling text, UTF-16, UTF-32, binary and noise apart within a block.

use std::ops::Range;

use crate::controls::Scanned;
use crate::kind::{Kind, WINDOW_BYTES, window_kind, windows};
use crate::segment::{Form, Segment};
use crate::unicode::{Encoding, UNIT_LIMIT};

/// A shorter stretch of another kind stays with its neighbours, whose contexts it may share.
const MIN_REGION: usize = 4 * WINDOW_BYTES;

/// Segments that cover `range`.
pub(crate) fn find(scanned: Scanned<'_>, range: Range<usize>) -> Vec<Segment> {
    // Units of UTF-16 and UTF-32 are looked for where they would lie if the block began with one.
    let start = range.start.next_multiple_of(size_of::<u32>()).min(range.end);
    let odd = (range.end - start) % size_of::<u32>();
    let windows: Vec<Segment> =
        windows(start..range.end - odd).map(|window| classify(scanned, window)).collect();
    let is_alike = |left: &Segment, right: &Segment| (left.form, left.stream) == (right.form, right.stream);
    let stretches = windows
        .chunk_by(is_alike)
        .map(|alike| Segment { len: alike.iter().map(|window| window.len).sum(), ..alike[0] });
    let mut regions: Vec<Segment> = Vec::new();
    for stretch in stretches {
        match regions.last_mut() {
            Some(last)
                if is_alike(last, &stretch) || (stretch.len < MIN_REGION && can_absorb(*last, stretch)) =>
            {
                last.len += stretch.len
            }
            _ => regions.push(stretch),
        }
    }
    let beside = |region: Option<&Segment>, len: usize| {
        Segment::plain(len, region.map_or(Kind::Text, |region| region.stream))
    };
    let (first, last) = (beside(regions.first(), start - range.start), beside(regions.last(), odd));
    [vec![first], regions, vec![last]].concat()
}

/// Whether a short stretch may join a region. Noise is stored, so nothing that could shrink may join it.
fn can_absorb(region: Segment, stretch: Segment) -> bool {
    let unit_bytes =
        |segment: Segment| if let Form::Unicode(encoding) = segment.form { encoding.unit_bytes() } else { 1 };
    // Not all bytes are valid UTF-32, so a region of UTF-32 absorbs nothing.
    region.stream != Kind::Noise
        && unit_bytes(region) == unit_bytes(stretch)
        && unit_bytes(region) < size_of::<u32>()
}

fn classify(scanned: Scanned<'_>, window: Range<usize>) -> Segment {
    let bytes = &scanned.data[window.clone()];
    // In UTF-16 and UTF-32, every space or line break has a zero byte, which the scan has counted as a
    // control character.
    let has_zeros = scanned.runs_in(window.clone()) > 0 && bytes.contains(&0);
    match Encoding::EVERY.into_iter().find(|&encoding| has_zeros && is_encoded_text(bytes, encoding)) {
        Some(encoding) => Segment { len: bytes.len(), form: Form::Unicode(encoding), stream: Kind::Text },
        None => Segment::plain(bytes.len(), window_kind(scanned, window)),
    }
}

/// Whether the middle of `data` is UTF-16 or UTF-32.
pub(crate) fn is_wide_text(data: &[u8]) -> bool {
    let start = data.len() / 2 / WINDOW_BYTES * WINDOW_BYTES;
    let window = &data[start..data.len().min(start + WINDOW_BYTES)];
    Encoding::EVERY.into_iter().any(|encoding| is_encoded_text(window, encoding))
}

/// Whether `window` is text in this `encoding`. Text has spaces or punctuation, and almost no control
/// characters.
fn is_encoded_text(window: &[u8], encoding: Encoding) -> bool {
    /// Tab, line feed, space and comma, and the commas and the full stop of Chinese and Japanese.
    const BREAKS: [u32; 7] = [0x09, 0x0A, 0x20, 0x2C, 0x3001, 0x3002, 0xFF0C];
    /// Text has at least one break, and at most one control character, in this many units.
    const SPAN_UNITS: usize = 64;
    fn count(window: &[u8], encoding: Encoding, is_wanted: impl Fn(u32) -> bool) -> usize {
        let mut count = 0_u32;
        encoding.for_each_unit(window, |unit| count += u32::from(is_wanted(unit)));
        count as usize
    }
    let is_break = |unit: u32| BREAKS.iter().fold(false, |found, &each| found | (each == unit));
    let units = window.len() / encoding.unit_bytes();
    count(window, encoding, |unit| unit >= UNIT_LIMIT) == 0
        && SPAN_UNITS * count(window, encoding, |unit| matches!(unit, ..0x09 | 0x0E..0x1B)) <= units
        && SPAN_UNITS * count(window, encoding, is_break) >= units
        && (encoding.unit_bytes() > size_of::<u16>() || has_unlike_halves(window))
}

/// Whether the bytes at even and at odd positions have different distributions, as the two halves of a UTF-16
/// unit do. Zero-terminated strings and some machine code have breaks by chance, but look the same at either
/// parity.
fn has_unlike_halves(window: &[u8]) -> bool {
    /// Ideographs in UTF-16 score about 70, and bytes that do not depend on parity about 15.
    const MIN_UNLIKE_PERCENT: usize = 35;
    let mut excess = [0_isize; 1 << u8::BITS];
    for &[even, odd] in window.as_chunks().0 {
        excess[usize::from(even)] += 1;
        excess[usize::from(odd)] -= 1;
    }
    100 * excess.iter().map(|count| count.unsigned_abs()).sum::<usize>() >= MIN_UNLIKE_PERCENT * window.len()
}
