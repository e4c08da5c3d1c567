//! Running jobs on several threads and taking their results in order, within a memory budget.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::mpsc::{Receiver, sync_channel};

use rayon_core::{ThreadPool, ThreadPoolBuilder};

use super::machine;
use crate::Options;

enum Outcome<T> {
    Ready(T),
    Running(Receiver<std::thread::Result<T>>),
}

pub(crate) struct Pipeline<T> {
    threads: usize,
    memory_limit: u64,
    /// Whether the caller left the number of threads to us.
    is_automatic: bool,
    /// Made when first needed, so that small inputs start no threads.
    pool: Option<ThreadPool>,
    /// Each job with the memory it may take.
    jobs: VecDeque<(Outcome<T>, u64)>,
}

impl<T: Send + 'static> Pipeline<T> {
    pub(crate) fn new(options: &Options) -> Self {
        Self {
            threads: options.thread_count(),
            memory_limit: options.memory_limit,
            is_automatic: options.threads == 0,
            pool: None,
            jobs: VecDeque::new(),
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.jobs.is_empty()
    }

    /// Whether a job that takes `memory` can be added before a result is taken.
    pub(crate) fn has_room(&self, memory: u64) -> bool {
        // One job more than there are threads, so that none idles while the oldest finishes.
        let capacity = if self.threads == 1 { 1 } else { self.threads + 1 };
        let in_use: u64 = self.jobs.iter().fold(0, |sum: u64, (_, memory)| sum.saturating_add(*memory));
        self.is_empty() || (self.jobs.len() < capacity && in_use.saturating_add(memory) <= self.memory_limit)
    }

    /// Runs `job` on this thread.
    pub(crate) fn run(&mut self, memory: u64, job: impl FnOnce() -> T) {
        self.jobs.push_back((Outcome::Ready(job()), memory));
    }

    /// Runs `job` on another thread, if there can be one.
    pub(crate) fn spawn(&mut self, memory: u64, job: impl FnOnce() -> T + Send + 'static) {
        if self.pool.is_none() && self.threads > 1 {
            if self.is_automatic {
                self.memory_limit = self.memory_limit.min(machine::memory_budget());
            }
            self.pool = ThreadPoolBuilder::new().num_threads(self.threads).build().ok();
            self.threads = self.pool.as_ref().map_or(1, ThreadPool::current_num_threads);
        }
        let Some(pool) = &self.pool else { return self.run(memory, job) };
        let (sender, receiver) = sync_channel(1);
        // Nobody is listening if the stream was dropped.
        pool.spawn_fifo(move || drop(sender.send(catch_unwind(AssertUnwindSafe(job)))));
        self.jobs.push_back((Outcome::Running(receiver), memory));
    }

    /// Waits for the oldest job's result. A job's panic goes on in this thread.
    pub(crate) fn take(&mut self) -> Option<T> {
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
