//! Opening what is to be read.

use std::collections::VecDeque;
use std::fs::{self, File, Metadata};
use std::io::{self, IsTerminal, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::time::Duration;

use quasicryth::{Options, qm56};
use same_file::Handle;

use crate::failure::{Failure, ForFile};
use crate::formats::Format;
use crate::names::STANDARD_STREAM;
use crate::system::{self, Direction};
use crate::text;

/// Large enough that the time spent in system calls is negligible.
pub(crate) const BUFFER_BYTES: usize = 128 << 10;

/// While a stream is silent, the reader checks this often whether a signal has asked it to stop.
const STOP_CHECK_INTERVAL: Duration = Duration::from_millis(100);

pub(crate) struct Input {
    /// Escaped for the terminal.
    pub(crate) name: String,
    /// `None` for standard input.
    pub(crate) path: Option<PathBuf>,
    pub(crate) handle: Handle,
    /// The metadata at the time of opening, if this is a regular file.
    pub(crate) metadata: Option<Metadata>,
    pub(crate) bytes_read: u64,
    /// After a request to stop, how many of the bytes that were then in the pipe are still unread.
    last_bytes: Option<u64>,
    /// Bytes that were [put back](Self::put_back) into an input that cannot seek. They are read first.
    peeked: VecDeque<u8>,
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
        let metadata = system::regular_metadata(handle.as_file());
        Ok(Self { name, path, handle, metadata, bytes_read: 0, last_bytes: None, peeked: VecDeque::new() })
    }

    /// Like [`open`](Self::open), but refuses a terminal, since an archive cannot be typed.
    pub(crate) fn open_archive(path: &Path, any_kind: bool) -> Result<Self, Failure> {
        let input = Self::open(path, any_kind)?;
        if input.file().is_terminal() {
            return Err(Failure::new(&input.name, "will not read an archive from a terminal; see qc --help"));
        }
        Ok(input)
    }

    /// Returns the first bytes without consuming them. On a stream it waits only for enough to detect the
    /// format.
    pub(crate) fn peek(&mut self) -> Result<Vec<u8>, Failure> {
        const DETECTION_BYTES: usize = 16;
        let (mut start, mut len) = ([0; 512], 0);
        while len < DETECTION_BYTES && !start[..len].contains(&b'\n') {
            match self.read(&mut start[len..]) {
                Ok(0) => break,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                more => len += more.for_file(&self.name)?,
            }
        }
        self.put_back(&start[..len]);
        Ok(start[..len].to_vec())
    }

    /// Undoes the reading of `bytes`, which must be the latest that were read.
    pub(crate) fn put_back(&mut self, bytes: &[u8]) {
        self.bytes_read -= bytes.len() as u64;
        // Some of the kernel's files are regular, but cannot seek.
        if self.is_stream() || self.file().seek_relative(-(bytes.len() as i64)).is_err() {
            bytes.iter().rev().for_each(|&byte| self.peeked.push_front(byte));
        }
    }

    pub(crate) fn format(&mut self) -> Result<Format, Failure> {
        self.peek().map(|start| Format::of(&start))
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

    pub(crate) fn canonical_path(&self) -> Option<PathBuf> {
        self.path.as_ref()?.canonicalize().ok()
    }

    /// The length, if this is a regular file.
    pub(crate) fn len(&self) -> Option<u64> {
        self.metadata.as_ref().map(Metadata::len)
    }

    /// The file itself, or for a pipe an anonymous temporary copy.
    pub(crate) fn seekable(&mut self) -> Result<File, Failure> {
        // A seek that succeeds proves nothing: on Windows a pipe may accept one.
        if !self.is_stream() {
            return self.file().try_clone().for_file(&self.name);
        }
        let mut copy =
            tempfile::tempfile().map_err(|error| error.kind()).for_file("the temporary directory")?;
        io::copy(self, &mut copy).and_then(|_| copy.rewind()).for_file(&self.name)?;
        Ok(copy)
    }

    /// Whether the input can be read only once, like a pipe.
    pub(crate) fn is_stream(&self) -> bool {
        self.metadata.is_none() && !self.file().metadata().is_ok_and(|metadata| system::is_disk(&metadata))
    }

    /// Whether a read would return at once. It waits up to `timeout` for that, but no longer than
    /// `STOP_CHECK_INTERVAL`.
    pub(crate) fn is_ready(&self, timeout: Duration) -> bool {
        self.metadata.is_some()
            || !self.peeked.is_empty()
            || system::is_stop_requested()
            || system::wait(self.file(), Direction::Read, Some(timeout.min(STOP_CHECK_INTERVAL)))
    }

    /// Whether the file has been written to since it was opened.
    pub(crate) fn has_changed(&self) -> bool {
        let state = |metadata: &Metadata| (metadata.len(), metadata.modified().ok());
        self.metadata
            .as_ref()
            .zip(self.file().metadata().ok())
            .is_some_and(|(then, now)| state(then) != state(&now))
    }

    /// Called at the end of a file, and fails if the file was truncated while it was read. Reading fewer
    /// bytes than its length does not prove that, since some files in `/sys` overstate their length.
    fn check_end(&self) -> io::Result<()> {
        let Some(len) = self.len().filter(|_| self.has_changed()) else { return Ok(()) };
        let (end, now) = (self.file().stream_position()?, self.file().metadata()?.len());
        if end < len || (1..end).contains(&now) || (now == 0 && len > 0) {
            return Err(io::Error::other("was truncated while it was being read"));
        }
        Ok(())
    }

    /// After a request to stop, the stream ends with what had already been written to it.
    fn read_stream(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while !self.is_ready(Duration::MAX) {}
        if !system::is_stop_requested() {
            return self.file().read(buffer);
        }
        let left = self.last_bytes.unwrap_or_else(|| system::unread_bytes(self.file()));
        let len = self.file().take(left).read(buffer)?;
        self.last_bytes = Some(left - len as u64);
        Ok(len)
    }

    pub(crate) fn file(&self) -> &File {
        self.handle.as_file()
    }
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = loop {
            let result = match self {
                _ if !self.peeked.is_empty() => self.peeked.read(buffer),
                Self { metadata: Some(_), .. } => self.file().read(buffer),
                _ => self.read_stream(buffer),
            };
            match result {
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => {}
                result => break result?,
            }
        };
        if len == 0 && !buffer.is_empty() {
            self.check_end()?;
        }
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
            _ if self.is_stream() => Err(io::ErrorKind::NotSeekable.into()),
            _ => self.file().seek(to),
        }
    }
}
