//! The layout of QM56, the format of Tacconelli's Quasicryth v5.6: a header, four sections and a digest.

use std::io::Read;

use crate::Error;
use crate::crc_reader::{CrcReader, read_all};
use crate::error::require;

/// The first bytes of every QM56 archive.
pub const MAGIC: [u8; 4] = *b"QM56";

/// The bytes of the header and the digest.
pub const OVERHEAD_BYTES: u64 = 61;

const HEADER_BYTES: u64 = 45;

const BINARY: u8 = 0x02;
const FIB_MODE: u8 = 0x04;

/// The four sections, or something about each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Sections<T> {
    /// The range-coded events.
    pub events: T,
    /// The range-coded case marks.
    pub case: T,
    /// The codebooks, in XZ.
    pub codebooks: T,
    /// The escaped words, in XZ.
    pub escapes: T,
}

impl<T> Sections<T> {
    /// In the order of the archive.
    fn into_array(self) -> [T; 4] {
        [self.events, self.case, self.codebooks, self.escapes]
    }
}

/// The header of an archive. No checksum covers it, so none of it can be trusted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Header {
    /// The length of the original.
    pub original_len: u64,
    /// The words that the events produce.
    pub words: u32,
    /// The number of case marks, or `None` for binary input.
    pub marks: Option<u32>,
    /// Whether only the golden tilings were used. It makes no difference to a reader.
    pub fib_mode: bool,
}

impl Header {
    /// Reads the header, and the sections' lengths that end it.
    ///
    /// # Errors
    /// If the input fails or ends, or is not QM56.
    pub fn read(input: impl Read) -> Result<(Self, Sections<u32>), Error> {
        let mut fields = CrcReader::new(input);
        if fields.array()? != MAGIC {
            return Err(Error::NotAnArchive(None));
        }
        let original_len = u64::from_le_bytes(fields.array()?);
        require(u64::from_le_bytes(fields.array()?) == original_len, "its two lengths differ")?;
        let (words, [flags]) = (u32::from_le_bytes(fields.array()?), fields.array()?);
        let mut number = || fields.array().map(u32::from_le_bytes);
        let marks = Some(number()?).filter(|_| flags & BINARY == 0);
        let lengths =
            Sections { events: number()?, case: number()?, codebooks: number()?, escapes: number()? };
        Ok((Self { original_len, words, marks, fib_mode: flags & FIB_MODE != 0 }, lengths))
    }
}

impl Sections<u32> {
    /// The length of an archive with sections of these lengths.
    pub fn archive_len(self) -> u64 {
        HEADER_BYTES + self.body_len()
    }

    /// The length of such an archive without its header.
    pub fn body_len(self) -> u64 {
        self.into_array().map(u64::from).iter().sum::<u64>() + OVERHEAD_BYTES - HEADER_BYTES
    }
}

/// A whole archive.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Archive {
    /// The header.
    pub header: Header,
    /// The sections.
    pub sections: Sections<Vec<u8>>,
    /// MD5 of the original.
    pub digest: [u8; 16],
}

impl Archive {
    /// Reads what follows a header, allocating only as bytes arrive.
    ///
    /// # Errors
    /// If the input fails or ends.
    pub fn read_body(header: Header, lengths: Sections<u32>, mut input: impl Read) -> Result<Self, Error> {
        let mut section = |len: u32| read_all(&mut input, len.into());
        let sections = Sections {
            events: section(lengths.events)?,
            case: section(lengths.case)?,
            codebooks: section(lengths.codebooks)?,
            escapes: section(lengths.escapes)?,
        };
        Ok(Self { header, sections, digest: CrcReader::new(input).array()? })
    }

    /// The archive's bytes, or `None` if a section is too long for its 32-bit length.
    pub fn into_bytes(self) -> Option<Vec<u8>> {
        let Header { original_len, words, marks, fib_mode } = self.header;
        let mut bytes =
            [&MAGIC[..], &original_len.to_le_bytes(), &original_len.to_le_bytes(), &words.to_le_bytes()]
                .concat();
        bytes.push(if marks.is_none() { BINARY } else { 0 } | if fib_mode { FIB_MODE } else { 0 });
        bytes.extend(marks.unwrap_or(0).to_le_bytes());
        let sections = self.sections.into_array();
        for section in &sections {
            bytes.extend(u32::try_from(section.len()).ok()?.to_le_bytes());
        }
        sections.into_iter().for_each(|section| bytes.extend(section));
        bytes.extend(self.digest);
        Some(bytes)
    }
}
