//! Walking through frames joined end to end, and the padding between and after them.

use std::io::{self, Read, Seek};

use qc_format::{FrameReader, qm56};

use super::entry::{Entry, Header, in_block};
use crate::Error;

/// A reader that knows how far it has come.
pub(super) struct CountingReader<R> {
    pub(super) inner: R,
    pub(super) position: u64,
}

impl<R: Read> Read for CountingReader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.inner.read(buffer)?;
        self.position += len as u64;
        Ok(len)
    }
}

pub(super) struct Archive<R> {
    pub(super) input: CountingReader<R>,
    frame: Option<FrameReader>,
    /// How many frames have been opened.
    pub(super) frames: u64,
    /// Whether to leave whatever follows the first frame unread.
    pub(super) single_frame: bool,
}

impl<R: Read> Archive<R> {
    pub(super) fn new(input: R) -> Self {
        Self {
            input: CountingReader { inner: input, position: 0 },
            frame: None,
            frames: 0,
            single_frame: false,
        }
    }

    /// The next entry's header, after which its body must be read or skipped.
    pub(super) fn next_entry(&mut self) -> Result<Option<Entry>, Error> {
        loop {
            let position = self.input.position;
            // What fails here may be a block's header or the end record.
            let locate = |error: qc_format::Error| Error::from_format(error).located("at", position);
            if let Some(frame) = &mut self.frame
                && let Some(header) = frame.next_header_with_values(&mut self.input).map_err(locate)?
            {
                return Ok(Some(Entry { position, header: Header::Block(header) }));
            }
            self.frame = None;
            let offset = self.input.position;
            let Some(magic) = self.next_magic()? else { return Ok(None) };
            self.frames += 1;
            let position = self.input.position - magic.len() as u64;
            let input = magic.as_slice().chain(&mut self.input);
            if !magic.is_empty() && qm56::MAGIC.starts_with(&magic) {
                let (header, lengths) =
                    qm56::Header::read(input).map_err(Error::from_format).map_err(in_block(position))?;
                return Ok(Some(Entry { position, header: Header::Qm56(header, lengths) }));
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
    /// The next entry's header. The body is passed over.
    pub(super) fn skip_entry(&mut self) -> Result<Option<Entry>, Error> {
        let Some(entry) = self.next_entry()? else { return Ok(None) };
        // Few readers refuse to seek beyond their end, so the last byte is read.
        let passed = entry.body_len() - 1;
        self.input.inner.seek_relative(passed as i64).map_err(|error| match error.kind() {
            io::ErrorKind::InvalidInput => Error::Truncated,
            _ => error.into(),
        })?;
        self.input.position += passed;
        self.input.read_exact(&mut [0]).map_err(|error| Error::from_format(error.into()))?;
        Ok(Some(entry))
    }
}
