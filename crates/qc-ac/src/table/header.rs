//! Codes the frequency tables. Each quantised count is coded in unary, and the context of each unary bit is
//! its distance from a predicted count, so a good prediction costs few bits.

use super::log_counts::{Entry, LogCount, MAX_LOG_COUNT};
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
    #[inline(always)]
    fn code(&mut self, model: &mut BitModel, bit: bool) -> bool {
        model.encode(self, bit);
        bit
    }
}

impl BitCoder for RangeDecoder<'_> {
    #[inline(always)]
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

    #[inline(always)]
    fn code_unary(&mut self, kind: Kind, predicted: i32, actual: LogCount) -> LogCount {
        let models = &mut self.unary_models[kind as usize];
        for step in 0..MAX_LOG_COUNT {
            let distance = (i32::from(step) - predicted).clamp(-MAX_DISTANCE, MAX_DISTANCE) + MAX_DISTANCE;
            if !self.coder.code(
                &mut models[usize::from(step).min(UNARY_POSITIONS - 1)][distance as usize],
                actual > step,
            ) {
                return step;
            }
        }
        MAX_LOG_COUNT
    }

    /// Codes a family's shared table of this many `values`, and leaves it in `table`. Each count is predicted
    /// by the mean of the previous two. An encoder gets the counts from `actual`, which a decoder ignores.
    pub(super) fn shared(
        &mut self,
        values: usize,
        actual: impl Fn(usize) -> LogCount,
        table: &mut Vec<Entry>,
    ) {
        table.clear();
        let mut before = [0; 2];
        for value in 0..values {
            let log_count = self.code_unary(Kind::Shared, (before[0] + before[1] + 1) / 2, actual(value));
            before = [before[1], i32::from(log_count)];
            if log_count > 0 {
                table.push(Entry::new(value as u16, log_count));
            }
        }
    }

    /// Codes whether a context has its own table, conditioned on whether the previous context had one.
    #[inline(always)]
    pub(super) fn has_own(&mut self, before: bool, actual: bool) -> bool {
        self.coder.code(&mut self.has_own[usize::from(before)], actual)
    }

    /// Codes a context's own table, and leaves it in `table`. Each count is predicted by the shared table's
    /// count minus `offset`, which is coded first.
    pub(super) fn own(
        &mut self,
        shared: &[Entry],
        offset: LogCount,
        actual: impl Fn(usize) -> LogCount,
        table: &mut Vec<Entry>,
    ) {
        table.clear();
        let offset = self.code_unary(Kind::Offset, MAX_DISTANCE, offset);
        for &Entry { value, log_count, .. } in shared.iter().filter(|entry| entry.log_count > 0) {
            let own =
                self.code_unary(Kind::Own, i32::from(log_count) - i32::from(offset), actual(value.into()));
            if own > 0 {
                table.push(Entry::new(value, own));
            }
        }
    }
}
