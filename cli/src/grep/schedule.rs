//! Searching several files at once, and reporting on them in order.
//!
//! Files start in order, each once there are as many free threads as it can use. The file that is being
//! reported on has therefore always started, so later files can block on a full queue of events without
//! causing a deadlock.

use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::sync::{Condvar, Mutex, PoisonError};
use std::thread;

use super::searcher::{Event, Searcher};
use crate::walk::Found;

/// How many events of one file may be queued, and how many files may be queued for each thread.
const WAITING_EVENTS: usize = 16;
const WAITING_FILES: usize = 8;

struct Queue<I> {
    files: I,
    /// Sends the reporter each started file's channel of events. It is `None` once the files have run out.
    started: Option<SyncSender<Receiver<Event>>>,
}

struct Threads {
    total: usize,
    free: Mutex<usize>,
    freed: Condvar,
}

/// A number of threads that are reserved for one file until this is dropped.
struct Taken<'threads>(&'threads Threads, usize);

impl Threads {
    fn take(&self, wanted: usize) -> Taken<'_> {
        let (count, free) =
            (wanted.min(self.total), self.free.lock().unwrap_or_else(PoisonError::into_inner));
        *self.freed.wait_while(free, |free| *free < count).unwrap_or_else(PoisonError::into_inner) -= count;
        Taken(self, count)
    }
}

impl Drop for Taken<'_> {
    fn drop(&mut self) {
        *self.0.free.lock().unwrap_or_else(PoisonError::into_inner) += self.1;
        self.0.freed.notify_one();
    }
}

/// Hands `report` the events of all the `files`, with up to `threads` of them being searched at once.
pub(super) fn for_each(
    searcher: &Searcher<'_>,
    mut files: impl Iterator<Item = Found> + Send,
    threads: usize,
    mut report: impl FnMut(Event),
) {
    if threads > 1 && search_in_parallel(searcher, &mut files, threads, &mut report) {
        return;
    }
    for found in files {
        match found.map_err(Event::Unopened).and_then(|path| searcher.open(&path)) {
            Ok(opened) => searcher.search(opened, searcher.args.threads.unwrap_or(0), &mut |event| {
                report(event);
                true
            }),
            Err(event) => report(event),
        }
    }
}

/// Searches the `files` on worker threads. Returns `false`, with no file taken, if no thread could be started.
fn search_in_parallel(
    searcher: &Searcher<'_>,
    files: impl Iterator<Item = Found> + Send,
    threads: usize,
    report: impl FnMut(Event),
) -> bool {
    let (sender, started) = sync_channel(WAITING_FILES * threads);
    let queue = Mutex::new(Queue { files, started: Some(sender) });
    let threads = Threads { total: threads, free: Mutex::new(threads), freed: Condvar::new() };
    thread::scope(|scope| {
        let spawn = |_: &usize| {
            thread::Builder::new()
                .spawn_scoped(scope, || while search_next(searcher, &queue, &threads).is_some() {})
                .is_ok()
        };
        let has_workers = (0..threads.total).take_while(spawn).count() > 0;
        if has_workers {
            started.into_iter().flatten().for_each(report);
        }
        has_workers
    })
}

/// Takes the next file from the queue and searches it. Returns `None` once there is no more to do.
fn search_next(
    searcher: &Searcher<'_>,
    queue: &Mutex<Queue<impl Iterator<Item = Found>>>,
    threads: &Threads,
) -> Option<()> {
    let mut queue = queue.lock().unwrap_or_else(PoisonError::into_inner);
    let started = queue.started.take()?;
    let (found, (events, receiver)) = (queue.files.next()?, sync_channel(WAITING_EVENTS));
    started.send(receiver).ok()?;
    let opened = found.map_err(Event::Unopened).and_then(|path| searcher.open(&path));
    let taken = threads.take(opened.as_ref().map_or(0, |opened| opened.useful_threads));
    queue.started = Some(started);
    drop(queue);
    match opened {
        Ok(opened) => searcher.search(opened, taken.1, &mut |event| events.send(event).is_ok()),
        Err(event) => events.send(event).ok()?,
    }
    Some(())
}
