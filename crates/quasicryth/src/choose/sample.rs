//! The samples of a stream on which its candidates are priced.

use crate::method::Stream;

/// A shorter sample would tell too little.
pub(super) const SHORT_BYTES: usize = 48 << 10;

/// Up to these lengths a sample would cost more than it saves: among codecs, and against a split, whose rivals seldom run.
pub(super) const UNSAMPLED_BYTES: usize = 2 * SHORT_BYTES;
pub(super) const UNSAMPLED_SPLIT_BYTES: usize = 256 << 10;

/// The first sample is this fraction of a stream, up to this many bytes.
const SMALL_FRACTION: usize = 32;
const MAX_SMALL_BYTES: usize = 192 << 10;

/// The same for the second, which a close result gets.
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
