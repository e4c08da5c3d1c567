//! The settings and the progress of one piece of work.

use super::names::Method;
use super::progress::Meter;
use crate::Dictionary;

/// What a [`Codec`](crate::Codec) or a [`Transform`](crate::Transform) is told beside its data.
#[derive(Debug)]
pub struct Task<'options> {
    pub(crate) level: u8,
    pub(crate) method: Method,
    pub(crate) is_method_named: bool,
    pub(crate) seeks_far_repeats: bool,
    pub(crate) simd: bool,
    pub(crate) dictionary: Option<&'options Dictionary>,
    pub(crate) meter: Meter<'options>,
}

impl Task<'_> {
    /// The [level](crate::Options::level) to compress at. It means nothing when decompressing.
    pub fn level(&self) -> u8 {
        self.level
    }

    /// The codec that text goes to: the level's, unless the caller named another. It too means nothing when
    /// decompressing.
    pub fn method(&self) -> Method {
        self.method
    }

    /// Whether the caller named that codec, and so wants no other model of the text.
    pub fn is_method_named(&self) -> bool {
        self.is_method_named
    }

    /// Whether the [widest SIMD instructions](crate::Options::simd) of the processor may be used.
    pub fn simd(&self) -> bool {
        self.simd
    }

    /// Reports that `done` in `total` of the work is done, in any units.
    ///
    /// If the stream has been dropped, this unwinds the thread, so that the work stops.
    pub fn progress(&self, done: usize, total: usize) {
        self.meter.reach(done, total);
    }

    /// Calls `work` with a value that is kept from one block to the next, for tables and buffers that are slow to make.
    ///
    /// Each thread has at most one of each type. It is `T::default()` at first, and may be again at any later call. What it
    /// holds must not change the bytes that are written.
    pub fn with_scratch<T: Default + Send + Sync + 'static, R>(&self, work: impl FnOnce(&mut T) -> R) -> R {
        qc_ac::memory::with_kept(work)
    }

    /// The next piece of this task, which is `share` in `total` of it.
    pub(crate) fn piece(&self, share: usize, total: usize) -> Self {
        Self { meter: self.meter.piece(share, total), ..*self }
    }

    /// Does `work` as up to one in `parts` of what is left of this task. Only what it reports counts as done.
    pub(crate) fn during<T>(&self, parts: u64, work: impl FnOnce(&Self) -> T) -> T {
        let task = Self { meter: self.meter.lend(parts), ..*self };
        let result = work(&task);
        self.meter.settle(&task.meter);
        result
    }

    /// All that is left of this task.
    pub(crate) fn rest(&self) -> Self {
        self.piece(1, 1)
    }

    /// The same task for work that does not count as progress, such as a trial.
    pub(crate) fn unmetered(&self) -> Self {
        self.piece(0, 1)
    }
}
