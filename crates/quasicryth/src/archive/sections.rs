//! What readers and writers of sections share.

use std::io::{self, Cursor, Read, Seek, Write};

use qc_format::{Place, sections};
use qc_parity::Description;
use tempfile::SpooledTempFile;

use crate::Error;

/// A frame of sections begins with its length, so the sections are buffered until the frame is complete.
/// Beyond this many bytes they move to a temporary file.
pub(super) const MAX_HELD_BYTES: usize = 8 << 20;

/// A block's checksum and original length, which show whether a section of an index belongs to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct BlockKey(pub(super) [u8; 8]);

impl BlockKey {
    /// `None` if the checksum is not known.
    pub(super) fn of(place: &Place) -> Option<Self> {
        let fields = [place.checksum?, place.original_len as u32];
        fields.map(u32::to_le_bytes).as_flattened().try_into().ok().map(Self)
    }

    pub(super) fn take(bytes: &mut &[u8]) -> Option<Self> {
        let (key, rest) = bytes.split_first_chunk()?;
        *bytes = rest;
        Some(Self(*key))
    }
}

pub(super) struct SectionWriter {
    header: sections::Header,
    sections: SpooledTempFile,
}

impl SectionWriter {
    pub(super) fn new(kind: u8) -> Self {
        Self {
            header: sections::Header { kind, sections_len: 0 },
            sections: SpooledTempFile::new(MAX_HELD_BYTES),
        }
    }

    pub(super) fn add(&mut self, body: &[u8]) -> Result<(), Error> {
        let section = sections::section(body);
        self.header.sections_len += section.len() as u64;
        self.sections.write_all(&section).map_err(in_temporary_file)
    }

    /// The bytes of the frame.
    pub(super) fn finish(mut self) -> Result<impl Read + use<>, Error> {
        self.sections.rewind().map_err(in_temporary_file)?;
        Ok(Cursor::new(self.header.to_bytes()).chain(self.sections).chain(Cursor::new(self.header.trailer())))
    }
}

/// Reads the first record of a frame of parity, whose sections take `room` bytes. `None` if it is damaged.
pub(super) fn read_description(input: impl Read, room: u64) -> Option<Description> {
    const MAX_BYTES: u64 = 64;
    let body = sections::read(input, room.min(MAX_BYTES)).ok()?;
    Description::of_record(&body).ok().map(|(description, _)| description)
}

fn in_temporary_file(error: io::Error) -> Error {
    Error::Io(io::Error::new(
        error.kind(),
        format!("cannot keep sections in the temporary directory: {}", error.kind()),
    ))
}
