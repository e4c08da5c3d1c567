//! Walking through frames joined end to end, and the padding between and after them.

use std::io::{self, Read};

use qc_format::{BlockHeader, FrameReader};

use crate::Error;

/// A reader that knows how far it has come.
pub(crate) struct Counted<R> {
    pub(crate) inner: R,
    pub(crate) position: u64,
}

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.inner.read(buffer)?;
        self.position += len as u64;
        Ok(len)
    }
}

pub(crate) struct Archive<R> {
    pub(crate) input: Counted<R>,
    frame: Option<FrameReader>,
    /// How many frames have been opened.
    pub(crate) frames: u64,
    /// Whether to leave whatever follows the first frame unread.
    pub(crate) single_frame: bool,
}

impl<R: Read> Archive<R> {
    pub(crate) fn new(input: R) -> Self {
        Self { input: Counted { inner: input, position: 0 }, frame: None, frames: 0, single_frame: false }
    }

    /// The next block's header, after which its payload must be read or skipped.
    pub(crate) fn next_header(&mut self) -> Result<Option<BlockHeader>, Error> {
        loop {
            if let Some(frame) = &mut self.frame
                && let Some(header) = frame.next_header(&mut self.input).map_err(Error::from_format)?
            {
                return Ok(Some(header));
            }
            self.frame = None;
            self.frame = match self.frames {
                0 => Some(FrameReader::open(&mut self.input).map_err(Error::from_format)?),
                _ if self.single_frame => None,
                _ => self.open_joined_frame()?,
            };
            if self.frame.is_none() {
                return Ok(None);
            }
            self.frames += 1;
        }
    }

    fn open_joined_frame(&mut self) -> Result<Option<FrameReader>, Error> {
        let offset = self.input.position;
        let mut byte = [0];
        while byte == [0] {
            match self.input.read_exact(&mut byte) {
                Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => return Ok(None),
                result => result?,
            }
        }
        match FrameReader::open(byte.chain(&mut self.input)) {
            Err(qc_format::Error::NotAnArchive(_)) => Err(Error::TrailingBytes { offset }),
            frame => frame.map(Some).map_err(Error::from_format),
        }
    }
}
