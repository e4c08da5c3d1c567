//! A value that is made on first use, and that a forked child never waits for.
//!
//! A `OnceLock` would not do: a child forked while another thread fills one inherits a lock that nobody will release.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use once_cell::race::OnceBox;

const NOBODY: u64 = 0;

const PAUSE: Duration = Duration::from_micros(200);

/// The wait is limited, because a process can have the same identifier as an ancestor, and so mistake an
/// inherited claim for that of one of its own threads.
const MAX_PAUSES: u32 = 25_000;

pub(crate) struct Lazy<T> {
    value: OnceBox<T>,
    /// The process in which a thread is making the value. This is only a hint, which saves other threads the
    /// time and memory of making the value too.
    maker: AtomicU64,
}

/// Gives up the claim to make a value, even if making it panics.
struct Claim<'maker>(&'maker AtomicU64);

impl Drop for Claim<'_> {
    fn drop(&mut self) {
        self.0.store(NOBODY, Ordering::Release);
    }
}

/// Identifies this process, and is never [`NOBODY`]. Only Unix forks, and on some other systems asking for
/// the identifier panics.
fn this_process() -> u64 {
    1 + if cfg!(unix) { u64::from(std::process::id()) } else { 0 }
}

impl<T> Lazy<T> {
    pub(crate) const fn new() -> Self {
        Self { value: OnceBox::new(), maker: AtomicU64::new(NOBODY) }
    }

    pub(crate) fn get_or_init(&self, make: impl FnOnce() -> T) -> &T {
        self.value.get().unwrap_or_else(|| {
            let _claim = self.claim();
            self.value.get_or_init(|| Box::new(make()))
        })
    }

    /// Claims the job of making the value. It waits while another thread of this process has the claim, but
    /// takes over a claim inherited from another process.
    #[cold]
    fn claim(&self) -> Claim<'_> {
        let process = this_process();
        for _ in 0..MAX_PAUSES {
            if self.maker.swap(process, Ordering::AcqRel) != process {
                break;
            }
            std::thread::sleep(PAUSE);
        }
        Claim(&self.maker)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn threads_make_the_value_once() {
        let (lazy, made) = (Lazy::new(), AtomicU64::new(0));
        let make = || {
            std::thread::sleep(10 * PAUSE);
            made.fetch_add(1, Ordering::Relaxed)
        };
        std::thread::scope(|scope| (0..4).for_each(|_| drop(scope.spawn(|| lazy.get_or_init(make)))));
        assert_eq!(made.into_inner(), 1);
    }

    #[test]
    fn the_claim_of_another_process_is_taken_over() {
        let lazy = Lazy { value: OnceBox::new(), maker: AtomicU64::new(this_process() + 1) };
        assert_eq!(*lazy.get_or_init(|| lazy.maker.load(Ordering::Relaxed)), this_process());
    }
}
