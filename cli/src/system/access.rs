//! Copying permissions, so that nobody can read an output who could not read its source.

use std::fs::{DirBuilder, File, Metadata, Permissions};
use std::io;
use std::os::unix::fs::{DirBuilderExt, MetadataExt, PermissionsExt, fchown};
use std::path::Path;

use super::acl;

const OWNER: u32 = 0o700;
const OTHERS: u32 = 0o007;
const ALL: u32 = 0o777;
const GROUP_SHIFT: u32 = 3;

/// Gives `file`, which must be private, the group and permissions of `source`. Where they cannot be copied,
/// it gets stricter permissions.
pub(crate) fn copy_access(source: &File, metadata: &Metadata, file: &File) {
    let keeps_group = fchown(file, None, Some(metadata.gid())).is_ok();
    let mode = metadata.mode();
    let mode = if !acl::copy(source, file, keeps_group) {
        mode & OWNER
    } else if keeps_group {
        mode & ALL
    } else {
        // The file has another group, so a user may move between the classes "group" and "others". Both
        // classes therefore get only the permissions that both had.
        let shared = mode & (mode >> GROUP_SHIFT) & OTHERS;
        mode & OWNER | shared << GROUP_SHIFT | shared
    };
    let _ = file.set_permissions(Permissions::from_mode(mode));
}

/// A rank that is lower for a file that fewer users may read.
pub(crate) fn openness(metadata: &Metadata) -> u32 {
    const READ: u32 = 0o004;
    2 * (metadata.mode() & READ) + (metadata.mode() >> GROUP_SHIFT & READ)
}

pub(crate) fn copy_owner(source: &Metadata, file: &File) {
    let _ = fchown(file, Some(source.uid()), None);
}

/// Creates a directory that gives the group and others no more permissions than `like` does.
pub(crate) fn create_directory(path: &Path, like: &Metadata) -> io::Result<()> {
    DirBuilder::new().mode(like.mode() & ALL | OWNER).create(path)
}
