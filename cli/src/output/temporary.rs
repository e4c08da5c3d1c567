//! Temporary files that do not outlive the process.

use std::fs::File;
use std::io;
use std::path::Path;

use tempfile::{Builder, NamedTempFile, TempPath};

use crate::system::{self, Access};

const PREFIX: &str = ".qc-";

/// A file that is removed unless it is persisted. There is at most one at a time.
pub(super) struct Temporary {
    file: File,
    /// `None` where the system supports unnamed files, which leave nothing behind however the process ends.
    name: Option<Name>,
}

/// The path of a temporary file, which is removed on drop and also if a signal ends the process.
struct Name(Option<TempPath>);

impl Name {
    /// Only the kind of an error is kept, because its message would show the path unescaped.
    fn of<F>(created: io::Result<NamedTempFile<F>>) -> io::Result<(F, Self)> {
        let (file, path) = created.map_err(|error| error.kind())?.into_parts();
        system::remove_on_signal(Some(&path));
        Ok((file, Self(Some(path))))
    }

    fn rename(mut self, path: &Path, overwrite: bool) -> io::Result<()> {
        let old = self.0.take().ok_or(io::ErrorKind::NotFound)?;
        if overwrite { old.persist(path) } else { old.persist_noclobber(path) }.map_err(|failed| failed.error)
    }
}

impl Drop for Name {
    fn drop(&mut self) {
        self.0.take();
        system::remove_on_signal(None);
    }
}

impl Temporary {
    pub(super) fn create(directory: &Path, access: Access) -> io::Result<Self> {
        if let Some(file) = system::create_unnamed(directory, access) {
            return Ok(Self { file, name: None });
        }
        let create = |path: &Path| system::create_named(path, access);
        let (file, name) = Name::of(Builder::new().prefix(PREFIX).make_in(directory, create))?;
        Ok(Self { file, name: Some(name) })
    }

    pub(super) fn file(&self) -> &File {
        &self.file
    }

    /// Gives the file the name `path`, in the directory where it was created. The file stays open.
    pub(super) fn persist(&mut self, path: &Path, overwrite: bool) -> io::Result<()> {
        if let Some(name) = self.name.take() {
            return name.rename(path, overwrite);
        }
        match system::link(&self.file, path) {
            // Only a rename replaces a file in one step.
            Err(error) if overwrite && error.kind() == io::ErrorKind::AlreadyExists => {
                let link = |name: &Path| system::link(&self.file, name);
                let ((), name) =
                    Name::of(Builder::new().prefix(PREFIX).make_in(super::directory_of(path), link))?;
                name.rename(path, true)
            }
            linked => linked,
        }
    }
}
