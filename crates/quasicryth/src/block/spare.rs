//! The scratch buffers that a thread keeps for its next block, so that separate calls need not allocate them
//! again.

use std::cell::Cell;

use qc_ac::memory::Scratch;

use crate::Options;

/// The most bytes of buffers that a scratch keeps. For longer blocks, allocation is a small part of the time.
const MAX_BYTES: usize = 16 << 20;

thread_local!(static SPARE: Cell<Option<Scratch>> = const { Cell::new(None) });

/// A scratch that has been taken from a thread. When dropped, it becomes the scratch of the thread that drops
/// it.
#[doc(hidden)]
#[derive(Debug)]
pub struct Spare(Scratch);

impl Spare {
    /// Takes this thread's scratch. A caller that starts a new thread for each call uses this to move the
    /// scratch to that thread and back.
    pub fn of_thread() -> Self {
        Self(SPARE.try_with(Cell::take).ok().flatten().unwrap_or(Scratch::new(0)))
    }

    /// Takes this thread's scratch for a block. Under a memory limit it keeps no buffers, since the forecast
    /// of memory does not count them.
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
