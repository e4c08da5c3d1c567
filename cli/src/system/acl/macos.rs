//! The extended access lists of macOS. Neither `libc` nor `rustix` has their calls.

#![allow(unsafe_code)]

use std::ffi::{c_int, c_uint, c_void};
use std::fs::File;
use std::io;
use std::os::fd::AsRawFd;
use std::ptr::NonNull;

const ACL_TYPE_EXTENDED: c_uint = 0x100;

// SAFETY: the declarations are those of `<sys/acl.h>`, and the safe ones accept any integers.
unsafe extern "C" {
    safe fn acl_init(count: c_int) -> Option<NonNull<c_void>>;
    safe fn acl_get_fd_np(descriptor: c_int, kind: c_uint) -> Option<NonNull<c_void>>;
    fn acl_set_fd_np(descriptor: c_int, list: NonNull<c_void>, kind: c_uint) -> c_int;
    fn acl_free(list: NonNull<c_void>) -> c_int;
}

/// A list that the C library has allocated.
struct List(NonNull<c_void>);

impl List {
    fn of(file: &File) -> io::Result<Option<Self>> {
        if let Some(list) = acl_get_fd_np(file.as_raw_fd(), ACL_TYPE_EXTENDED) {
            return Ok(Some(Self(list)));
        }
        let error = io::Error::last_os_error();
        let has_none = matches!(error.raw_os_error(), Some(libc::ENOENT | libc::ENOTSUP | libc::EOPNOTSUPP));
        if has_none { Ok(None) } else { Err(error) }
    }

    fn set_on(self, file: &File) -> bool {
        // SAFETY: the list is live until `self` is dropped.
        unsafe { acl_set_fd_np(file.as_raw_fd(), self.0, ACL_TYPE_EXTENDED) == 0 }
    }
}

impl Drop for List {
    fn drop(&mut self) {
        // SAFETY: the C library allocated it, and nothing else frees it.
        unsafe { acl_free(self.0) };
    }
}

/// Entries name their users and groups, so the file's own group does not matter.
pub(in crate::system) fn copy(source: &File, file: &File, _keeps_group: bool) -> bool {
    let clear =
        || matches!(List::of(file), Ok(None)) || acl_init(0).is_some_and(|empty| List(empty).set_on(file));
    match List::of(source) {
        Ok(Some(list)) => list.set_on(file),
        Ok(None) => clear(),
        Err(_) => {
            clear();
            false
        }
    }
}
