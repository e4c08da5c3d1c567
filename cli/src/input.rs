//! Opening what is to be read.

use std::fs::{self, File, Metadata};
use std::io::{self, IsTerminal, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use quasicryth::{Options, qm56};
use same_file::Handle;

use crate::failure::{Failure, ForFile};
use crate::names::STANDARD_STREAM;
use crate::text;

/// Large enough that the time spent in system calls is negligible.
pub(crate) const BUFFER_BYTES: usize = 128 << 10;

pub(crate) struct Input {
    /// Escaped for the terminal.
    pub(crate) name: String,
    /// `None` for standard input.
    pub(crate) path: Option<PathBuf>,
    pub(crate) handle: Handle,
    /// As it was when opened, if this is a regular file.
    pub(crate) metadata: Option<Metadata>,
    pub(crate) bytes_read: u64,
}

impl Input {
    /// Accepts only a regular file unless `any_kind`, so that no output is named after a link or a device.
    pub(crate) fn open(path: &Path, any_kind: bool) -> Result<Self, Failure> {
        if path.as_os_str() == STANDARD_STREAM {
            return Self::new("(stdin)".to_owned(), None, Handle::stdin());
        }
        let name = text::name(path);
        if fs::metadata(path).for_file(&name)?.is_dir() {
            return Err(Failure::new(
                &name,
                "is a directory; use -r for the files in it, or tar for one archive",
            ));
        }
        match fs::symlink_metadata(path).for_file(&name)?.file_type() {
            kind if any_kind || kind.is_file() => {}
            kind if kind.is_symlink() => {
                return Err(Failure::new(&name, "is a symbolic link; use -c, -o or -f"));
            }
            _ => return Err(Failure::new(&name, "is not a regular file; use -c, -o or -f")),
        }
        Self::new(name, Some(path.to_owned()), Handle::from_path(path))
    }

    fn new(name: String, path: Option<PathBuf>, handle: io::Result<Handle>) -> Result<Self, Failure> {
        let handle = handle.for_file(&name)?;
        let metadata = handle.as_file().metadata().ok().filter(Metadata::is_file);
        Ok(Self { name, path, handle, metadata, bytes_read: 0 })
    }

    /// The same for an archive. A terminal is refused, since binary data cannot be typed.
    pub(crate) fn open_archive(path: &Path, any_kind: bool) -> Result<Self, Failure> {
        let input = Self::open(path, any_kind)?;
        if input.file().is_terminal() {
            return Err(Failure::new(&input.name, "will not read an archive from a terminal; see qc --help"));
        }
        Ok(input)
    }

    /// Reads the whole input, within QM56's limits. A regular file that is too long is refused unread.
    pub(crate) fn read_for_qm56(&mut self, options: &Options) -> Result<Vec<u8>, Failure> {
        const STEP_BYTES: u64 = 16 << 20;
        let mut data = Vec::new();
        let announced = self.len().unwrap_or(0);
        loop {
            qm56::check_input(announced.max(data.len() as u64), options).for_file(&self.name)?;
            if self.take(STEP_BYTES).read_to_end(&mut data).for_file(&self.name)? == 0 {
                return Ok(data);
            }
        }
    }

    /// Its length, if that is known ahead.
    pub(crate) fn len(&self) -> Option<u64> {
        self.metadata.as_ref().map(Metadata::len)
    }

    /// The file itself, or for a pipe an anonymous temporary copy.
    pub(crate) fn seekable(&mut self) -> Result<File, Failure> {
        if self.file().stream_position().is_ok() {
            return self.file().try_clone().for_file(&self.name);
        }
        let mut copy =
            tempfile::tempfile().map_err(|error| error.kind()).for_file("the temporary directory")?;
        io::copy(self, &mut copy).and_then(|_| copy.rewind()).for_file(&self.name)?;
        Ok(copy)
    }

    pub(crate) fn file(&self) -> &File {
        self.handle.as_file()
    }
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.file().read(buffer)?;
        self.bytes_read += len as u64;
        Ok(len)
    }
}

impl Seek for Input {
    /// A pipe can only go forwards, by reading.
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        match to {
            SeekFrom::Current(distance @ 0..) if self.metadata.is_none() => {
                io::copy(&mut self.take(distance as u64), &mut io::sink()).map(|_| self.bytes_read)
            }
            _ => self.file().seek(to),
        }
    }
}
