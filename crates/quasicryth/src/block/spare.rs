//! The scratch that a thread keeps for its next block, so that a single call is as quick as one of a series.

use std::cell::Cell;

use qc_ac::memory::Scratch;

use crate::Options;

/// What a scratch keeps of its buffers. Longer blocks take long enough to repay their own.
const MAX_BYTES: usize = 16 << 20;

thread_local!(static SPARE: Cell<Option<Scratch>> = const { Cell::new(None) });

/// The thread's scratch, which goes back to whichever thread drops it.
#[doc(hidden)]
#[derive(Debug)]
pub struct Spare(Scratch);

impl Spare {
    /// A caller that starts a thread for each call hands it over with this, and back again.
    pub fn of_thread() -> Self {
        Self(SPARE.try_with(Cell::take).ok().flatten().unwrap_or(Scratch::new(0)))
    }

    /// Under a memory limit it keeps no buffers, since no forecast counts them.
    pub(super) fn take(options: &Options) -> Self {
        let mut spare = Self::of_thread();
        spare.0.keep_up_to(if options.memory_limit == u64::MAX { MAX_BYTES } else { 0 });
        spare
    }

    pub(super) fn lend<T>(&mut self, work: impl FnOnce() -> T) -> T {
        self.0.lend(work)
    }
}

impl Drop for Spare {
    fn drop(&mut self) {
        let _ = SPARE.try_with(|spare| spare.set(Some(std::mem::replace(&mut self.0, Scratch::new(0)))));
    }
}
