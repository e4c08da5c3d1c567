//! Codes the frequency tables. Each quantised count is coded in unary, and the context of each unary bit is
//! its distance from a predicted count, so a good prediction costs few bits.

use super::log_counts::{LogCount, MAX_LOG_COUNT};
use crate::bit_model::BitModel;
use crate::{RangeDecoder, RangeEncoder};

/// Distances from the prediction are clamped to this.
const MAX_DISTANCE: i32 = 12;

/// Unary positions 0 and 1 have their own models, and all later positions share the third.
const UNARY_POSITIONS: usize = 3;

/// Lets the encoder and the decoder share the header's code.
pub(super) trait BitCoder {
    /// Codes a decision and returns it. A decoder ignores `bit`.
    fn code(&mut self, model: &mut BitModel, bit: bool) -> bool;
}

impl BitCoder for RangeEncoder {
    fn code(&mut self, model: &mut BitModel, bit: bool) -> bool {
        model.encode(self, bit);
        bit
    }
}

impl BitCoder for RangeDecoder<'_> {
    fn code(&mut self, model: &mut BitModel, _bit: bool) -> bool {
        model.decode(self)
    }
}

#[derive(Clone, Copy)]
enum Kind {
    Shared,
    Own,
    Offset,
}

pub(super) struct Header<S> {
    pub(super) coder: S,
    unary_models: [[[BitModel; 2 * MAX_DISTANCE as usize + 1]; UNARY_POSITIONS]; 3],
    has_own: [BitModel; 2],
}

impl<S: BitCoder> Header<S> {
    pub(super) fn new(coder: S) -> Self {
        Self { coder, unary_models: Default::default(), has_own: Default::default() }
    }

    fn code_unary(&mut self, kind: Kind, predicted: i32, actual: LogCount) -> LogCount {
        let stops = |&step: &LogCount| {
            let distance = (i32::from(step) - predicted).clamp(-MAX_DISTANCE, MAX_DISTANCE) + MAX_DISTANCE;
            let model = &mut self.unary_models[kind as usize][usize::from(step).min(UNARY_POSITIONS - 1)]
                [distance as usize];
            !self.coder.code(model, actual > step)
        };
        (0..MAX_LOG_COUNT).find(stops).unwrap_or(MAX_LOG_COUNT)
    }

    /// Codes a family's shared table. Each entry is predicted by the mean of the previous two.
    pub(super) fn shared(&mut self, log_counts: &mut [LogCount]) {
        let mut before = [0; 2];
        for log_count in log_counts {
            *log_count = self.code_unary(Kind::Shared, (before[0] + before[1] + 1) / 2, *log_count);
            before = [before[1], i32::from(*log_count)];
        }
    }

    /// Codes whether a context has its own table, conditioned on whether the previous context had one.
    pub(super) fn has_own(&mut self, before: bool, actual: bool) -> bool {
        self.coder.code(&mut self.has_own[usize::from(before)], actual)
    }

    /// Codes a context's own table. Each entry is predicted by the shared entry minus `offset`, which is coded
    /// first.
    pub(super) fn own(&mut self, shared: &[LogCount], offset: LogCount, log_counts: &mut [LogCount]) {
        let offset = self.code_unary(Kind::Offset, MAX_DISTANCE, offset);
        for (log_count, &shared) in log_counts.iter_mut().zip(shared).filter(|(_, shared)| **shared > 0) {
            *log_count = self.code_unary(Kind::Own, i32::from(shared) - i32::from(offset), *log_count);
        }
    }
}
