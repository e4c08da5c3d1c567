//! Statuses, and the message of each thread's latest error.

use std::cell::Cell;
use std::ffi::{CStr, c_char, c_int};
use std::io::ErrorKind;
use std::panic::{AssertUnwindSafe, catch_unwind};

use quasicryth::Error;

/// The numbers are those of the header.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    Ok = 0,
    More = 1,
    Argument = -1,
    OutputFull = -2,
    NotAnArchive = -3,
    Truncated = -4,
    Damaged = -5,
    TrailingBytes = -6,
    Unsupported = -7,
    Dictionary = -8,
    MemoryLimit = -9,
    OutputLimit = -10,
    OutOfMemory = -11,
    Internal = -12,
}

const MESSAGES: [(Status, &CStr); 14] = [
    (Status::Ok, c"no error"),
    (Status::More, c"there is more output"),
    (Status::Argument, c"invalid argument"),
    (Status::OutputFull, c"the output buffer is too small"),
    (Status::NotAnArchive, c"not a Quasicryth archive"),
    (Status::Truncated, c"the archive is truncated"),
    (Status::Damaged, c"the archive is damaged"),
    (Status::TrailingBytes, c"other bytes follow the archive"),
    (Status::Unsupported, c"the archive needs a later release"),
    (Status::Dictionary, c"the dictionary is missing, damaged or wrong"),
    (Status::MemoryLimit, c"the limit on memory would be exceeded"),
    (Status::OutputLimit, c"the limit on output would be exceeded"),
    (Status::OutOfMemory, c"out of memory"),
    (Status::Internal, c"internal error"),
];

pub(crate) fn message(status: c_int) -> &'static CStr {
    MESSAGES.iter().find(|(known, _)| *known as c_int == status).map_or(c"unknown status", |(_, text)| text)
}

/// An error's status, and its cause in full.
#[derive(Clone, Debug)]
pub(crate) struct Failure {
    status: Status,
    cause: String,
}

impl Failure {
    pub(crate) fn argument(cause: impl Into<String>) -> Self {
        Self { status: Status::Argument, cause: cause.into() }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let status = match &error {
            Error::Io(error) if error.kind() == ErrorKind::OutOfMemory => Status::OutOfMemory,
            Error::Io(error) if error.kind() == ErrorKind::StorageFull => Status::OutputFull,
            Error::InvalidOption(_) | Error::TooLarge(_) => Status::Argument,
            Error::NotAnArchive { .. } => Status::NotAnArchive,
            Error::Truncated => Status::Truncated,
            Error::Damaged(_) => Status::Damaged,
            Error::TrailingBytes { .. } => Status::TrailingBytes,
            Error::Unsupported(_) => Status::Unsupported,
            Error::MissingDictionary { .. }
            | Error::WrongDictionary { .. }
            | Error::NotADictionary { .. }
            | Error::BadDictionary(_) => Status::Dictionary,
            Error::MemoryLimit { .. } => Status::MemoryLimit,
            Error::OutputLimit { .. } => Status::OutputLimit,
            _ => Status::Internal,
        };
        Self { status, cause: error.to_string() }
    }
}

/// Runs `work`, and turns a panic into a failure.
pub(crate) fn catching<T>(work: impl FnOnce() -> Result<T, Failure>) -> Result<T, Failure> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref().map(String::as_str).or_else(|| panic.downcast_ref().copied());
        Err(Failure {
            status: Status::Internal,
            cause: format!("internal error: {}", text.unwrap_or("a panic")),
        })
    })
}

const MAX_CAUSE_BYTES: usize = 511;

// An array has no destructor, so it can be used while the thread is ending.
thread_local!(static LAST_ERROR: Cell<[u8; MAX_CAUSE_BYTES + 1]> = const { Cell::new([0; _]) });

/// Runs `work`, and returns the status for C. The message of a failure is stored for `qc_last_error`.
pub(crate) fn report(work: impl FnOnce() -> Result<Status, Failure>) -> c_int {
    let note = |Failure { status, cause }| {
        let (mut text, len) = ([0; _], cause.len().min(MAX_CAUSE_BYTES));
        text[..len].copy_from_slice(&cause.as_bytes()[..len]);
        LAST_ERROR.set(text);
        status
    };
    catching(work).unwrap_or_else(note) as c_int
}

pub(crate) fn last_error() -> *const c_char {
    LAST_ERROR.with(Cell::as_ptr).cast()
}
