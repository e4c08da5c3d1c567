//! A way to code a stream, and its terms in a race.

use std::ops::Range;

use crate::method::Content;

/// Sizes in an [`Entry`] are in this many parts of the stream's length.
pub(super) const PARTS: usize = 1 << 10;

/// Transforms are offered in their order from number `end`, so none meets its own output. Those in the range have been
/// offered this stream already.
pub(super) type Turns = Range<usize>;

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Way {
    /// Through a codec, which models the stream as `content` with the effort of `level`.
    Code { codec: u32, content: Content, level: u8 },
    /// Through the transform that has this turn.
    Split(usize),
    /// Whatever the later turns choose.
    Pass(Turns),
    /// An array as if it had no shape.
    Bytes,
}

/// When a candidate is run, given the results of those before it. One is always run if none has given a result.
#[derive(Clone)]
pub(super) enum Entry {
    Always,
    /// If the best size is above this many [`PARTS`]. It runs after all other entries.
    Reserve(usize),
    /// If the best size is this many [`PARTS`].
    IfBestIs(Range<usize>),
    /// If the codec just before it came near the best.
    IfPreviousIsNear,
    /// In that case too, or unless the best is a split that has left a codec little to gain.
    UnlessExplained,
}

impl Entry {
    /// Only if no other candidate has given a result.
    pub(super) const RESERVE: Self = Self::Reserve(usize::MAX);

    pub(super) fn is_reserve(&self) -> bool {
        matches!(self, Self::Reserve(_))
    }
}

#[derive(Clone)]
pub(super) struct Candidate {
    pub(super) way: Way,
    pub(super) entry: Entry,
    /// It wins a sample if it is below this percentage of the others' sizes. `None` if only the whole can tell.
    pub(super) sample_percent: Option<usize>,
}

impl Candidate {
    pub(super) fn new(way: Way) -> Self {
        Self { way, entry: Entry::Always, sample_percent: None }
    }

    pub(super) fn sampled(self, percent: usize) -> Self {
        Self { sample_percent: Some(percent), ..self }
    }

    pub(super) fn entering(self, entry: Entry) -> Self {
        Self { entry, ..self }
    }
}
