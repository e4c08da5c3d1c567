//! Threads that belong to one stream, and end with it.
//!
//! Nothing is shared between streams, so after a fork both parent and child can go on using the library.

use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex};
use std::thread::{Builder, JoinHandle};

pub(super) type Job = Box<dyn FnOnce() + Send>;

pub(super) struct Pool {
    /// The workers exit once this is dropped.
    sender: Option<Sender<Job>>,
    queue: Arc<Mutex<Receiver<Job>>>,
    workers: Vec<JoinHandle<()>>,
    process: u32,
}

/// The identifier of this process. Only Unix forks, and on some other systems asking for the identifier
/// panics.
fn process() -> u32 {
    if cfg!(unix) { std::process::id() } else { 0 }
}

impl Pool {
    pub(super) fn new() -> Self {
        let (sender, queue) = channel();
        Self {
            sender: Some(sender),
            queue: Arc::new(Mutex::new(queue)),
            workers: Vec::new(),
            process: process(),
        }
    }

    pub(super) fn workers(&self) -> usize {
        self.workers.len()
    }

    /// Whether this is the copy in a forked child, which has none of the threads.
    pub(super) fn is_orphaned(&self) -> bool {
        self.process != process()
    }

    /// Starts one more thread, and says whether the system allowed it.
    pub(super) fn grow(&mut self) -> bool {
        let queue = self.queue.clone();
        let next = move || queue.lock().ok()?.recv().ok();
        let worker = Builder::new()
            .name("quasicryth".to_owned())
            .spawn(|| std::iter::from_fn(next).for_each(|job| job()));
        worker.map(|worker| self.workers.push(worker)).is_ok()
    }

    /// Jobs start in order.
    pub(super) fn submit(&self, job: Job) {
        let sent = self.sender.as_ref().is_some_and(|sender| sender.send(job).is_ok());
        assert!(sent, "the pool holds both ends of its queue");
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        let (sender, workers) = (self.sender.take(), std::mem::take(&mut self.workers));
        if self.is_orphaned() {
            // A thread of the parent may have held a lock of the queue.
            return std::mem::forget((sender, workers));
        }
        drop(sender);
        workers.into_iter().for_each(|worker| drop(worker.join()));
    }
}
