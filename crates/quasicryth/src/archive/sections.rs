//! Writing a frame of sections, and the key by which a section names its block.

use std::io::{self, Cursor, Read, Seek, Write};

use qc_format::{Place, sections};
use tempfile::SpooledTempFile;

use crate::Error;

/// A frame begins with its length, so its sections must wait. Those beyond this much wait in a temporary file.
pub(super) const MAX_HELD_BYTES: usize = 8 << 20;

/// It tells a block by what it holds, wherever it stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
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

/// The bytes of a frame of sections.
pub(super) type SectionFrame = io::Chain<io::Chain<Cursor<Vec<u8>>, SpooledTempFile>, Cursor<Vec<u8>>>;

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

    pub(super) fn finish(mut self) -> Result<SectionFrame, Error> {
        self.sections.rewind().map_err(in_temporary_file)?;
        Ok(Cursor::new(self.header.to_bytes()).chain(self.sections).chain(Cursor::new(self.header.trailer())))
    }
}

fn in_temporary_file(error: io::Error) -> Error {
    Error::Io(io::Error::new(
        error.kind(),
        format!("cannot keep sections in the temporary directory: {}", error.kind()),
    ))
}
