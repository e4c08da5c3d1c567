//! Temporary files that do not outlive the process, even when a signal ends it.

use std::fs::File;
use std::io;
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::TempPath;

/// The path of the current temporary file; there is at most one. Dropping it removes the file. The lock is
/// held to create, rename or remove the file, so the signal thread never sees one of those half done.
static CURRENT: Mutex<Option<TempPath>> = Mutex::new(None);

fn current() -> MutexGuard<'static, Option<TempPath>> {
    CURRENT.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A file that only its owner can read, removed unless it is persisted.
pub(crate) struct Temporary(File);

impl Temporary {
    pub(crate) fn create(directory: &Path) -> io::Result<Self> {
        signals::watch()?;
        let mut current = current();
        // Only the error's kind is kept, because its message would show the path unescaped.
        let created =
            tempfile::Builder::new().prefix(".qc-").tempfile_in(directory).map_err(|error| error.kind())?;
        let (file, path) = created.into_parts();
        *current = Some(path);
        Ok(Self(file))
    }

    pub(crate) fn file(&self) -> &File {
        &self.0
    }

    pub(crate) fn persist(self, path: &Path, overwrite: bool) -> io::Result<()> {
        let mut current = current();
        let temporary = current.take().ok_or(io::ErrorKind::NotFound)?;
        if overwrite { temporary.persist(path) } else { temporary.persist_noclobber(path) }
            .map_err(|failed| failed.error)
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        current().take();
    }
}

/// Exits silently by SIGPIPE, as other filters do when their output is closed.
pub(crate) fn exit_on_broken_pipe() -> ! {
    #[cfg(unix)]
    signals::terminate(signal_hook::consts::SIGPIPE);
    std::process::exit(1)
}

#[cfg(unix)]
mod signals {
    use std::io;
    use std::sync::atomic::{AtomicBool, Ordering};

    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ};
    use signal_hook::iterator::Signals;

    pub(super) fn watch() -> io::Result<()> {
        static WATCHING: AtomicBool = AtomicBool::new(false);
        if WATCHING.swap(true, Ordering::Relaxed) {
            return Ok(());
        }
        let ignored = ignored();
        let watched = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ];
        let mut signals =
            Signals::new(watched.into_iter().filter(|signal| ignored >> (signal - 1) & 1 == 0))?;
        // Once SIGXFSZ is caught, the write that raised it fails and is reported like any other.
        let watch = move || signals.forever().filter(|&signal| signal != SIGXFSZ).for_each(terminate);
        std::thread::Builder::new().spawn(watch).map(drop)
    }

    /// A mask of the signals that the parent set to be ignored, as `nohup` does. It is 0 without `/proc`.
    fn ignored() -> u64 {
        let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
        let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
        mask.and_then(|mask| u64::from_str_radix(mask.trim(), 16).ok()).unwrap_or(0)
    }

    pub(super) fn terminate(signal: i32) {
        let mut current = super::current();
        current.take();
        let _ = signal_hook::low_level::emulate_default_handler(signal);
    }
}

#[cfg(not(unix))]
mod signals {
    pub(super) fn watch() -> std::io::Result<()> {
        Ok(())
    }
}
