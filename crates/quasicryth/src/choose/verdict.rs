//! Whether a transform pays on a stream, judged from a sample.
//!
//! A sample is unfair to a transform that describes a structure and then learns it: those costs are paid once,
//! however long the stream. Its metadata is the measure of them.

/// What is paid once is at most this many times the metadata.
const SETUP_PER_METADATA: usize = 4;

/// A sample lacks the far repeats that a codec would find in the whole, so only a smaller percentage is a sure gain.
const SURE_PERCENT: usize = 92;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Verdict {
    Leave,
    Split,
    /// It is too close to tell.
    TryBoth,
}

/// The coded sizes of a sample with the transform and without, and of the metadata within the first.
#[derive(Clone, Copy)]
pub(super) struct Trial {
    pub(super) with: usize,
    pub(super) without: usize,
    pub(super) metadata: usize,
}

impl Trial {
    pub(super) fn verdict(self) -> Verdict {
        if 100 * self.with < SURE_PERCENT * self.without {
            Verdict::Split
        } else if self.with > self.without + SETUP_PER_METADATA * self.metadata {
            Verdict::Leave
        } else {
            Verdict::TryBoth
        }
    }

    /// For a sample so large that nothing more is tried.
    pub(super) fn final_verdict(self) -> Verdict {
        if self.with < self.without + self.metadata { Verdict::Split } else { Verdict::Leave }
    }
}
