//! Walking through frames joined end to end, and the padding between and after them.

use std::io::{self, Read, Seek};

use qc_format::{FrameReader, piece, qm56, sections};
use qc_parity::Description;

use super::audit::Audit;
use super::entry::{Entry, Header, in_block};
use super::input::Input;
use crate::Error;

pub(super) struct Archive<R> {
    pub(super) input: Input<R>,
    frame: Option<FrameReader>,
    /// Where the last frame ended, before any padding.
    frame_end: u64,
    /// How many frames of contents have been opened.
    pub(super) frames: u64,
    /// Whether to leave whatever follows the first frame unread.
    pub(super) single_frame: bool,
    /// Whether a frame of sections that comes next counts as part of that single frame. If it comes before
    /// any frame of contents, it counts as the single frame.
    pub(super) takes_sections: bool,
    /// The latest frame of sections, and how much of it is still to be read.
    sections: Option<(sections::Header, u64)>,
    /// Checks the sections. If it is `None`, they are skipped unchecked.
    audit: Option<Audit>,
}

/// One element of an archive: an entry that holds contents, or a frame of sections.
pub(super) enum Item {
    Entry(Entry),
    Sections(sections::Frame),
}

/// What reading one record gave.
enum Record {
    Item(Item),
    /// The start or the end of a frame, or a part of a frame of sections.
    Boundary,
    EndOfArchive,
}

impl<R: Read> Archive<R> {
    pub(super) fn new(input: R) -> Self {
        Self {
            input: Input::new(input),
            frame: None,
            frame_end: 0,
            frames: 0,
            single_frame: false,
            takes_sections: false,
            sections: None,
            audit: None,
        }
    }

    /// Turns on the checking of sections. This must be called before the first read, and afterwards no body
    /// may be skipped by seeking, since every byte goes into a CRC.
    pub(super) fn check_sections(&mut self) {
        (self.audit, self.input.crc) = (Some(Audit::default()), Some(crc32fast::Hasher::new()));
    }

    /// The next entry's header, after which its body must be read or skipped. If the input would block, the
    /// call can be made again.
    pub(super) fn next_entry(&mut self) -> Result<Option<Entry>, Error> {
        loop {
            match self.next_item()? {
                Some(Item::Entry(entry)) => return Ok(Some(entry)),
                Some(Item::Sections(_)) => {}
                None => return Ok(None),
            }
        }
    }

    /// Like [`next_entry`](Self::next_entry), but also stops at the header of a frame of sections. The next
    /// call skips the rest of that frame.
    pub(super) fn next_item(&mut self) -> Result<Option<Item>, Error> {
        loop {
            self.input.mark();
            let record = match (self.frame.clone(), self.sections) {
                (Some(frame), _) => self.read_within(frame),
                (None, Some((header, left @ 1..))) => self.read_sections(header, left),
                (None, _) => self.read_between_frames(),
            };
            if record.as_ref().is_err_and(Error::would_block) {
                self.input.rewind()
            } else {
                self.input.unmark()
            }
            match record? {
                Record::Item(item) => return Ok(Some(item)),
                Record::Boundary => {}
                Record::EndOfArchive => return Ok(None),
            }
        }
    }

    /// Reads further into a frame of sections, of which `left` bytes are unread.
    fn read_sections(&mut self, header: sections::Header, left: u64) -> Result<Record, Error> {
        const STEP_BYTES: u64 = 64 << 10;
        let position = self.input.position;
        match &mut self.audit {
            Some(audit) => audit
                .check_next(header, left, &mut self.input)
                .map_err(|error| error.located("at", position))?,
            None if io::copy(&mut self.input.by_ref().take(left.min(STEP_BYTES)), &mut io::sink())? == 0 => {
                return Err(Error::Truncated);
            }
            None => {}
        }
        self.sections = Some((header, left - (self.input.position - position)));
        Ok(Record::Boundary)
    }

    /// Reads the first record of a frame of parity whose header has just been read. `None` if that record is
    /// damaged.
    pub(super) fn read_description(&mut self) -> Option<Description> {
        let ((_, left), position) = (self.sections.as_mut()?, self.input.position);
        let description = super::sections::read_description(&mut self.input, *left - sections::HEADER_BYTES);
        *left -= self.input.position - position;
        description
    }

    fn read_within(&mut self, mut frame: FrameReader) -> Result<Record, Error> {
        let position = self.input.position;
        // What fails here may be a block's header or the end record.
        let locate = |error: qc_format::Error| Error::from_format(error).located("at", position);
        let header = frame.next_header_with_values(&mut self.input).map_err(locate)?;
        (self.frame, self.frame_end) = (header.is_some().then_some(frame), self.input.position);
        let Some(header) = header else { return Ok(Record::Boundary) };
        self.audit.iter_mut().for_each(|audit| audit.add(&header));
        // The header of a short frame was read when it was opened.
        let earlier = if header.is_short() { header.block_len() - header.payload_len as u64 } else { 0 };
        let header =
            if header.method == piece::METHOD { Header::Piece(header) } else { Header::Block(header) };
        Ok(Record::Item(Item::Entry(Entry { position: position - earlier, header })))
    }

    fn read_between_frames(&mut self) -> Result<Record, Error> {
        let Some(magic) = self.next_magic()? else { return Ok(Record::EndOfArchive) };
        let (position, has_begun) = (self.input.position - magic.len() as u64, self.has_begun());
        let input = magic.as_slice().chain(&mut self.input);
        let (record, is_counted) = if !magic.is_empty() && qm56::MAGIC.starts_with(&magic) {
            let (header, lengths) =
                qm56::Header::read(input).map_err(Error::from_format).map_err(in_block(position))?;
            self.frame_end = position.saturating_add(lengths.archive_len());
            (Record::Item(Item::Entry(Entry { position, header: Header::Qm56(header, lengths) })), true)
        } else {
            let frame = FrameReader::open(input).map_err(|error| match error {
                qc_format::Error::NotAnArchive(_) if has_begun => {
                    Error::TrailingBytes { offset: self.frame_end }
                }
                other => Error::from_format(other).located("at", position),
            })?;
            (self.enter(frame, position), self.frame.is_some() || (self.takes_sections && self.frames == 0))
        };
        if let Some((audit, crc)) = self.audit.as_mut().zip(self.input.marked_crc.clone()) {
            audit.add_frame(position, crc.finalize());
        }
        (self.frames, self.takes_sections) = (self.frames + u64::from(is_counted), false);
        Ok(record)
    }

    fn enter(&mut self, frame: FrameReader, position: u64) -> Record {
        let Some(header) = frame.sections() else {
            self.frame = Some(frame);
            return Record::Boundary;
        };
        self.sections = Some((header, header.frame_len() - sections::HEADER_BYTES));
        self.frame_end = position.saturating_add(header.frame_len());
        Record::Item(Item::Sections(sections::Frame { position, header }))
    }

    /// Where the last complete frame ended. `None` inside a frame of contents, and before the first frame.
    pub(super) fn end_of_last_frame(&self) -> Option<u64> {
        (self.frame.is_none() && self.has_begun() && self.frame_end <= self.input.position)
            .then_some(self.frame_end)
    }

    fn has_begun(&self) -> bool {
        self.frames > 0 || self.sections.is_some()
    }

    /// Skips any padding and reads the next frame's magic number, or as much of it as the input has. `None`
    /// at the end of the archive.
    fn next_magic(&mut self) -> Result<Option<Vec<u8>>, Error> {
        let mut magic = Vec::new();
        if self.single_frame && self.frames > 0 && !self.takes_sections {
            return Ok(None);
        } else if self.has_begun() {
            let mut byte = [0];
            while byte == [0] {
                // Moving the mark keeps padding from being buffered and read again after `WouldBlock`.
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
    /// The next item's header. Its body is passed over.
    pub(super) fn skip_item(&mut self) -> Result<Option<Item>, Error> {
        self.next_item()?.map(|item| self.skip_body(&item).map(|()| item)).transpose()
    }

    /// Passes over what is left of the latest `item`.
    pub(super) fn skip_body(&mut self, item: &Item) -> Result<(), Error> {
        let body_len = match (item, &mut self.sections) {
            (Item::Entry(entry), _) => entry.body_len(),
            (Item::Sections(_), sections) => sections.as_mut().map_or(0, |(_, left)| std::mem::take(left)),
        };
        // Most readers allow a seek beyond their end, so the last byte is read to detect truncation.
        let passed = body_len - 1;
        self.input.inner.seek_relative(passed as i64).map_err(|error| match error.kind() {
            io::ErrorKind::InvalidInput => Error::Truncated,
            _ => error.into(),
        })?;
        self.input.position += passed;
        self.input.read_exact(&mut [0]).map_err(|error| Error::from_format(error.into()))
    }
}
