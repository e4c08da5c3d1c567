//! POSIX access lists, which Linux keeps in extended attributes.

use std::fs::File;
use std::path::Path;

use rustix::fs::{XattrFlags, fgetxattr, fremovexattr, fsetxattr, getxattr};
use rustix::io::Errno;

const ACCESS: &str = "system.posix_acl_access";
const DEFAULT: &str = "system.posix_acl_default";
const MAX_BYTES: usize = 64 << 10;

/// An access list has an entry for the file's own group, so it is copied only if the group was kept.
pub(in crate::system) fn copy(source: &File, file: &File, keeps_group: bool) -> bool {
    let mut list = Vec::with_capacity(MAX_BYTES);
    match fgetxattr(source, ACCESS, rustix::buffer::spare_capacity(&mut list)) {
        Ok(_) => keeps_group && fsetxattr(file, ACCESS, &list, XattrFlags::empty()).is_ok(),
        Err(Errno::NODATA | Errno::NOTSUP) => {
            matches!(fremovexattr(file, ACCESS), Ok(()) | Err(Errno::NODATA | Errno::NOTSUP))
        }
        Err(_) => false,
    }
}

/// Whether `directory` has a default access list, which applies to new files in place of the umask.
pub(in crate::system) fn has_default(directory: &Path) -> bool {
    getxattr(directory, DEFAULT, &mut [0_u8; 0]).is_ok()
}
