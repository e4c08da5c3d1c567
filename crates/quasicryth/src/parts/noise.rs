//! Short stretches of noise, such as the small pictures and compressed files in a tar or a PDF.

use std::ops::{Range, RangeInclusive};

use super::segment::Segment;
use crate::survey::{Content, WINDOW_BYTES, content_of, is_control, is_text};

/// In all but one in a thousand grains of noise, the number of control characters is within these bounds.
/// Text has fewer, and headers and padding have more.
const GRAIN: usize = 64;
const CONTROLS: RangeInclusive<u8> = 1..=16;

/// Shorter noise cannot be told from other data, and longer fills the windows that regions are made of.
const LENGTHS: Range<usize> = 4 * GRAIN..8 * WINDOW_BYTES;

/// Segments that cover `region`, which on the whole is `content`.
pub(super) fn sift(region: &[u8], content: Content) -> Vec<Segment> {
    let (mut segments, mut done) = (Vec::new(), 0);
    for noise in find(region) {
        segments.push(beside_noise(&region[done..noise.start], content));
        segments.push(Segment::plain(noise.len(), Content::Incompressible));
        done = noise.end;
    }
    segments.push(beside_noise(&region[done..], content));
    segments
}

/// It may have been only the noise that made a region look binary.
fn beside_noise(piece: &[u8], content: Content) -> Segment {
    let is_all_text = content == Content::Text || piece.chunks(WINDOW_BYTES).all(is_text);
    Segment::plain(piece.len(), if is_all_text { Content::Text } else { content })
}

fn find(region: &[u8]) -> Vec<Range<usize>> {
    let is_noisy = |grain: &[u8; GRAIN]| {
        CONTROLS.contains(&grain.iter().map(|&byte| u8::from(is_control(byte))).fold(0, u8::wrapping_add))
    };
    let grains: Vec<bool> = region.as_chunks().0.iter().map(is_noisy).collect();
    let (mut found, mut end) = (Vec::new(), 0);
    for alike in grains.chunk_by(bool::eq) {
        let run = end..end + GRAIN * alike.len();
        end = run.end;
        if alike[0] && LENGTHS.contains(&run.len()) {
            let controls = || run.clone().filter(|&at| is_control(region[at]));
            let bounds = controls().next().zip(controls().next_back()).map(|(first, last)| first..last + 1);
            found.extend(
                bounds.filter(|bounds| content_of(&region[bounds.clone()]) == Content::Incompressible),
            );
        }
    }
    found
}
