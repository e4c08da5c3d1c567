//! Running the library without the GIL, so that a signal can stop it and a panic cannot escape.
//!
//! Python runs signal handlers only on its main thread, and the library blocks its caller while other threads
//! code blocks. So long work runs on a helper thread, while the calling thread runs signal handlers and makes
//! any calls into Python that the helper asks for.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use pyo3::prelude::*;
use quasicryth::{Options, Spare};

use crate::error::from_panic;

/// Any level codes this much in a fraction of a second, so such work gets no helper thread.
pub(crate) const BRIEF_BYTES: usize = 64 << 10;

const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

type Callback = Box<dyn FnOnce(Python<'_>) -> PyResult<()> + Send>;

/// Runs the calls of one stream, and cancels them when a signal handler or a callback raises.
#[derive(Clone, Default)]
pub(crate) struct Supervisor(Arc<Shared>);

#[derive(Default)]
struct Shared {
    is_cancelled: AtomicBool,
    /// The channel to the calling thread. It exists only while a helper thread is running.
    callbacks: Mutex<Option<Sender<Callback>>>,
}

impl Supervisor {
    /// Returns `options` with a progress callback that stops the work once it has been cancelled.
    pub(crate) fn watch(&self, options: &Options) -> Options {
        let supervisor = self.clone();
        options.clone().progress(move |_| supervisor.stop_if_cancelled())
    }

    fn stop_if_cancelled(&self) {
        if self.0.is_cancelled.load(Ordering::Relaxed) {
            stop();
        }
    }

    /// Allows new work. The state of the cancelled work must have been dropped first.
    pub(crate) fn reset(&self) {
        self.0.is_cancelled.store(false, Ordering::Relaxed);
    }

    /// Runs `work` on a helper thread.
    ///
    /// It fails if the work panics, or if a signal handler or a callback raises. The work may then have
    /// stopped anywhere, so the caller must drop whatever it was changing.
    pub(crate) fn run<T: Send>(&self, py: Python<'_>, work: impl FnOnce() -> T + Send) -> PyResult<T> {
        let (sender, callbacks) = channel();
        *self.callbacks() = Some(sender);
        // A new thread has no scratch buffers, so this thread lends its own to the helper and gets them back
        // afterwards. Dropping a `Spare` gives its buffers to the current thread.
        let spare = Spare::of_thread();
        thread::scope(|scope| {
            let helper = thread::Builder::new().name("quasicryth".to_owned()).spawn_scoped(scope, || {
                drop(spare);
                let outcome = catch_unwind(AssertUnwindSafe(work));
                *self.callbacks() = None;
                (outcome, Spare::of_thread())
            })?;
            let served = serve(py, callbacks);
            if served.is_err() {
                self.0.is_cancelled.store(true, Ordering::Relaxed);
            }
            let outcome = py.detach(|| helper.join()).and_then(|(outcome, _spare)| outcome);
            served.and_then(|()| outcome.map_err(from_panic))
        })
    }

    /// Runs `work`, which codes `bytes` bytes and must not call [`ask`](Self::ask). It gets a helper thread
    /// only if it may take long.
    pub(crate) fn run_sized<T: Send>(
        &self,
        py: Python<'_>,
        bytes: usize,
        work: impl FnOnce() -> T + Send,
    ) -> PyResult<T> {
        if bytes <= BRIEF_BYTES { run_here(py, work) } else { self.run(py, work) }
    }

    /// Runs `callback` on the calling thread, and waits for its result. Only work within [`run`](Self::run)
    /// may call this. If the callback raises, the work unwinds from here.
    pub(crate) fn ask<T: Send + 'static>(
        &self,
        callback: impl FnOnce(Python<'_>) -> PyResult<T> + Send + 'static,
    ) -> T {
        let (sender, answer) = channel();
        let callbacks = self.callbacks().clone().expect("only a helper has callbacks");
        // A callback that fails or is never run drops its sender, which ends the wait.
        drop(callbacks.send(Box::new(move |py| callback(py).map(|value| drop(sender.send(value))))));
        answer.recv().unwrap_or_else(|_| stop())
    }

    fn callbacks(&self) -> MutexGuard<'_, Option<Sender<Callback>>> {
        self.0.callbacks.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Runs `work` on this thread without the GIL. Signal handlers wait until it ends, and it fails only if the
/// work panics.
pub(crate) fn run_here<T: Send>(py: Python<'_>, work: impl FnOnce() -> T + Send) -> PyResult<T> {
    py.detach(|| catch_unwind(AssertUnwindSafe(work))).map_err(from_panic)
}

/// Runs callbacks and signal handlers until the helper is done or one of them raises.
fn serve(py: Python<'_>, mut callbacks: Receiver<Callback>) -> PyResult<()> {
    loop {
        // `Receiver` is not `Sync`, so `detach` can take only a mutable reference to it.
        let callbacks = &mut callbacks;
        match py.detach(move || callbacks.recv_timeout(SIGNAL_INTERVAL)) {
            Ok(callback) => callback(py)?,
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return Ok(()),
        }
        py.check_signals()?;
    }
}

/// Unwinds without a message, as the library's own cancellation does.
fn stop() -> ! {
    resume_unwind(Box::new(()))
}

/// Panics in work of this size. It is for the tests, since no input is known to cause a panic.
#[pyfunction]
pub(crate) fn provoke_panic(py: Python<'_>, size: usize) -> PyResult<()> {
    Supervisor::default().run_sized(py, size, || panic!("provoked"))
}
