//! The output. A file is written under a temporary name and then renamed, so it is never seen incomplete.

use std::fs::{self, File, Metadata};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;

use crate::args::Args;
use crate::cleanup::Temporary;
use crate::failure::{Failure, ForFile};
use crate::input::Input;
use crate::names::STANDARD_STREAM;
use crate::{attributes, text};

const EXISTS: &str = "already exists; use -f to overwrite it";
const IS_INPUT: &str = "is the input as well";

enum Sink {
    /// Standard output, a device or a FIFO: written where it is, and never replaced.
    Stream(Handle),
    File {
        temporary: Temporary,
        path: PathBuf,
        overwrite: bool,
    },
}

pub(crate) struct Output {
    /// Escaped for the terminal.
    pub(crate) name: String,
    sink: Sink,
    pub(crate) bytes_written: u64,
}

impl Output {
    /// Opens the output that the flags ask for, or else the one that `derive` names after the input.
    pub(crate) fn open(
        args: &Args,
        input: &Input,
        derive: impl FnOnce(&Path) -> Result<PathBuf, Failure>,
    ) -> Result<Self, Failure> {
        let path = match (&args.output, &input.path) {
            (Some(path), _) => path.clone(),
            (None, Some(path)) if !args.stdout && args.range.is_none() => {
                return Self::at(&derive(path)?, false, args.force, input);
            }
            _ => STANDARD_STREAM.into(),
        };
        Self::named(&path, args.force, input)
    }

    fn named(path: &Path, force: bool, input: &Input) -> Result<Self, Failure> {
        if path.as_os_str() == STANDARD_STREAM {
            return Self::standard(input);
        }
        Self::at(path, true, force, input)
    }

    pub(crate) fn standard(input: &Input) -> Result<Self, Failure> {
        Self::stream("(stdout)".to_owned(), Handle::stdout(), input)
    }

    /// For a report: the file of `-o`, or else standard output.
    pub(crate) fn for_report(args: &Args, input: &Input) -> Result<Self, Failure> {
        Self::named(args.output.as_deref().unwrap_or(STANDARD_STREAM.as_ref()), args.force, input)
    }

    /// Writes all of a report. A new file takes nothing from the input's mode and times.
    pub(crate) fn deliver(mut self, report: &str) -> Result<(), Failure> {
        self.write_all(report.as_bytes()).for_file(&self.name)?;
        self.persist(None)
    }

    fn stream(name: String, handle: io::Result<Handle>, input: &Input) -> Result<Self, Failure> {
        let handle = handle.for_file(&name)?;
        if input.metadata.is_some() && handle == input.handle {
            return Err(Failure::new(&name, IS_INPUT));
        }
        Ok(Self { name, sink: Sink::Stream(handle), bytes_written: 0 })
    }

    /// Opens `path`. A symbolic link is followed if the user `named` it with `-o`, and otherwise replaced.
    fn at(path: &Path, named: bool, force: bool, input: &Input) -> Result<Self, Failure> {
        let name = text::name(path);
        let mut path = path.to_owned();
        match fs::metadata(&path) {
            Ok(existing) if existing.is_dir() => return Err(Failure::new(&name, "is a directory")),
            Ok(existing) if !existing.is_file() && !named => {
                return Err(Failure::new(&name, "is not a regular file; name it with -o to write into it"));
            }
            Ok(existing) if attributes::is_disk(&existing) && !force => {
                return Err(Failure::new(&name, EXISTS));
            }
            Ok(existing) if !existing.is_file() => {
                return Self::stream(
                    name,
                    File::options().write(true).open(&path).and_then(Handle::from_file),
                    input,
                );
            }
            Ok(_) => {
                let existing = Handle::from_path(&path).ok();
                if existing.as_ref() == Some(&input.handle) {
                    return Err(Failure::new(&name, IS_INPUT));
                }
                if named && existing.is_some() && existing == Handle::stdout().ok() {
                    return Self::stream(name, Handle::stdout(), input);
                }
                if named {
                    path = path.canonicalize().for_file(&name)?;
                }
            }
            Err(error) if error.kind() == io::ErrorKind::NotFound => {}
            Err(error) => return Err(Failure::of(&name, error)),
        }
        if !force && fs::symlink_metadata(&path).is_ok() {
            return Err(Failure::new(&name, EXISTS));
        }
        let temporary = Temporary::create(directory_of(&path)).map_err(|error| {
            Failure::new(&name, format_args!("cannot create a file in its directory: {error}"))
        })?;
        Ok(Self { name, sink: Sink::File { temporary, path, overwrite: force }, bytes_written: 0 })
    }

    pub(crate) fn file(&self) -> &File {
        match &self.sink {
            Sink::Stream(handle) => handle.as_file(),
            Sink::File { temporary, .. } => temporary.file(),
        }
    }

    pub(crate) fn is_terminal(&self) -> bool {
        self.file().is_terminal()
    }

    pub(crate) fn is_pipe(&self) -> bool {
        self.file().metadata().is_ok_and(|metadata| attributes::is_pipe(&metadata))
    }

    pub(crate) fn is_new_file(&self) -> bool {
        matches!(self.sink, Sink::File { .. })
    }

    /// Whether committing would overwrite a file that is not empty.
    pub(crate) fn would_replace_contents(&self) -> bool {
        matches!(&self.sink, Sink::File { path, .. } if fs::metadata(path).is_ok_and(|old| old.len() > 0))
    }

    /// Like [`commit`](Self::commit), but syncs the file and its directory, so that both survive a power cut.
    pub(crate) fn commit_durably(self, input: &Input) -> Result<(), Failure> {
        let Sink::File { temporary, path, .. } = &self.sink else { return Ok(()) };
        let (name, directory) = (self.name.clone(), directory_of(path).to_owned());
        attributes::copy(input.metadata.as_ref(), temporary.file());
        temporary.file().sync_all().for_file(&name)?;
        self.commit(input)?;
        // Only Unix opens a directory as a file.
        if cfg!(unix) {
            File::open(directory).and_then(|directory| directory.sync_all()).for_file(&name)
        } else {
            Ok(())
        }
    }

    /// Renames a file to its final name, with the mode and times of `input`.
    pub(crate) fn commit(self, input: &Input) -> Result<(), Failure> {
        self.persist(input.path.as_ref().and(input.metadata.as_ref()))
    }

    fn persist(self, like: Option<&Metadata>) -> Result<(), Failure> {
        let Sink::File { temporary, path, overwrite } = self.sink else { return Ok(()) };
        attributes::copy(like, temporary.file());
        temporary.persist(&path, overwrite).map_err(|error| match error.kind() {
            io::ErrorKind::AlreadyExists => Failure::new(&self.name, EXISTS),
            _ => Failure::of(&self.name, error),
        })
    }
}

fn directory_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

impl Write for Output {
    /// An error carries the output's name, so that the input is not blamed for it.
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        let len = self
            .file()
            .write(data)
            .map_err(|error| io::Error::new(error.kind(), Failure::of(&self.name, error)))?;
        self.bytes_written += len as u64;
        Ok(len)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
