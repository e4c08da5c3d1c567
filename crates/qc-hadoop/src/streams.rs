//! The table of open streams. Java holds only their handles, so a stale handle gives an error and never a
//! dangling pointer.

use std::collections::BTreeMap;
use std::io::{self, BufRead};
use std::sync::atomic::{AtomicI64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use quasicryth::Encoder;

use crate::channel::Channel;

pub(crate) enum Stream {
    Reading(Box<dyn BufRead + Send>),
    Writing(Box<Encoder<Channel>>),
    Finished,
}

static STREAMS: Mutex<BTreeMap<i64, Arc<Mutex<Stream>>>> = Mutex::new(BTreeMap::new());

fn streams() -> MutexGuard<'static, BTreeMap<i64, Arc<Mutex<Stream>>>> {
    STREAMS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Adds `stream` to the table, and returns its handle, which is never 0.
pub(crate) fn open(stream: Stream) -> i64 {
    static LATEST: AtomicI64 = AtomicI64::new(0);
    let handle = LATEST.fetch_add(1, Ordering::Relaxed) + 1;
    streams().insert(handle, Arc::new(Mutex::new(stream)));
    handle
}

/// Runs `work` on the stream with this handle. A stream that has panicked counts as closed.
pub(crate) fn with<T>(handle: i64, work: impl FnOnce(&mut Stream) -> io::Result<T>) -> io::Result<T> {
    let stream = streams().get(&handle).cloned().ok_or_else(closed)?;
    work(&mut *stream.lock().map_err(|_| closed())?)
}

pub(crate) fn close(handle: i64) {
    // The variable delays dropping the stream until the table is unlocked.
    let _stream = streams().remove(&handle);
}

pub(crate) fn closed() -> io::Error {
    io::Error::other("the stream is closed")
}
