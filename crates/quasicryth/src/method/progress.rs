//! Reporting input bytes to the caller as blocks are worked through.

use std::cell::Cell;
use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// Tells work on other threads that its result is no longer wanted.
#[derive(Clone, Default)]
pub(crate) struct Cancellation(Arc<AtomicBool>);

impl Cancellation {
    pub(crate) fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

#[derive(Clone, Default)]
pub(crate) struct Progress {
    report: Option<Arc<dyn Fn(u64) + Send + Sync>>,
    cancellation: Option<Cancellation>,
}

impl Progress {
    pub(crate) fn new(report: impl Fn(u64) + Send + Sync + 'static) -> Self {
        Self { report: Some(Arc::new(report)), cancellation: None }
    }

    pub(crate) fn stop_on(&mut self, cancellation: &Cancellation) {
        self.cancellation = Some(cancellation.clone());
    }

    /// Reports `bytes` more of input as done.
    ///
    /// If the work has been cancelled, this unwinds the thread without a panic message, so that no codec has
    /// to check for cancellation. Where panics abort, cancelled work runs to its end instead.
    pub(crate) fn report(&self, bytes: u64) {
        if cfg!(panic = "unwind")
            && self.cancellation.as_ref().is_some_and(|flag| flag.0.load(Ordering::Relaxed))
        {
            std::panic::resume_unwind(Box::new(()));
        }
        if let (Some(report), 1..) = (&self.report, bytes) {
            report(bytes);
        }
    }

    /// A meter for a piece of work that stands for `bytes` bytes of input.
    pub(crate) fn meter(&self, bytes: u64) -> Meter<'_> {
        Meter { progress: self, bytes, reported: Cell::new(0) }
    }
}

impl fmt::Debug for Progress {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(if self.report.is_some() { "Some(..)" } else { "None" })
    }
}

/// Turns a codec's own units of work into input bytes.
#[derive(Debug)]
pub(crate) struct Meter<'options> {
    progress: &'options Progress,
    bytes: u64,
    reported: Cell<u64>,
}

impl Meter<'_> {
    pub(crate) fn reach(&self, done: usize, of: usize) {
        let bytes = self.scale(done, of);
        self.progress.report(bytes.saturating_sub(self.reported.get()));
        self.reported.set(bytes.max(self.reported.get()));
    }

    /// A meter for the next part of this work, which is `share` / `of` of the whole.
    pub(crate) fn piece(&self, share: usize, of: usize) -> Self {
        let bytes = self.scale(share, of).min(self.bytes - self.reported.get());
        self.reported.set(self.reported.get() + bytes);
        self.progress.meter(bytes)
    }

    /// A meter for one part in `parts` of the remaining work. [`settle`](Self::settle) then counts only what
    /// that meter has reported.
    pub(crate) fn lend(&self, parts: u64) -> Self {
        self.progress.meter((self.bytes - self.reported.get()) / parts)
    }

    pub(crate) fn settle(&self, lent: &Self) {
        self.reported.set(self.reported.get() + lent.reported.get());
    }

    fn scale(&self, done: usize, of: usize) -> u64 {
        (u128::from(self.bytes) * done.min(of) as u128 / of.max(1) as u128) as u64
    }

    pub(crate) fn finish(&self) {
        self.reach(1, 1);
    }
}
