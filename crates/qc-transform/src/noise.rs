//! Short stretches of noise, such as the small pictures and compressed files in a tar or a PDF.

use std::ops::{Range, RangeInclusive};

use crate::controls::{CELL_BYTES, Cell, Scanned, is_control};
use crate::kind::{Kind, WINDOW_BYTES, is_text, window_kind, windows};
use crate::segment::Segment;

/// In noise, all but one cell in a thousand have a number of control characters in this range. Text has
/// fewer, and headers and padding have more.
const CONTROLS: RangeInclusive<u8> = 1..=16;

/// Shorter noise cannot be told from other data, and longer noise is already a region of its own.
const LENGTHS: Range<usize> = 4 * CELL_BYTES..8 * WINDOW_BYTES;

/// Segments that cover `region`, which on the whole is of `kind`.
pub(crate) fn separate(scanned: Scanned<'_>, region: Range<usize>, kind: Kind) -> Vec<Segment> {
    // It may have been only the noise that made the region look binary.
    let beside_noise = |piece: Range<usize>| {
        let is_text = kind == Kind::Text || windows(piece.clone()).all(|window| is_text(scanned, window));
        Segment::plain(piece.len(), if is_text { Kind::Text } else { kind })
    };
    let (mut segments, mut done) = (Vec::new(), region.start);
    for noise in find(scanned, &region) {
        segments.extend([beside_noise(done..noise.start), Segment::plain(noise.len(), Kind::Noise)]);
        done = noise.end;
    }
    segments.push(beside_noise(done..region.end));
    segments
}

fn find(scanned: Scanned<'_>, region: &Range<usize>) -> Vec<Range<usize>> {
    let is_noisy = |cell: &Cell| CONTROLS.contains(&cell.controls);
    let (first, cells) = scanned.cells_in(region);
    let (mut found, mut end) = (Vec::new(), first * CELL_BYTES);
    for alike in cells.chunk_by(|left, right| is_noisy(left) == is_noisy(right)) {
        let run = end..end + CELL_BYTES * alike.len();
        end = run.end;
        if is_noisy(&alike[0]) && LENGTHS.contains(&run.len()) {
            let controls = || run.clone().filter(|&at| is_control(scanned.data[at]));
            let bounds = controls().next().zip(controls().next_back()).map(|(first, last)| first..last + 1);
            found.extend(bounds.filter(|bounds| window_kind(scanned, bounds.clone()) == Kind::Noise));
        }
    }
    found
}
