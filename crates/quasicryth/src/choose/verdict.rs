//! Whether a transform pays on a stream, judged from a sample.
//!
//! A sample is unfair to a transform that describes a structure and then learns it: those costs are paid once,
//! however long the stream. Its metadata is the measure of them.

/// What is paid once is at most this many times the metadata.
const SETUP_PER_METADATA: usize = 4;

/// A sample lacks the far repeats that a codec would find in the whole, so a split must bring it below this
/// percentage. If it gets there only without its setup, the gain is sure below the second.
const WORTHWHILE_PERCENT: usize = 97;
const SURE_PERCENT: usize = 86;

const OVERWHELMING_PERCENT: usize = 75;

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
        if self.is_below(WORTHWHILE_PERCENT, 0) || self.is_below(SURE_PERCENT, SETUP_PER_METADATA / 2) {
            Verdict::Split
        } else if self.is_below(WORTHWHILE_PERCENT, SETUP_PER_METADATA) {
            Verdict::TryBoth
        } else {
            Verdict::Leave
        }
    }

    /// Whether the split would still win if the codec alone gained much from the rest of the stream.
    pub(super) fn is_overwhelming(self) -> bool {
        self.is_below(OVERWHELMING_PERCENT, 0)
    }

    /// For a sample so large that nothing more is tried. Its share of the setup is then a real cost.
    pub(super) fn final_verdict(self) -> Verdict {
        if self.is_below(WORTHWHILE_PERCENT, SETUP_PER_METADATA - 1) {
            Verdict::Split
        } else {
            Verdict::Leave
        }
    }

    /// Whether the split is below `percent` of the other size, if this many times its metadata is `forgiven`.
    fn is_below(self, percent: usize, forgiven: usize) -> bool {
        100 * self.with.saturating_sub(forgiven * self.metadata) < percent * self.without
    }
}
