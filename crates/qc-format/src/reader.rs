use std::io::{self, Read};

use crate::crc_reader::{CrcReader, read_all, read_up_to};
use crate::end::{END_TAG, Totals};
use crate::error::require;
use crate::field::check_u64;
use crate::magic::{FRAME_HEADER_BYTES, VERSION};
use crate::{BlockHeader, Error, MAGIC, foreign, piece, sections, short};

/// Reads one frame, front to back, and never a byte beyond it.
///
/// A frame of sections, such as a search index, reads as one with no blocks.
#[derive(Clone, Debug)]
pub struct FrameReader {
    state: State,
}

#[derive(Clone, Debug)]
enum State {
    Long(Totals),
    /// The block's header, until it has been returned. An empty frame has none.
    Short(Option<BlockHeader>),
    Sections(sections::Header),
}

impl FrameReader {
    /// Reads a frame's magic number and version. Of a short frame or a frame of sections, it reads the whole
    /// header.
    ///
    /// # Errors
    /// If the input fails or ends, or is not a frame of a known version.
    pub fn open(mut input: impl Read) -> Result<Self, Error> {
        let start = read_up_to(&mut input, FRAME_HEADER_BYTES)?;
        match start.strip_prefix(&MAGIC) {
            Some(&[VERSION]) => Ok(Self { state: State::Long(Totals::default()) }),
            Some(first @ &[short::FIRST_BYTE..=u8::MAX]) => {
                let header = short::read_after_magic(first.chain(input)).map_err(Error::without_values)?;
                Ok(Self { state: State::Short(Some(header).filter(|header| header.original_len > 0)) })
            }
            _ if start == sections::START => {
                Ok(Self { state: State::Sections(sections::Header::read(start.chain(input))?) })
            }
            Some(&[version]) => Err(Error::Version(version)),
            _ if MAGIC.starts_with(&start) => Err(Error::Truncated),
            _ => Err(Error::NotAnArchive(foreign::name(&start))),
        }
    }

    pub(crate) fn is_long(&self) -> bool {
        matches!(self.state, State::Long(_))
    }

    /// The header that it was opened with, if it is a frame of sections.
    #[doc(hidden)]
    pub fn sections(&self) -> Option<sections::Header> {
        if let State::Sections(header) = self.state { Some(header) } else { None }
    }

    /// The next block's header, after which the caller must read or skip its payload. At the end of
    /// the frame it checks the end record and returns `None`.
    ///
    /// # Errors
    /// If the input fails or ends, a record is damaged, or blocks are missing, repeated or out of order.
    pub fn next_header(&mut self, input: impl Read) -> Result<Option<BlockHeader>, Error> {
        self.next_header_with_values(input).map_err(Error::without_values)
    }

    /// Like [`next_header`](Self::next_header), but a field that is out of range is reported as
    /// [`Error::Field`], with its value and limits.
    ///
    /// # Errors
    /// As for [`next_header`](Self::next_header).
    pub fn next_header_with_values(&mut self, mut input: impl Read) -> Result<Option<BlockHeader>, Error> {
        let totals = match &mut self.state {
            State::Long(totals) => totals,
            State::Short(header) => return Ok(header.take()),
            State::Sections(header) => return sections::pass_over(*header, input).map(|()| None),
        };
        let mut tag = [0];
        input.read_exact(&mut tag)?;
        if tag == [END_TAG] {
            totals.close_block();
            return Self::check_end(totals, input).map(|()| None);
        }
        let header = match totals.latest_piece() {
            Some(previous) if piece::starts_with(tag[0]) => piece::read(tag.chain(input), previous)?,
            _ => BlockHeader::read_with_values(tag.chain(input))?,
        };
        // This catches blocks that are missing, repeated or out of order.
        let expected = totals.original_len;
        check_u64("offset of the contents", header.offset, expected..=expected)?;
        totals.add(&header)?;
        Ok(Some(header))
    }

    fn check_end(totals: &Totals, mut input: impl Read) -> Result<(), Error> {
        let (index_len, index_crc) = totals.index();
        let mut index = CrcReader::new(input.by_ref().take(index_len));
        if io::copy(&mut index, &mut io::sink())? < index_len {
            return Err(Error::Truncated);
        }
        require(index.crc() == index_crc.finalize(), "the index does not agree with the blocks")?;
        let tail = totals.tail();
        require(read_all(input, tail.len() as u64)? == tail, "the end record does not agree with the blocks")
    }
}
