//! Creating files with or without a name, and syncing their names to disk.

use std::fs::File;
use std::io;
use std::os::fd::AsRawFd;
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};

use rustix::fs::{AtFlags, CWD};

use super::Access;

/// The mode to create a file with. The system narrows it by the directory's default access list or the umask.
fn mode(access: Access) -> u32 {
    match access {
        Access::Private => 0o600,
        Access::Usual => 0o666,
    }
}

/// Creates a file, and fails if `path` exists.
pub(crate) fn create_named(path: &Path, access: Access) -> io::Result<File> {
    File::options().read(true).write(true).create_new(true).mode(mode(access)).open(path)
}

/// A file in `directory` that vanishes with the process, if the system can later [name](link) it.
#[cfg(target_os = "linux")]
pub(crate) fn create_unnamed(directory: &Path, access: Access) -> Option<File> {
    use rustix::fs::{Mode, OFlags};
    let mut mode = Mode::from_raw_mode(mode(access));
    // Before Linux 6.0, a file system without access lists did not apply the umask to such a file.
    if matches!(access, Access::Usual) && !super::acl::has_default(directory) {
        let mask = rustix::process::umask(Mode::all());
        rustix::process::umask(mask);
        mode -= mask;
    }
    let file = rustix::fs::open(directory, OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC, mode).ok()?;
    Some(File::from(file)).filter(|file| path_of(file).exists())
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn create_unnamed(_directory: &Path, _access: Access) -> Option<File> {
    None
}

fn path_of(file: &File) -> PathBuf {
    format!("/proc/self/fd/{}", file.as_raw_fd()).into()
}

/// Gives an unnamed file a name that is not taken.
pub(crate) fn link(file: &File, path: &Path) -> io::Result<()> {
    Ok(rustix::fs::linkat(CWD, path_of(file), CWD, path, AtFlags::SYMLINK_FOLLOW)?)
}

/// Syncs the entry for `file` in its `directory`. If the directory cannot be read or synced, the whole file
/// system is synced instead.
pub(crate) fn sync_directory(directory: &Path, file: &File) -> io::Result<()> {
    use io::ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
    match File::open(directory).and_then(|directory| directory.sync_all()) {
        Err(error) if matches!(error.kind(), PermissionDenied | InvalidInput | Unsupported) => {
            sync_file_system(file)
        }
        synced => synced,
    }
}

#[cfg(target_os = "linux")]
fn sync_file_system(file: &File) -> io::Result<()> {
    Ok(rustix::fs::syncfs(file)?)
}

/// `sync` may return before its writes are done, so the file is synced after it.
#[cfg(not(target_os = "linux"))]
fn sync_file_system(file: &File) -> io::Result<()> {
    rustix::fs::sync();
    file.sync_all()
}
