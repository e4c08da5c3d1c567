//! When a stream's coded size shows that it is not what its codec expects, and what is tried on it then.
//!
//! Neither sign shows in a sample: one needs the far repeats, and the other the long run of a model that never settles.

use std::ops::Range;

use qc_transform::entropy_bytes;

use super::sample::Sample;
use crate::method::{Content, Method, Stream};
use crate::plan::Fallback;

/// On a shorter stream there is too little to gain, unless it is what is left of a long block, and so tiny once coded
/// that parameters are most of it.
const MIN_BYTES: usize = 4 << 10;
const TINY_BYTES: usize = 48;

/// A stream that shrinks below this fraction is copies with edits. Copies of bytes say that in the fewest steps.
const COPIES_FRACTION: usize = 64;

/// A model that stays above this percentage of the entropy of the bytes has found no context that matters. Static
/// tables then do better, since they do not follow chance.
const RANDOM_PERCENT: u64 = 90;

/// Where that entropy is this percentage of the bytes themselves, any gain is from copies.
const NOISE_PERCENT: u64 = 98;

/// The fallbacks of `stream`, which `method` is to model as `content`.
pub(super) fn list(
    stream: &Stream<'_>,
    sample: &Sample,
    method: Method,
    content: Content,
    block_len: usize,
) -> Vec<Fallback> {
    let is_modelled = matches!(stream.content(), Content::Text | Content::Binary);
    if !is_modelled || sample.is_within_trial {
        return Vec::new();
    }
    let phrase =
        |levels, content: Content, sizes| Fallback { codec: Method::Phrase.id(), content, levels, sizes };
    let copies = |levels| phrase(levels, Content::Binary, 0..stream.len() / COPIES_FRACTION);
    let content = if matches!(content, Content::Rows | Content::Keys) { Content::Text } else { content };
    match (method, stream.len()) {
        (_, ..MIN_BYTES) if block_len < MIN_BYTES * COPIES_FRACTION => Vec::new(),
        (Method::Mix | Method::Phrase, ..MIN_BYTES) => {
            vec![Fallback { codec: Method::Ppm.id(), content, levels: &[1], sizes: 0..TINY_BYTES }]
        }
        (Method::Mix, len) => {
            vec![copies(&[1, 3]), phrase(&[1], content, random_sizes(sample.of(stream, content).data(), len))]
        }
        (Method::Phrase, _) if content == Content::Text => vec![copies(&[1])],
        _ => Vec::new(),
    }
}

/// The coded sizes at which a stream of `len` bytes is random but for its repeats.
fn random_sizes(sample: &[u8], len: usize) -> Range<usize> {
    let entropy = entropy_bytes(sample) as u64 * len as u64 / sample.len() as u64;
    let is_noise = 100 * entropy >= NOISE_PERCENT * len as u64;
    (if is_noise { 0 } else { (entropy * RANDOM_PERCENT / 100) as usize })..usize::MAX
}
