//! Running jobs on several threads and taking their results in order, within a memory budget.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::mpsc::{Receiver, sync_channel};
use std::{fmt, io};

use super::machine;
use super::pool::Pool;
use crate::method::Cancellation;
use crate::{Error, Options};

enum Outcome<T> {
    Ready(Result<T, Error>),
    Running(Receiver<std::thread::Result<Result<T, Error>>>),
}

/// A queue of jobs whose results are taken in order. Dropping it cancels the jobs, and waits for their
/// threads to end.
#[doc(hidden)]
pub struct Pipeline<T> {
    /// The options that jobs are given. A job notices a cancellation when it reports progress through them.
    options: Options,
    cancellation: Cancellation,
    threads: usize,
    memory_limit: u64,
    /// Made when first needed, so that small inputs start no threads.
    pool: Option<Pool>,
    /// Each job with the memory it may take.
    jobs: VecDeque<(Outcome<T>, u64)>,
}

impl<T: Send + 'static> Pipeline<T> {
    pub fn new(options: &Options) -> Self {
        let (mut options, cancellation) = (options.clone(), Cancellation::default());
        options.progress.stop_on(&cancellation);
        Self {
            threads: options.threads,
            memory_limit: options.memory_limit,
            options,
            cancellation,
            pool: None,
            jobs: VecDeque::new(),
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.jobs.len()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.jobs.is_empty()
    }

    /// Whether a job that takes `memory` can be added before a result is taken.
    pub(crate) fn has_room(&self, memory: u64) -> bool {
        // One job more than there are threads, so that none idles while the oldest finishes.
        let capacity = if self.threads <= 1 || self.pool.is_none() { 1 } else { self.threads + 1 };
        let in_use: u64 = self.jobs.iter().fold(0, |sum: u64, (_, memory)| sum.saturating_add(*memory));
        self.is_empty() || (self.jobs.len() < capacity && in_use.saturating_add(memory) <= self.memory_limit)
    }

    /// Runs `job` on this thread.
    pub(crate) fn run(&mut self, memory: u64, job: impl FnOnce(&Options) -> Result<T, Error>) {
        self.jobs.push_back((Outcome::Ready(job(&self.options)), memory));
    }

    /// Runs `job` on another thread, if there can be one.
    pub fn spawn(&mut self, memory: u64, job: impl FnOnce(&Options) -> Result<T, Error> + Send + 'static) {
        self.add_worker();
        let Some(pool) = self.pool.as_ref().filter(|pool| pool.workers() > 0) else {
            return self.run(memory, job);
        };
        let ((sender, receiver), options) = (sync_channel(1), self.options.clone());
        let work = move || {
            options.progress.report(0);
            job(&options)
        };
        // Sending fails if the pipeline has been dropped, and the result is then not needed.
        pool.submit(Box::new(move || drop(sender.send(catch_unwind(AssertUnwindSafe(work))))));
        self.jobs.push_back((Outcome::Running(receiver), memory));
    }

    /// Starts a thread for one more job, unless there are enough.
    fn add_worker(&mut self) {
        if self.pool.as_ref().is_none_or(Pool::is_orphaned) {
            self.disown_jobs();
            (self.pool, self.threads) = (Some(Pool::new()), self.options.thread_count());
            if self.options.threads == 0 {
                self.memory_limit = self.memory_limit.min(machine::memory_budget());
            }
        }
        if let Some(pool) = self.pool.as_mut().filter(|_| self.threads > 1)
            && pool.workers() < self.threads.min(self.jobs.len() + 1)
            && !pool.grow()
        {
            self.threads = pool.workers();
        }
    }

    /// Waits for the oldest job's result. If the job panicked, the panic resumes in this thread.
    pub fn take(&mut self) -> Option<Result<T, Error>> {
        self.disown_jobs();
        match self.jobs.pop_front()?.0 {
            Outcome::Ready(result) => Some(result),
            Outcome::Running(receiver) => Some(
                receiver
                    .recv()
                    .expect("every job sends its result")
                    .unwrap_or_else(|panic| resume_unwind(panic)),
            ),
        }
    }
}

impl<T> Pipeline<T> {
    /// In a forked child, fails the jobs that were running on the parent's threads. The child lacks those
    /// threads, so waiting for the jobs would never end.
    fn disown_jobs(&mut self) {
        if self.pool.take_if(|pool| pool.is_orphaned()).is_some() {
            for (outcome, _) in
                self.jobs.iter_mut().filter(|(outcome, _)| matches!(outcome, Outcome::Running(_)))
            {
                let error =
                    io::Error::other("the process forked while a block of this stream was being coded");
                std::mem::forget(std::mem::replace(outcome, Outcome::Ready(Err(error.into()))));
            }
        }
    }
}

impl<T> fmt::Debug for Pipeline<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Pipeline").field("jobs", &self.jobs.len()).finish_non_exhaustive()
    }
}

impl<T> Drop for Pipeline<T> {
    fn drop(&mut self) {
        self.disown_jobs();
        self.cancellation.cancel();
    }
}
