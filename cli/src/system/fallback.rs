//! Systems other than Unix: signals end the process at once, and a descriptor is always taken to be ready.

use std::fs::{self, File, Metadata};
use std::io;
use std::path::Path;
use std::time::Duration;

use super::{Access, Direction, FileNumber};

pub(crate) fn copy_access(_source: &File, metadata: &Metadata, file: &File) {
    let _ = file.set_permissions(metadata.permissions());
}

pub(crate) fn openness(_metadata: &Metadata) -> u32 {
    0
}

pub(crate) fn copy_owner(_source: &Metadata, _file: &File) {}

pub(crate) fn create_directory(path: &Path, _like: &Metadata) -> io::Result<()> {
    fs::create_dir(path)
}

pub(crate) fn is_disk(_metadata: &Metadata) -> bool {
    false
}

pub(crate) fn is_pipe(file: &File) -> bool {
    regular_metadata(file).is_none()
}

/// The metadata of `file`, if it is a regular file. On Windows a pipe's metadata can look like a file's.
pub(crate) fn regular_metadata(file: &File) -> Option<Metadata> {
    #[cfg(windows)]
    winapi_util::file::typ(file).ok().filter(winapi_util::file::Type::is_disk)?;
    file.metadata().ok().filter(Metadata::is_file)
}

pub(crate) fn file_number(_metadata: &Metadata) -> Option<FileNumber> {
    None
}

/// Append mode cannot be detected here. It is assumed, since seeking to leave holes would not work in that
/// mode.
pub(crate) fn is_appending(_file: &File) -> bool {
    true
}

pub(crate) fn wait<F>(_file: &F, _direction: Direction, _timeout: Option<Duration>) -> bool {
    true
}

pub(crate) fn unread_bytes(_file: &File) -> u64 {
    0
}

pub(crate) fn check_close(_file: &File) -> io::Result<()> {
    Ok(())
}

pub(crate) fn named_descriptor(_path: &Path) -> Option<io::Result<File>> {
    None
}

pub(crate) fn create_named(path: &Path, _access: Access) -> io::Result<File> {
    File::options().read(true).write(true).create_new(true).open(path)
}

/// Only Unix opens a directory as a file.
pub(crate) fn sync_directory(_directory: &Path, _file: &File) -> io::Result<()> {
    Ok(())
}

pub(crate) fn create_unnamed(_directory: &Path, _access: Access) -> Option<File> {
    None
}

pub(crate) fn link(_file: &File, _path: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

pub(crate) fn exit_on_broken_pipe() -> ! {
    std::process::exit(1)
}

pub(crate) fn remove_on_signal(_path: Option<&Path>) {}

pub(crate) fn defer_stop() {}

pub(crate) fn is_stop_requested() -> bool {
    false
}

pub(crate) fn stop_if_requested() {}
