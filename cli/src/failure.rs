//! What went wrong, and with which file.

use std::fmt::Display;
use std::{fmt, io};

use crate::{system, text};

const REMEDY: &str = "qc -d --recover saves any blocks that are intact, and uses any parity";

#[derive(Debug)]
pub(crate) enum Failure {
    /// The reader of the output has closed it.
    BrokenPipe,
    Message(String),
    /// A message about a damaged archive, from which `--recover` may save something.
    Damage(String),
}

impl Failure {
    /// `name` must already be escaped for the terminal.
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
                Some(inner) if inner.calls_for_recovery() => Self::Damage(format!("{name}: {error}")),
                _ => Self::new(name, error),
            },
        }
    }

    /// Adds the advice to use `--recover` to a message about damage.
    pub(crate) fn with_remedy(self) -> Self {
        match self {
            Self::Damage(message) => Self::Message(format!("{message}; {REMEDY}")),
            other => other,
        }
    }

    pub(crate) fn report(&self) {
        match self {
            Self::BrokenPipe => system::exit_on_broken_pipe(),
            _ => text::note(format_args!("qc: {self}")),
        }
    }
}

impl Display for Failure {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::BrokenPipe => "broken pipe",
            Self::Message(message) | Self::Damage(message) => message,
        })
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
