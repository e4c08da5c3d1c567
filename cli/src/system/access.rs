//! Who may read an output: nobody who could not read its source.

use std::fs::{DirBuilder, File, Metadata, Permissions};
use std::io;
use std::os::unix::fs::{DirBuilderExt, MetadataExt, PermissionsExt, fchown};
use std::path::Path;

use super::acl;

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

/// Creates a directory that is no more open than the one that it is `like`.
pub(crate) fn create_directory(path: &Path, like: &Metadata) -> io::Result<()> {
    DirBuilder::new().mode(like.mode() & ALL | OWNER).create(path)
}
