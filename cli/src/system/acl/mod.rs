//! Access lists, which each system keeps in its own way.
//!
//! `copy(source, file, keeps_group)` says whether `file` now has the list of `source`, or none if that has none. In that
//! case `file` must lose what its directory gave it.

#[cfg(target_os = "linux")]
mod linux;
#[cfg(target_os = "macos")]
mod macos;

#[cfg(target_os = "linux")]
pub(super) use linux::{copy, has_default};
#[cfg(target_os = "macos")]
pub(super) use macos::copy;

/// Here lists cannot be read, so nothing is claimed unless the system has none.
#[cfg(not(any(target_os = "linux", target_os = "macos")))]
pub(super) fn copy(_source: &std::fs::File, _file: &std::fs::File, _keeps_group: bool) -> bool {
    cfg!(target_os = "openbsd")
}
