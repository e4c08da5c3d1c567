//! The samples of a stream on which its candidates are priced.

use crate::method::Stream;

/// A shorter sample would tell too little.
pub(super) const SHORT_BYTES: usize = 48 << 10;

/// Up to this length, a sample costs more than it saves in a race among codecs.
pub(super) const UNSAMPLED_BYTES: usize = 2 * SHORT_BYTES;
/// The same limit for a race with a split. It is higher because the split's rivals seldom have to run.
pub(super) const UNSAMPLED_SPLIT_BYTES: usize = 256 << 10;

/// The first sample is one part in this many of the stream, up to `MAX_SMALL_BYTES`.
const SMALL_FRACTION: usize = 32;
const MAX_SMALL_BYTES: usize = 192 << 10;

/// The second sample, which is taken if the first is close, is one part in this many, up to
/// `MAX_LARGE_BYTES`.
const LARGE_FRACTION: usize = 5;
const MAX_LARGE_BYTES: usize = 2 << 20;

/// A sample comes from several places, in case the stream changes along its length. With pieces much shorter than this, each
/// would end before a model that predicts from the row above has shown what it can do.
const PIECE_BYTES: usize = 128 << 10;
const MIN_PIECES: usize = 2;

/// Pieces start and end at multiples of this and of the width of any records, which keeps such data in step.
const ALIGNMENT: usize = 3 << 8;

pub(super) fn small_len(len: usize) -> usize {
    (len / SMALL_FRACTION).clamp(SHORT_BYTES, MAX_SMALL_BYTES).min(len)
}

pub(super) fn large_len(len: usize) -> usize {
    (len / LARGE_FRACTION).clamp(SHORT_BYTES, MAX_LARGE_BYTES).min(len)
}

/// About `len` bytes of `stream`.
pub(super) fn take<'data>(stream: &'data Stream<'_>, len: usize) -> Stream<'data> {
    if len == stream.len() {
        return Stream::offered(stream.data(), stream.content());
    }
    let width = stream.record_width().filter(|&width| !ALIGNMENT.is_multiple_of(width));
    let (data, alignment) = (stream.data(), ALIGNMENT * width.unwrap_or(1));
    let aligned = |offset: usize| offset - offset % alignment;
    let pieces = MIN_PIECES.max(len / PIECE_BYTES);
    let (piece_len, share) = (aligned(len / pieces), data.len() / pieces);
    let piece = |number: usize| &data[aligned(number * share + (share - piece_len) / 2)..][..piece_len];
    let mut sample =
        Stream::offered((0..pieces).map(piece).collect::<Vec<&[u8]>>().concat(), stream.content());
    sample.known_width = stream.record_width();
    sample
}
