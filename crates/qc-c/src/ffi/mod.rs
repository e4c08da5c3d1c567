//! The exported functions, and all the `unsafe` of the crate.
//!
//! Each function relies on what the header asks of its caller: a pointer is null or valid for its type and
//! size, and a context is not in use on another thread. A pointer to one value is declared as an `Option` of
//! a reference or a box, which has the same representation.

#![allow(unsafe_code)]

mod calls;
mod compressor;
mod decompressor;
mod dictionary;
pub(crate) mod output;
mod pointers;

use std::ffi::{c_char, c_int};

use crate::status;

#[unsafe(no_mangle)]
extern "C" fn qc_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

#[unsafe(no_mangle)]
extern "C" fn qc_status_message(status: c_int) -> *const c_char {
    status::message(status).as_ptr()
}

#[unsafe(no_mangle)]
extern "C" fn qc_last_error() -> *const c_char {
    status::last_error()
}
