//! Telling text, UTF-16, binary and noise apart within a block.

use std::ops::Range;

use crate::controls::Scanned;
use crate::segment::{Form, Segment};
use crate::survey::{Kind, WINDOW_BYTES, window_kind, windows};
use crate::utf16::ByteOrder;

/// A shorter stretch of another kind stays with its neighbours, whose contexts it may share.
const MIN_REGION: usize = 4 * WINDOW_BYTES;

/// Segments that cover `range`.
pub(crate) fn find(scanned: Scanned<'_>, range: Range<usize>) -> Vec<Segment> {
    // UTF-16 is looked for at even places in the block.
    let start = range.start.next_multiple_of(2).min(range.end);
    let odd = (range.end - start) % 2;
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
    region.stream != Kind::Noise && (region.form == Form::Plain) == (stretch.form == Form::Plain)
}

fn classify(scanned: Scanned<'_>, window: Range<usize>) -> Segment {
    let bytes = &scanned.data[window.clone()];
    // Any blank or line break in UTF-16 has a zero byte, which the scan has counted as a control character.
    let has_zeros = scanned.runs_in(window.clone()) > 0 && bytes.contains(&0);
    match [ByteOrder::Little, ByteOrder::Big].into_iter().find(|&order| has_zeros && is_utf16(bytes, order)) {
        Some(order) => Segment { len: bytes.len(), form: Form::Utf16(order), stream: Kind::Text },
        None => Segment::plain(bytes.len(), window_kind(scanned, window)),
    }
}

/// Text has blanks or stops, and next to no control characters.
fn is_utf16(window: &[u8], order: ByteOrder) -> bool {
    /// Tab, line feed, space and comma, and the commas and the full stop of Chinese and Japanese.
    const BREAKS: [u16; 7] = [0x09, 0x0A, 0x20, 0x2C, 0x3001, 0x3002, 0xFF0C];
    /// Text has at least one break, and at most one control character, in this many bytes.
    const SPAN_BYTES: usize = 128;
    let count = |wanted: fn(u16) -> bool| order.units(window).filter(|&unit| wanted(unit)).count();
    SPAN_BYTES * count(|unit| BREAKS.iter().fold(false, |found, &each| found | (each == unit)))
        >= window.len()
        && SPAN_BYTES * count(|unit| matches!(unit, ..0x09 | 0x0E..0x1B)) <= window.len()
}
