//! The one sample of a stream on which all its trials run.

use std::cell::OnceCell;

use crate::method::{Content, Stream};

/// A stream shorter than this is its own sample, so its trials are exact and their result is kept.
pub(super) const SHORT_BYTES: usize = 48 << 10;

/// A longer one gives this fraction of itself, within these bounds.
const FRACTION: usize = 32;
const MAX_BYTES: usize = 192 << 10;

/// A close trial of a transform is run again on this fraction, up to this many bytes.
const LARGE_FRACTION: usize = 5;
const MAX_LARGE_BYTES: usize = 2 << 20;

/// The sample comes from this many places, in case the stream changes along its length. With more, each piece
/// would end before a model that predicts from the row above has shown what it can do.
const PIECES: usize = 2;

/// Pieces start and end at multiples of this and of the width of any records, which keeps such data in step.
const ALIGNMENT: usize = 3 << 8;

/// The sample is taken when a trial first needs it.
#[derive(Default)]
pub(super) struct Sample {
    bytes: OnceCell<Vec<u8>>,
    /// Whether the stream is itself a sample or part of one, and so is not sampled again.
    pub(super) is_within_trial: bool,
}

impl Sample {
    pub(super) fn within_trial(is_within_trial: bool) -> Self {
        Self { is_within_trial, ..Self::default() }
    }

    pub(super) fn is_whole(&self, stream: &Stream<'_>) -> bool {
        self.is_within_trial || stream.len() < SHORT_BYTES
    }

    /// The sample of `stream`, to be modelled as `content`.
    pub(super) fn of<'a>(&'a self, stream: &'a Stream<'_>, content: Content) -> Stream<'a> {
        Stream::new(
            if self.is_whole(stream) {
                stream.data()
            } else {
                self.bytes.get_or_init(|| take(stream, len_of(stream.len())))
            },
            content,
        )
    }
}

/// About the length of the sample of a stream of `len` bytes.
pub(super) fn len_of(len: usize) -> usize {
    (len / FRACTION).clamp(SHORT_BYTES, MAX_BYTES).min(len)
}

/// A larger sample of a stream that is not its own.
pub(super) fn large(stream: &Stream<'_>) -> Stream<'static> {
    Stream::new(
        take(stream, (stream.len() / LARGE_FRACTION).clamp(SHORT_BYTES, MAX_LARGE_BYTES)),
        stream.content,
    )
}

fn take(stream: &Stream<'_>, len: usize) -> Vec<u8> {
    let width = stream.survey().record_width().filter(|&width| !ALIGNMENT.is_multiple_of(width));
    let (data, alignment) = (stream.data(), ALIGNMENT * width.unwrap_or(1));
    let aligned = |offset: usize| offset - offset % alignment;
    let piece_len = aligned(len / PIECES);
    let share = data.len() / PIECES;
    let piece = |number: usize| &data[aligned(number * share + (share - piece_len) / 2)..][..piece_len];
    (0..PIECES).map(piece).collect::<Vec<&[u8]>>().concat()
}
