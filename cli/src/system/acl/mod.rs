//! Access lists, which each system keeps in its own way.
//!
//! `copy(source, file, keeps_group)` copies the access list of `source` to `file`, and returns whether it
//! succeeded. If `source` has no list, it removes any list that `file` inherited from its directory.

#[cfg(target_os = "linux")]
mod linux;
#[cfg(target_os = "macos")]
mod macos;

#[cfg(target_os = "linux")]
pub(super) use linux::{copy, has_default};
#[cfg(target_os = "macos")]
pub(super) use macos::copy;

/// On other systems access lists cannot be read, so this succeeds only on OpenBSD, which has none.
#[cfg(not(any(target_os = "linux", target_os = "macos")))]
pub(super) fn copy(_source: &std::fs::File, _file: &std::fs::File, _keeps_group: bool) -> bool {
    cfg!(target_os = "openbsd")
}
