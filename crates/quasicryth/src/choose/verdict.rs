//! Whether a transform pays on a stream, judged from a sample.
//!
//! A sample is unfair to a transform that describes a structure and then learns it: those costs are paid once,
//! however long the stream. Its metadata is the measure of them.

/// What is paid once is at most this many times the metadata.
const SETUP_PER_METADATA: usize = 4;

/// A sample lacks the far repeats that a codec would find in the whole. So only a split that shrinks it to less than
/// the first percentage is a sure gain, and one that would not reach the second even without its setup is no gain.
const SURE_PERCENT: usize = 92;
const WORTHWHILE_PERCENT: usize = 97;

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
        } else if self.is_worthwhile(SETUP_PER_METADATA) {
            Verdict::TryBoth
        } else {
            Verdict::Leave
        }
    }

    /// For a sample so large that nothing more is tried. Its share of the setup is then a real cost.
    pub(super) fn final_verdict(self) -> Verdict {
        if self.is_worthwhile(SETUP_PER_METADATA - 1) { Verdict::Split } else { Verdict::Leave }
    }

    fn is_worthwhile(self, forgiven_per_metadata: usize) -> bool {
        100 * self.with.saturating_sub(forgiven_per_metadata * self.metadata)
            < WORTHWHILE_PERCENT * self.without
    }
}
