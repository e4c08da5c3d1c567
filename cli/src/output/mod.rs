//! The output. A file gets its name only when it is whole, so it is never seen incomplete.

mod sparse;
mod temporary;

use std::fs::{self, File, FileTimes, Metadata};
use std::io::{self, IsTerminal, Seek, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;

use self::temporary::Temporary;
use crate::args::Args;
use crate::blocking::Blocking;
use crate::failure::{Failure, ForFile};
use crate::input::Input;
use crate::names::{self, STANDARD_STREAM};
use crate::protected::{Protected, Role};
use crate::system::Access;
use crate::{system, text};

const EXISTS: &str = "already exists; use -f to overwrite it";
const IS_INPUT: &str = "is the output, but is the input as well";

enum Sink {
    /// Standard output, another descriptor, a device or a FIFO: written where it is, and never replaced.
    Stream(Handle),
    File {
        temporary: Temporary,
        path: PathBuf,
        overwrite: bool,
        has_name: bool,
        /// The file is added to this set once it has its name, so that no later output replaces it.
        protected: Protected,
    },
}

pub(crate) struct Output {
    /// Escaped for the terminal.
    pub(crate) name: String,
    sink: Sink,
    is_sparse: bool,
    pub(crate) bytes_written: u64,
}

impl Output {
    /// Opens the output that the flags ask for. If they ask for none, `derive` makes its path from the
    /// input's.
    pub(crate) fn open(
        args: &Args,
        input: &Input,
        derive: impl FnOnce(&Path) -> Result<PathBuf, Failure>,
    ) -> Result<Self, Failure> {
        let path = match (&args.output, &input.path) {
            (Some(path), _) => path.clone(),
            (None, Some(path)) if !args.stdout && !args.is_excerpt() => {
                return Self::at(args, &names::relocate(args, &derive(path)?)?, false, input);
            }
            _ => STANDARD_STREAM.into(),
        };
        Self::named(args, &path, input)
    }

    /// Opens the output for a new version of the archive `input`. It replaces the archive, unless the flags
    /// name another place.
    pub(crate) fn for_new_version(args: &Args, input: &Input) -> Result<Self, Failure> {
        let Some(path) = input.path.as_ref().filter(|_| !args.places_output()) else {
            return Self::open(args, input, |path| Ok(path.to_owned()));
        };
        if input.metadata.is_none() {
            return Err(Failure::new(&input.name, "is not a regular file; use -c or -o"));
        }
        Self::temporary(args, input.name.clone(), path.canonicalize().for_file(&input.name)?, true, input)
    }

    pub(crate) fn named(args: &Args, path: &Path, input: &Input) -> Result<Self, Failure> {
        if path.as_os_str() == STANDARD_STREAM {
            return Self::standard(input);
        }
        match system::named_descriptor(path) {
            Some(file) => Self::stream(text::name(path), file.and_then(Handle::from_file), input),
            None => Self::at(args, path, true, input),
        }
    }

    pub(crate) fn standard(input: &Input) -> Result<Self, Failure> {
        Self::stream("(stdout)".to_owned(), Handle::stdout(), input)
    }

    /// Opens the output for a report: the file of `-o`, or else standard output.
    pub(crate) fn for_report(args: &Args, input: &Input) -> Result<Self, Failure> {
        Self::named(args, args.output.as_deref().unwrap_or(STANDARD_STREAM.as_ref()), input)
    }

    /// Writes a whole report and closes the output. A new file gets the input's permissions, but not its
    /// owner or times.
    pub(crate) fn deliver(mut self, report: impl AsRef<[u8]>, input: &Input) -> Result<(), Failure> {
        self.write_all(report.as_ref()).for_file(&self.name)?;
        self.copy_access(input);
        self.close(input)
    }

    fn stream(name: String, handle: io::Result<Handle>, input: &Input) -> Result<Self, Failure> {
        let handle = handle.for_file(&name)?;
        if input.metadata.is_some() && handle == input.handle {
            return Err(Failure::new(&name, IS_INPUT));
        }
        Ok(Self { name, sink: Sink::Stream(handle), is_sparse: false, bytes_written: 0 })
    }

    /// Opens `path`. A symbolic link is followed if the user `named` it with `-o`, and otherwise replaced.
    fn at(args: &Args, path: &Path, named: bool, input: &Input) -> Result<Self, Failure> {
        let (name, force) = (text::name(path), args.force);
        let mut path = path.to_owned();
        match fs::metadata(&path) {
            Ok(existing) if existing.is_dir() => return Err(Failure::new(&name, "is a directory")),
            Ok(existing) if !existing.is_file() && !named => {
                return Err(Failure::new(&name, "is not a regular file; name it with -o to write into it"));
            }
            Ok(existing) if system::is_disk(&existing) && !force => {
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
        Self::new_file(args, name, path, input)
    }

    fn new_file(args: &Args, name: String, path: PathBuf, input: &Input) -> Result<Self, Failure> {
        if fs::symlink_metadata(&path).is_ok() {
            let objection = args.protected.objection(&path, input.canonical_path().as_deref());
            if let Some(reason) = objection.or((!args.force).then_some(EXISTS)) {
                return Err(Failure::new(&name, reason));
            }
        }
        Self::temporary(args, name, path, args.force, input)
    }

    fn temporary(
        args: &Args,
        name: String,
        path: PathBuf,
        overwrite: bool,
        input: &Input,
    ) -> Result<Self, Failure> {
        // If the input has no permissions to copy, the file gets the usual ones, from its directory or the
        // umask.
        let access = if input.metadata.is_some() { Access::Private } else { Access::Usual };
        let temporary = Temporary::create(directory_of(&path), access).map_err(|error| {
            Failure::new(&name, format_args!("cannot create a file in its directory: {error}"))
        })?;
        let protected = args.protected.clone();
        let sink = Sink::File { temporary, path, overwrite, has_name: false, protected };
        Ok(Self { name, sink, is_sparse: false, bytes_written: 0 })
    }

    /// Writes runs of zeros as holes if the output is a new file. With `in_streams`, also does so for a
    /// descriptor that is positioned at the end of a regular file.
    pub(crate) fn make_sparse(&mut self, in_streams: bool) {
        let mut file = self.file();
        let end = system::regular_metadata(file).map(|metadata| metadata.len());
        self.is_sparse = self.is_new_file()
            || (in_streams
                && end.is_some()
                && end == file.stream_position().ok()
                && !system::is_appending(file));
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
        system::is_pipe(self.file())
    }

    pub(crate) fn is_standard(&self) -> bool {
        matches!(&self.sink, Sink::Stream(own) if Handle::stdout().is_ok_and(|standard| standard == *own))
    }

    pub(crate) fn is_new_file(&self) -> bool {
        matches!(self.sink, Sink::File { .. })
    }

    /// Whether committing would overwrite a file that is not empty.
    pub(crate) fn would_replace_contents(&self) -> bool {
        matches!(&self.sink, Sink::File { path, .. } if fs::metadata(path).is_ok_and(|old| old.len() > 0))
    }

    /// Whether the output is a descriptor for the same regular file as `handle`.
    pub(crate) fn writes_into(&self, handle: &Handle) -> bool {
        matches!(&self.sink, Sink::Stream(own) if own == handle && system::regular_metadata(own.as_file()).is_some())
    }

    /// Like [`commit`](Self::commit), but syncs the file and its directory, so that both survive a power cut.
    pub(crate) fn commit_durably(mut self, input: &Input) -> Result<(), Failure> {
        let Sink::File { path, .. } = &self.sink else { return self.commit(input) };
        let directory = directory_of(path).to_owned();
        self.complete(input)?;
        self.file().sync_all().for_file(&self.name)?;
        self.close(input)?;
        self.copy_owner(input);
        system::sync_directory(&directory, self.file()).for_file(&self.name)
    }

    /// Gives a new file its final name, and the permissions, times and owner of `input`.
    pub(crate) fn commit(mut self, input: &Input) -> Result<(), Failure> {
        self.complete(input)?;
        self.close(input)?;
        self.copy_owner(input);
        Ok(())
    }

    /// Gives a new file its final name before it is complete, so that what was written survives however the
    /// process ends.
    pub(crate) fn persist_early(&mut self, input: &Input) -> Result<(), Failure> {
        self.copy_access(input);
        self.persist(input)
    }

    fn complete(&mut self, input: &Input) -> Result<(), Failure> {
        if std::mem::take(&mut self.is_sparse) {
            sparse::finish(self.file()).for_file(&self.name)?;
        }
        self.copy_access(input);
        self.copy_times(input);
        Ok(())
    }

    /// The regular file that a new file takes its attributes from. Failures to copy them are ignored, because some file
    /// systems have no modes, times or owners.
    fn source<'input>(&self, input: &'input Input) -> Option<&'input Metadata> {
        input.metadata.as_ref().filter(|_| self.is_new_file())
    }

    fn copy_access(&self, input: &Input) {
        if let Some(source) = self.source(input) {
            system::copy_access(input.file(), source, self.file());
        }
    }

    fn copy_times(&self, input: &Input) {
        if let Some(source) = self.source(input).filter(|_| input.path.is_some())
            && let Ok(modified) = source.modified()
        {
            let accessed = source.accessed().unwrap_or(modified);
            let _ = self.file().set_times(FileTimes::new().set_modified(modified).set_accessed(accessed));
        }
    }

    /// This must come last, since a process may be allowed to give a file away but not to link or rename it
    /// afterwards.
    fn copy_owner(&self, input: &Input) {
        if let Some(source) = self.source(input).filter(|_| input.path.is_some()) {
            system::copy_owner(source, self.file());
        }
    }

    fn close(&mut self, input: &Input) -> Result<(), Failure> {
        system::check_close(self.file()).for_file(&self.name)?;
        self.persist(input)
    }

    fn persist(&mut self, input: &Input) -> Result<(), Failure> {
        let Sink::File { temporary, path, overwrite, has_name: has_name @ false, protected } = &mut self.sink
        else {
            return Ok(());
        };
        *has_name = true;
        temporary.persist(path, *overwrite).map_err(|error| match error.kind() {
            io::ErrorKind::AlreadyExists => Failure::new(&self.name, EXISTS),
            _ => Failure::of(&self.name, error),
        })?;
        protected.add(path, &Role::OutputOf(input.canonical_path()));
        Ok(())
    }
}

impl Drop for Output {
    /// After a failure a stream keeps what was written to it, including any zeros at its end.
    fn drop(&mut self) {
        if self.is_sparse && !self.is_new_file() {
            let _ = sparse::finish(self.file());
        }
    }
}

fn directory_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

impl Write for Output {
    /// An error carries the output's name, so that the input is not blamed for it.
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        let written = if self.is_sparse {
            sparse::write(self.file(), self.bytes_written, data)
        } else {
            Blocking(self.file()).write(data)
        };
        let len = written.map_err(|error| io::Error::new(error.kind(), Failure::of(&self.name, error)))?;
        self.bytes_written += len as u64;
        Ok(len)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
