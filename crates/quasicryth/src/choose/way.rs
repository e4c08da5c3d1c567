//! The candidates of a race: a way to code a stream, and the condition on which it is tried.

use std::ops::Range;

use crate::method::Content;

/// A *ratio* is a coded size as a fraction of the stream's length, multiplied by this.
pub(super) const RATIO_SCALE: usize = 1 << 10;

/// A transform's *turn* is its index in the registry. A stream is offered to the transforms from turn `end`
/// on, so no transform meets its own output. The turns within the range have already been offered this same
/// stream.
pub(super) type Turns = Range<usize>;

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Way {
    /// Through a codec, which models the stream as `content` with the effort of `level`.
    Code { codec: u32, content: Content, level: u8 },
    /// Through the transform that has this turn.
    Split(usize),
    /// Without the transform in question: the stream is planned again from these turns on.
    Without(Turns),
    /// An array as plain bytes, ignoring its shape.
    Bytes,
}

/// When a candidate is run, given the results of those before it. If none of those gave a result, it is run
/// whatever its condition.
#[derive(Clone)]
pub(super) enum Condition {
    Always,
    /// If the best ratio so far is above this. Such candidates run after all others.
    Reserve(usize),
    /// If the best ratio so far is in this range.
    IfBestIs(Range<usize>),
    /// If the codec just before it came near the best.
    IfPreviousIsNear,
    /// If the codec just before it came near the best, or else if the best is not a split that leaves a codec
    /// little to gain.
    UnlessExplained,
}

impl Condition {
    /// Only if no other candidate has given a result.
    pub(super) const LAST_RESORT: Self = Self::Reserve(usize::MAX);

    pub(super) fn is_reserve(&self) -> bool {
        matches!(self, Self::Reserve(_))
    }
}

#[derive(Clone)]
pub(super) struct Candidate {
    pub(super) way: Way,
    pub(super) condition: Condition,
    /// To win on a sample, it must come below this percentage of the others' sizes. `None` if it can be
    /// judged only on the whole stream.
    pub(super) sample_percent: Option<usize>,
}

impl Candidate {
    pub(super) fn new(way: Way) -> Self {
        Self { way, condition: Condition::Always, sample_percent: None }
    }

    pub(super) fn sampled(self, percent: usize) -> Self {
        Self { sample_percent: Some(percent), ..self }
    }

    pub(super) fn when(self, condition: Condition) -> Self {
        Self { condition, ..self }
    }
}
