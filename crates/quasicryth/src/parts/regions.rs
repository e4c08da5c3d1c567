//! Telling text, UTF-16, binary and noise apart within a block.

use std::ops::Range;

use super::segment::{Form, Segment};
use super::utf16::Order;
use crate::survey::{Content, WINDOW_BYTES, content_of};

/// A shorter stretch of another kind stays with its neighbours, whose contexts it may share.
const MIN_REGION: usize = 4 * WINDOW_BYTES;

/// Segments that cover `range`.
pub(super) fn find(data: &[u8], range: Range<usize>) -> Vec<Segment> {
    // UTF-16 is looked for at even places in the block.
    let start = range.start.next_multiple_of(2).min(range.end);
    let (pairs, odd) = data[start..range.end].as_chunks::<2>();
    let windows: Vec<Segment> = pairs.as_flattened().chunks(WINDOW_BYTES).map(judge).collect();
    let is_alike = |left: &Segment, right: &Segment| (left.form, left.stream) == (right.form, right.stream);
    let stretches = windows
        .chunk_by(is_alike)
        .map(|alike| Segment { len: alike.iter().map(|window| window.len).sum(), ..alike[0] });
    let mut regions: Vec<Segment> = Vec::new();
    for stretch in stretches {
        match regions.last_mut() {
            Some(last)
                if is_alike(last, &stretch) || (stretch.len < MIN_REGION && can_hold(*last, stretch)) =>
            {
                last.len += stretch.len
            }
            _ => regions.push(stretch),
        }
    }
    let beside = |region: Option<&Segment>, len: usize| {
        Segment::plain(len, region.map_or(Content::Text, |region| region.stream))
    };
    let (first, last) = (beside(regions.first(), start - range.start), beside(regions.last(), odd.len()));
    [vec![first], regions, vec![last]].concat()
}

/// Noise is stored, so nothing else may pass for it.
fn can_hold(region: Segment, stretch: Segment) -> bool {
    region.stream != Content::Incompressible && (region.form == Form::Plain) == (stretch.form == Form::Plain)
}

fn judge(window: &[u8]) -> Segment {
    let has_zeros = window.contains(&0);
    match [Order::Little, Order::Big].into_iter().find(|&order| has_zeros && is_utf16(window, order)) {
        Some(order) => Segment { len: window.len(), form: Form::Utf16(order), stream: Content::Text },
        None => Segment::plain(window.len(), content_of(window)),
    }
}

/// Text has blanks or stops, and next to no control characters.
fn is_utf16(window: &[u8], order: Order) -> bool {
    let count = |wanted: fn(u16) -> bool| order.units(window).filter(|&unit| wanted(unit)).count();
    let breaks = count(|unit| matches!(unit, 0x09 | 0x0A | 0x20 | 0x2C | 0x3001 | 0x3002 | 0xFF0C));
    128 * breaks >= window.len() && 128 * count(|unit| matches!(unit, ..0x09 | 0x0E..0x1B)) <= window.len()
}
