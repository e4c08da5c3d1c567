//! What a descriptor stands for, waiting on it and closing it.

#![allow(unsafe_code)]

use std::fs::{File, Metadata};
use std::io;
use std::os::fd::{AsFd, FromRawFd, IntoRawFd};
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::path::Path;
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::OFlags;

use super::{Direction, FileNumber};

/// The metadata of `file`, if it is a regular file.
pub(crate) fn regular_metadata(file: &File) -> Option<Metadata> {
    file.metadata().ok().filter(Metadata::is_file)
}

pub(crate) fn file_number(metadata: &Metadata) -> Option<FileNumber> {
    Some((metadata.dev(), metadata.ino()))
}

pub(crate) fn is_disk(metadata: &Metadata) -> bool {
    metadata.file_type().is_block_device()
}

pub(crate) fn is_pipe(file: &File) -> bool {
    file.metadata().is_ok_and(|metadata| metadata.file_type().is_fifo() || metadata.file_type().is_socket())
}

pub(crate) fn is_appending(file: &File) -> bool {
    rustix::fs::fcntl_getfl(file).is_ok_and(|flags| flags.contains(OFlags::APPEND))
}

/// Whether `file` becomes ready within `timeout`. An end of file or an error counts as ready. A signal ends
/// the wait with `false`.
pub(crate) fn wait(file: &impl AsFd, direction: Direction, timeout: Option<Duration>) -> bool {
    let events = match direction {
        Direction::Read => PollFlags::IN,
        Direction::Write => PollFlags::OUT,
    };
    let timeout = timeout.and_then(|timeout| Timespec::try_from(timeout).ok());
    !matches!(poll(&mut [PollFd::new(file, events)], timeout.as_ref()), Ok(0) | Err(rustix::io::Errno::INTR))
}

/// How many bytes are waiting to be read from a pipe.
pub(crate) fn unread_bytes(file: &File) -> u64 {
    rustix::io::ioctl_fionread(file).unwrap_or(0)
}

/// Returns any error that closing `file` would give, by closing a duplicate. Network file systems write their
/// data back at every close, even that of a duplicate.
pub(crate) fn check_close(file: &File) -> io::Result<()> {
    let duplicate = file.try_clone()?.into_raw_fd();
    // SAFETY: the duplicate is ours, and is not used again.
    if unsafe { libc::close(duplicate) } == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
}

/// The descriptor that `path` stands for, if `path` is a name like `/dev/fd/3` or a link to one.
///
/// The descriptor is duplicated, since opening the path would lose its position and its append mode.
pub(crate) fn named_descriptor(path: &Path) -> Option<io::Result<File>> {
    crate::links::with_link_targets(path).find_map(|path| {
        let number: i32 = path.file_name()?.to_str()?.parse().ok()?;
        let resolved = |folder: &Path| folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
        let folder = resolved(path.parent()?);
        if ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"]
            .iter()
            .any(|own| resolved(own.as_ref()) == folder)
        {
            Some(inherited(number))
        } else {
            let is_of_another_process = folder.starts_with("/proc") && folder.ends_with("fd");
            is_of_another_process.then(|| File::options().append(true).open(path))
        }
    })
}

fn inherited(number: i32) -> io::Result<File> {
    // SAFETY: `fcntl` is harmless on any number, and the duplicate belongs to nothing else.
    unsafe {
        // A descriptor that closes on `exec` cannot have been inherited, so this process opened it.
        if libc::fcntl(number, libc::F_GETFD) & libc::FD_CLOEXEC != 0 {
            return Err(io::Error::from_raw_os_error(libc::EBADF));
        }
        match libc::fcntl(number, libc::F_DUPFD_CLOEXEC, 0) {
            ..0 => Err(io::Error::last_os_error()),
            duplicate => Ok(File::from_raw_fd(duplicate)),
        }
    }
}
