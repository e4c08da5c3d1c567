//! The settings and the progress of one piece of work.

use super::names::Method;
use super::progress::Meter;
use crate::Dictionary;

/// The settings, progress reporting and scratch memory that a [`Codec`](crate::Codec) or a
/// [`Transform`](crate::Transform) is given with its data.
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

    /// The method for text: the level's, unless the caller named another. It means nothing when
    /// decompressing.
    pub fn method(&self) -> Method {
        self.method
    }

    /// Whether the caller named a [method](crate::Options::method), and so wants no other model to be used
    /// for the text.
    pub fn is_method_named(&self) -> bool {
        self.is_method_named
    }

    /// Whether the [widest SIMD instructions](crate::Options::simd) of the processor may be used.
    pub fn simd(&self) -> bool {
        self.simd
    }

    /// Reports that `done` out of `total` units of the work are done. Any units will do.
    ///
    /// If the encoder or decoder has been dropped, this call unwinds the thread, so that the work stops.
    pub fn progress(&self, done: usize, total: usize) {
        self.meter.reach(done, total);
    }

    /// Calls `work` with a value that is kept from one block to the next, for tables and buffers that are slow to make.
    ///
    /// Each thread keeps at most one value of each type. The value starts as `T::default()`, and may have
    /// been reset to that at any later call. The bytes that a codec writes must not depend on what the value
    /// holds.
    pub fn with_scratch<T: Default + Send + Sync + 'static, R>(&self, work: impl FnOnce(&mut T) -> R) -> R {
        qc_ac::memory::with_kept(work)
    }

    /// A task for the next part of this one, which is `share` / `total` of the whole.
    pub(crate) fn piece(&self, share: usize, total: usize) -> Self {
        Self { meter: self.meter.piece(share, total), ..*self }
    }

    /// Runs `work` as up to one part in `parts` of the rest of this task. Only the progress that it reports
    /// counts as done.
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
