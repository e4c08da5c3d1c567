//! Who may read an output: nobody who could not read its source.

use std::fs::{DirBuilder, File, Metadata, Permissions};
use std::io;
use std::os::unix::fs::{DirBuilderExt, MetadataExt, PermissionsExt, fchown};
use std::path::Path;

use rustix::fs::Mode;
use rustix::process::umask;

const OWNER: u32 = 0o700;
const OTHERS: u32 = 0o007;
const ALL: u32 = 0o777;
const GROUP_SHIFT: u32 = 3;

/// Gives a private `file` the group and the rights of `source`. What cannot be copied stays private.
pub(crate) fn copy_access(source: &File, metadata: &Metadata, file: &File) {
    let keeps_group = fchown(file, None, Some(metadata.gid())).is_ok();
    let mode = metadata.mode();
    let mode = if !acl::copy(source, file, keeps_group) {
        mode & OWNER
    } else if keeps_group {
        mode & ALL
    } else {
        // People now change places between the group and the others, so both get only what both had.
        let shared = mode & (mode >> GROUP_SHIFT) & OTHERS;
        mode & OWNER | shared << GROUP_SHIFT | shared
    };
    let _ = file.set_permissions(Permissions::from_mode(mode));
}

/// It is lower for a file that fewer may read.
pub(crate) fn openness(metadata: &Metadata) -> u32 {
    const READ: u32 = 0o004;
    2 * (metadata.mode() & READ) + (metadata.mode() >> GROUP_SHIFT & READ)
}

pub(crate) fn copy_owner(source: &Metadata, file: &File) {
    let _ = fchown(file, Some(source.uid()), None);
}

/// The mode of a new file that has no source.
pub(crate) fn grant_default_access(file: &File) {
    let mask = umask(Mode::all());
    umask(mask);
    // The type of a mode varies between systems.
    #[allow(clippy::useless_conversion)]
    let _ = file.set_permissions(Permissions::from_mode(0o666 & !u32::from(mask.bits())));
}

/// Creates a directory that is no more open than the one that it is `like`.
pub(crate) fn create_directory(path: &Path, like: &Metadata) -> io::Result<()> {
    DirBuilder::new().mode(like.mode() & ALL | OWNER).create(path)
}

#[cfg(target_os = "linux")]
mod acl {
    use std::fs::File;

    use rustix::fs::{XattrFlags, fgetxattr, fremovexattr, fsetxattr};
    use rustix::io::Errno;

    const NAME: &str = "system.posix_acl_access";
    const MAX_BYTES: usize = 64 << 10;

    /// Whether `file` now has the list of `source`, or none if that has none. With a list, a mode's group bits are only
    /// its mask. Without one, `file` must lose what its directory gave it.
    pub(super) fn copy(source: &File, file: &File, keeps_group: bool) -> bool {
        let mut list = Vec::with_capacity(MAX_BYTES);
        match fgetxattr(source, NAME, rustix::buffer::spare_capacity(&mut list)) {
            Ok(_) => keeps_group && fsetxattr(file, NAME, &list, XattrFlags::empty()).is_ok(),
            Err(Errno::NODATA | Errno::NOTSUP) => {
                matches!(fremovexattr(file, NAME), Ok(()) | Err(Errno::NODATA | Errno::NOTSUP))
            }
            Err(_) => false,
        }
    }
}

#[cfg(not(target_os = "linux"))]
mod acl {
    use std::fs::File;

    pub(super) fn copy(_source: &File, _file: &File, _keeps_group: bool) -> bool {
        true
    }
}
