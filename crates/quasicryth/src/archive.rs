//! Walking through frames joined end to end, and the padding between and after them.

use std::io::{self, Read, Seek};

use qc_format::{FrameReader, qm56};

use crate::Error;
use crate::part::Part;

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

    /// The next part's header, after which its body must be read or skipped.
    pub(crate) fn next_part(&mut self) -> Result<Option<Part>, Error> {
        loop {
            if let Some(frame) = &mut self.frame
                && let Some(header) = frame.next_header(&mut self.input).map_err(Error::from_format)?
            {
                return Ok(Some(Part::Block(header)));
            }
            self.frame = None;
            let offset = self.input.position;
            let Some(magic) = self.next_magic()? else { return Ok(None) };
            self.frames += 1;
            let input = magic.as_slice().chain(&mut self.input);
            if !magic.is_empty() && qm56::MAGIC.starts_with(&magic) {
                let (header, lengths) = qm56::Header::read(input).map_err(Error::from_format)?;
                return Ok(Some(Part::Qm56(header, lengths)));
            }
            self.frame = Some(FrameReader::open(input).map_err(|error| match error {
                qc_format::Error::NotAnArchive(_) if self.frames > 1 => Error::TrailingBytes { offset },
                other => Error::from_format(other),
            })?);
        }
    }

    /// What there is of the next frame's magic number, unless the archive has ended.
    fn next_magic(&mut self) -> Result<Option<Vec<u8>>, Error> {
        let mut magic = Vec::new();
        if self.frames > 0 {
            if self.single_frame {
                return Ok(None);
            }
            let mut byte = [0];
            while byte == [0] {
                // Not `read_exact`, which could not tell the end from a reader's own `UnexpectedEof`.
                match self.input.read(&mut byte) {
                    Ok(0) => return Ok(None),
                    Err(error) if error.kind() != io::ErrorKind::Interrupted => return Err(error.into()),
                    _ => {}
                }
            }
            magic.extend(byte);
        }
        self.input.by_ref().take((qm56::MAGIC.len() - magic.len()) as u64).read_to_end(&mut magic)?;
        Ok(Some(magic))
    }
}

impl<R: Read + Seek> Archive<R> {
    /// The next part's header and how far into the archive it is. The body is passed over.
    pub(crate) fn skip_part(&mut self) -> Result<Option<(Part, u64)>, Error> {
        let Some(part) = self.next_part()? else { return Ok(None) };
        // Few readers refuse to seek beyond their end, so the last byte is read.
        let passed = part.body_len() - 1;
        self.input.inner.seek_relative(passed as i64).map_err(|error| match error.kind() {
            io::ErrorKind::InvalidInput => Error::Truncated,
            _ => error.into(),
        })?;
        self.input.position += passed;
        self.input.read_exact(&mut [0]).map_err(|error| Error::from_format(error.into()))?;
        let position = self.input.position - part.len();
        Ok(Some((part, position)))
    }
}
