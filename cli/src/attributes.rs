//! Modes, owners and times.

use std::fs::{File, FileTimes, Metadata};

/// Gives `file` the mode, owner and times of `source`, or the default mode if there is no source.
/// Failures are ignored, because some file systems have no modes or times.
pub(crate) fn copy(source: Option<&Metadata>, file: &File) {
    if let Some(Ok(modified)) = source.map(Metadata::modified) {
        let accessed = source.and_then(|source| source.accessed().ok()).unwrap_or(modified);
        let _ = file.set_times(FileTimes::new().set_modified(modified).set_accessed(accessed));
    }
    platform::copy_access(source, file);
}

pub(crate) use platform::{is_disk, is_pipe};

#[cfg(unix)]
mod platform {
    use std::fs::{File, Metadata, Permissions};
    use std::os::unix::fs::{FileTypeExt, MetadataExt, PermissionsExt, fchown};

    use rustix::fs::Mode;
    use rustix::process::umask;

    const GROUP: u32 = 0o070;

    pub(super) fn copy_access(source: Option<&Metadata>, file: &File) {
        let mode = match source {
            Some(source) => {
                let keeps_group = fchown(file, None, Some(source.gid())).is_ok();
                // If the group cannot be kept, the new one gets only the rights that the source gave to others.
                let group = if keeps_group { GROUP } else { (source.mode() << 3) & GROUP };
                source.mode() & (0o707 | group)
            }
            None => {
                let mask = umask(Mode::all());
                umask(mask);
                // The type of a mode varies between systems.
                #[allow(clippy::useless_conversion)]
                let mask = u32::from(mask.bits());
                0o666 & !mask
            }
        };
        let _ = file.set_permissions(Permissions::from_mode(mode));
        let _ = fchown(file, source.map(Metadata::uid), None);
    }

    pub(crate) fn is_disk(metadata: &Metadata) -> bool {
        metadata.file_type().is_block_device()
    }

    pub(crate) fn is_pipe(metadata: &Metadata) -> bool {
        metadata.file_type().is_fifo() || metadata.file_type().is_socket()
    }
}

#[cfg(not(unix))]
mod platform {
    use std::fs::{File, Metadata};

    pub(super) fn copy_access(source: Option<&Metadata>, file: &File) {
        if let Some(source) = source {
            let _ = file.set_permissions(source.permissions());
        }
    }

    pub(crate) fn is_disk(_metadata: &Metadata) -> bool {
        false
    }

    pub(crate) fn is_pipe(metadata: &Metadata) -> bool {
        !metadata.is_file()
    }
}
