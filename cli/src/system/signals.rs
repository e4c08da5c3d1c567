//! Signal handling, which needs no thread and no `/proc`. The handler ends the process itself, because in
//! process 1 of a container a signal has no default action.

#![allow(unsafe_code)]

use std::ffi::{CString, c_char, c_int};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::ptr;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicI32, AtomicPtr, AtomicU64};

use libc::{SIGABRT, SIGALRM, SIGHUP, SIGINT, SIGPIPE, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU, SIGXFSZ};

use super::OutOfMemory;

/// The signals that ask the process to stop. They can be deferred until an archive is finished.
const REQUESTS: [c_int; 3] = [SIGHUP, SIGINT, SIGTERM];
const FATAL: [c_int; 6] = [SIGQUIT, SIGXCPU, SIGABRT, SIGALRM, SIGUSR1, SIGUSR2];

/// `timeout` signals its child and then the whole group. Two signals this close are one request.
const SAME_REQUEST_MILLIS: u64 = 80;

/// A shell reports death by a signal as this plus its number.
const SIGNAL_STATUS: c_int = 128;

#[expect(clippy::disallowed_types, reason = "it is filled while there is only one thread")]
static OUT_OF_MEMORY: std::sync::OnceLock<OutOfMemory> = std::sync::OnceLock::new();
static IS_DEFERRING: AtomicBool = AtomicBool::new(false);
static DEFERRED: AtomicI32 = AtomicI32::new(0);
static DEFERRED_AT_MILLIS: AtomicU64 = AtomicU64::new(0);
static HAS_ALLOCATION_FAILED: AtomicBool = AtomicBool::new(false);

/// The path of the temporary file, if it has a name. The code that swaps the pointer out owns the string.
static TEMPORARY_PATH: AtomicPtr<c_char> = AtomicPtr::new(ptr::null_mut());

/// Installs the handler, except for signals that the parent set to be ignored, as `nohup` does.
pub(super) fn catch_signals(out_of_memory: OutOfMemory) {
    OUT_OF_MEMORY.get_or_init(|| out_of_memory);
    for signal in REQUESTS.into_iter().chain(FATAL) {
        // SAFETY: zeros are a valid `sigaction`, the pointers are to locals, and `handle` is async-signal-safe.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            if libc::sigaction(signal, ptr::null(), &mut action) == 0 && action.sa_sigaction != libc::SIG_IGN
            {
                (action.sa_sigaction, action.sa_flags) = (handle as *const () as usize, libc::SA_RESTART);
                libc::sigaction(signal, &action, ptr::null_mut());
            }
        }
    }
    // SAFETY: no handler is involved. With this signal ignored, a write beyond the limit on file size fails
    // and is reported like any other error.
    unsafe { libc::signal(SIGXFSZ, libc::SIG_IGN) };
}

extern "C" fn handle(signal: c_int) {
    if REQUESTS.contains(&signal) && IS_DEFERRING.load(SeqCst) {
        let now = monotonic_millis();
        let first = DEFERRED_AT_MILLIS.compare_exchange(0, now, SeqCst, SeqCst).err().unwrap_or(now);
        if now.saturating_sub(first) < SAME_REQUEST_MILLIS {
            return DEFERRED.store(signal, SeqCst);
        }
    }
    if signal == SIGABRT
        && HAS_ALLOCATION_FAILED.load(SeqCst)
        && let Some(&OutOfMemory { message, status }) = OUT_OF_MEMORY.get()
    {
        remove_temporary();
        // SAFETY: both calls are async-signal-safe, and the message is static.
        unsafe {
            libc::write(libc::STDERR_FILENO, message.as_ptr().cast(), message.len());
            libc::_exit(status.into());
        }
    }
    die_by(signal)
}

/// The time on the monotonic clock. It is never 0, which `DEFERRED_AT_MILLIS` uses for "no request yet".
fn monotonic_millis() -> u64 {
    // SAFETY: zeros are a valid `timespec`, and the call is async-signal-safe.
    let now = unsafe {
        let mut now: libc::timespec = std::mem::zeroed();
        libc::clock_gettime(libc::CLOCK_MONOTONIC, &mut now);
        now
    };
    1 + now.tv_sec as u64 * 1000 + now.tv_nsec as u64 / 1_000_000
}

fn remove_temporary() {
    let path = TEMPORARY_PATH.swap(ptr::null_mut(), SeqCst);
    if !path.is_null() {
        // SAFETY: it came from a `CString`, which nobody else can now free.
        unsafe { libc::unlink(path) };
    }
}

fn die_by(signal: c_int) -> ! {
    remove_temporary();
    // SAFETY: all these calls are async-signal-safe, and the set is a local that `sigemptyset` initialises.
    unsafe {
        let mut set: libc::sigset_t = std::mem::zeroed();
        libc::sigemptyset(&mut set);
        libc::sigaddset(&mut set, signal);
        libc::signal(signal, libc::SIG_DFL);
        libc::pthread_sigmask(libc::SIG_UNBLOCK, &set, ptr::null_mut());
        libc::raise(signal);
        libc::_exit(SIGNAL_STATUS + signal)
    }
}

/// Exits silently by SIGPIPE, as other filters do when their output is closed.
pub(crate) fn exit_on_broken_pipe() -> ! {
    die_by(SIGPIPE)
}

/// Rust aborts when an infallible allocation fails. After this call, the handler reports that abort as "out
/// of memory".
#[cfg(target_os = "linux")]
pub(super) fn note_failed_allocation() {
    HAS_ALLOCATION_FAILED.store(true, SeqCst);
}

/// Names the file to remove if a signal ends the process, or none.
pub(crate) fn remove_on_signal(path: Option<&Path>) {
    let path = path.and_then(|path| CString::new(path.as_os_str().as_bytes()).ok());
    let old = TEMPORARY_PATH.swap(path.map_or(ptr::null_mut(), CString::into_raw), SeqCst);
    if !old.is_null() {
        // SAFETY: it came from `into_raw`, and the swap took it out of the handler's reach.
        drop(unsafe { CString::from_raw(old) });
    }
}

/// From now on a first request to stop is only noted. A second still ends the process.
pub(crate) fn defer_stop() {
    IS_DEFERRING.store(true, SeqCst);
}

pub(crate) fn is_stop_requested() -> bool {
    DEFERRED.load(SeqCst) != 0
}

/// Cancels [`defer_stop`], and ends the process if a request to stop has arrived.
pub(crate) fn stop_if_requested() {
    IS_DEFERRING.store(false, SeqCst);
    if is_stop_requested() {
        die_by(DEFERRED.load(SeqCst));
    }
}
