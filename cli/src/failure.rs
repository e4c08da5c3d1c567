//! What went wrong, and with which file.

use std::fmt::Display;
use std::{fmt, io};

use crate::{system, text};

#[derive(Debug)]
pub(crate) enum Failure {
    /// The reader of the output has closed it.
    BrokenPipe,
    Message(String),
}

impl Failure {
    /// `name` has been escaped.
    pub(crate) fn new(name: &str, reason: impl Display) -> Self {
        Self::Message(format!("{name}: {reason}"))
    }

    /// Attributes `error` to the file `name`, unless it wraps a `Failure`, which names a file already.
    pub(crate) fn of(name: &str, error: impl Into<io::Error>) -> Self {
        match error.into().downcast() {
            Ok(failure) => failure,
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Self::BrokenPipe,
            Err(error) => match error.get_ref().and_then(|inner| inner.downcast_ref()) {
                Some(quasicryth::Error::MissingDictionary { .. }) => {
                    Self::new(name, format_args!("{error}; use -D or --patch-from"))
                }
                _ => Self::new(name, error),
            },
        }
    }

    pub(crate) fn report(&self) {
        match self {
            Self::BrokenPipe => system::exit_on_broken_pipe(),
            Self::Message(message) => text::note(format_args!("qc: {message}")),
        }
    }
}

impl Display for Failure {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(if let Self::Message(message) = self { message } else { "broken pipe" })
    }
}

impl std::error::Error for Failure {}

/// Attaches a file's name to an error, as [`Failure::of`] does.
pub(crate) trait ForFile<T> {
    fn for_file(self, name: &str) -> Result<T, Failure>;
}

impl<T, E: Into<io::Error>> ForFile<T> for Result<T, E> {
    fn for_file(self, name: &str) -> Result<T, Failure> {
        self.map_err(|error| Failure::of(name, error))
    }
}
