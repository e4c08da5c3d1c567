//! Walking through frames joined end to end, and the padding between and after them.

use std::io::{self, Read, Seek};

use qc_format::{FrameReader, qm56};

use super::entry::{Entry, Header, in_block};
use super::input::Input;
use crate::Error;

pub(super) struct Archive<R> {
    pub(super) input: Input<R>,
    frame: Option<FrameReader>,
    /// Where the last frame ended, before any padding.
    frame_end: u64,
    /// How many frames have been opened.
    pub(super) frames: u64,
    /// Whether to leave whatever follows the first frame unread.
    pub(super) single_frame: bool,
}

/// What reading one record gave.
enum Record {
    Entry(Entry),
    /// The start or the end of a frame.
    Boundary,
    EndOfArchive,
}

impl<R: Read> Archive<R> {
    pub(super) fn new(input: R) -> Self {
        Self { input: Input::new(input), frame: None, frame_end: 0, frames: 0, single_frame: false }
    }

    /// The next entry's header, after which its body must be read or skipped. If the input would block, the
    /// call can be made again.
    pub(super) fn next_entry(&mut self) -> Result<Option<Entry>, Error> {
        loop {
            self.input.mark();
            let record = match self.frame.clone() {
                Some(frame) => self.read_within(frame),
                None => self.read_between_frames(),
            };
            if record.as_ref().is_err_and(Error::would_block) {
                self.input.rewind()
            } else {
                self.input.unmark()
            }
            match record? {
                Record::Entry(entry) => return Ok(Some(entry)),
                Record::Boundary => {}
                Record::EndOfArchive => return Ok(None),
            }
        }
    }

    fn read_within(&mut self, mut frame: FrameReader) -> Result<Record, Error> {
        let position = self.input.position;
        // What fails here may be a block's header or the end record.
        let locate = |error: qc_format::Error| Error::from_format(error).located("at", position);
        let header = frame.next_header_with_values(&mut self.input).map_err(locate)?;
        (self.frame, self.frame_end) = (header.is_some().then_some(frame), self.input.position);
        Ok(header.map_or(Record::Boundary, |header| {
            // The header of a short frame was read when it was opened.
            let earlier = if header.is_short() { header.block_len() - header.payload_len as u64 } else { 0 };
            Record::Entry(Entry { position: position - earlier, header: Header::Block(header) })
        }))
    }

    fn read_between_frames(&mut self) -> Result<Record, Error> {
        let Some(magic) = self.next_magic()? else { return Ok(Record::EndOfArchive) };
        let position = self.input.position - magic.len() as u64;
        let input = magic.as_slice().chain(&mut self.input);
        let record = if !magic.is_empty() && qm56::MAGIC.starts_with(&magic) {
            let (header, lengths) =
                qm56::Header::read(input).map_err(Error::from_format).map_err(in_block(position))?;
            self.frame_end = position.saturating_add(lengths.archive_len());
            Record::Entry(Entry { position, header: Header::Qm56(header, lengths) })
        } else {
            self.frame = Some(FrameReader::open(input).map_err(|error| match error {
                qc_format::Error::NotAnArchive(_) if self.frames > 0 => {
                    Error::TrailingBytes { offset: self.frame_end }
                }
                other => Error::from_format(other).located("at", position),
            })?);
            Record::Boundary
        };
        self.frames += 1;
        Ok(record)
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
                // Padding need not be read again.
                self.input.mark();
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
