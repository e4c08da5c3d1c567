//! Finding every block from the end of an archive, without reading any of them.

use std::io::{BufReader, Read, Seek, SeekFrom};

use crate::crc_reader::read_all;
use crate::end::{EndRecord, Entry};
use crate::error::require;
use crate::magic::FRAME_HEADER_BYTES;
use crate::scan::skip_to;
use crate::{BlockHeader, Error, FrameReader, MAGIC, piece, sections, short, varint};

/// Where a block is, and what it must hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The position of its header in the input.
    pub position: u64,
    /// Where its original starts, counted from the start of its frame's contents.
    pub offset: u64,
    /// The length of its original.
    pub original_len: u64,
    /// Whether it is a short frame, whose position is that of its magic number.
    pub is_short: bool,
    /// The block's length in the input, including its header.
    #[doc(hidden)]
    pub len: u64,
    /// The block's checksum. The end record of a frame with only one block does not list it.
    #[doc(hidden)]
    pub checksum: Option<u32>,
}

/// Where everything in an archive is, in order.
#[doc(hidden)]
#[derive(Debug, Default)]
pub struct Layout {
    pub blocks: Vec<Place>,
    pub sections: Vec<sections::Frame>,
}

impl Place {
    /// The place of a block whose header is at `position`.
    pub fn of(header: &BlockHeader, position: u64) -> Self {
        let (offset, original_len) = (header.offset, header.original_len as u64);
        let (is_short, len, checksum) = (header.is_short(), header.block_len(), Some(header.checksum));
        Self { position, offset, original_len, is_short, len, checksum }
    }

    /// Checks that the block that was `found` here is the one that is expected.
    ///
    /// # Errors
    /// If it is not.
    #[doc(hidden)]
    pub fn confirm(&self, found: &Self) -> Result<(), Error> {
        let expected = Self { checksum: self.checksum.or(found.checksum), ..*self };
        require(*found == expected, "the index does not agree with the blocks")
    }

    /// The same place with the checksum that the block's headers give.
    ///
    /// # Errors
    /// As for [`read_header`](Self::read_header).
    #[doc(hidden)]
    pub fn with_checksum(&self, mut input: impl Read + Seek) -> Result<Self, Error> {
        let first = self.read_header(&mut input)?;
        let mut found = Self::of(&first, self.position);
        if found.len < self.len {
            let body = read_all(input, self.len - found.len + first.payload_len as u64)?;
            piece::all(first, &body).skip(1).try_for_each(|piece| found.add_piece(&piece?.0))?;
        }
        self.confirm(&found).map(|()| found)
    }

    /// Reads the block's header, and leaves `input` at its payload.
    ///
    /// # Errors
    /// If the input fails or ends, or the header is damaged or is another block's.
    pub fn read_header(&self, mut input: impl Read + Seek) -> Result<BlockHeader, Error> {
        let header = if self.is_short {
            input.seek(SeekFrom::Start(self.position.saturating_add(MAGIC.len() as u64)))?;
            short::read_after_magic(input).map_err(Error::without_values)?
        } else {
            input.seek(SeekFrom::Start(self.position))?;
            BlockHeader::read(input)?
        };
        let found = Self::of(&header, self.position);
        // The first piece's header gives only its own lengths, so for a block of several pieces only the
        // offset can be checked.
        let has_more =
            header.method == piece::METHOD && (found.len + 1..=piece::MAX_BLOCK_BYTES).contains(&self.len);
        self.confirm(&if has_more { Self { offset: found.offset, ..*self } } else { found })?;
        Ok(header)
    }
}

/// The blocks, in order, of all the frames from the present position of `input` to its end.
///
/// # Errors
/// If the input fails, or is anything but whole frames and padding.
pub fn read_index(mut input: impl Read + Seek) -> Result<Vec<Place>, Error> {
    let (start, end) = (input.stream_position()?, input.seek(SeekFrom::End(0))?);
    from_behind(&mut input, start, end).map(|layout| layout.blocks).or_else(|error| {
        match from_the_front(BufReader::new(input), start, end) {
            Ok((places, true)) => Ok(places),
            _ => Err(error),
        }
    })
}

/// Like [`read_index`], but it reads only end records and trailers, and also returns the frames of sections.
///
/// # Errors
/// As for [`read_index`], or if there is a short frame.
#[doc(hidden)]
pub fn read_end_records(mut input: impl Read + Seek) -> Result<Layout, Error> {
    let (start, end) = (input.stream_position()?, input.seek(SeekFrom::End(0))?);
    from_behind(input, start, end)
}

/// Finds the blocks by reading every header, which is needed because a short frame has no end record. Also
/// returns whether there was a short frame.
fn from_the_front(
    mut input: BufReader<impl Read + Seek>,
    mut position: u64,
    end: u64,
) -> Result<(Vec<Place>, bool), Error> {
    let (mut places, mut has_short) = (Vec::new(), false);
    input.seek(SeekFrom::Start(position))?;
    while position < end {
        let mut frame = FrameReader::open(&mut input)?;
        position += if frame.is_long() { FRAME_HEADER_BYTES } else { 0 };
        has_short |= !frame.is_long() && frame.sections().is_none();
        while let Some(header) = frame.next_header(&mut input)? {
            match places.last_mut() {
                Some(place) if header.is_later_piece() => Place::add_piece(place, &header)?,
                _ => places.push(Place::of(&header, position)),
            }
            position += header.block_len();
            input.seek_relative(header.payload_len as i64)?;
        }
        skip_to(&mut input, |byte| byte != 0)?;
        position = input.stream_position()?;
    }
    if position == end { Ok((places, has_short)) } else { Err(Error::Truncated) }
}

fn from_behind(mut input: impl Read + Seek, start: u64, mut end: u64) -> Result<Layout, Error> {
    let mut layout = Layout::default();
    loop {
        let (backward, frame_end) = last_bytes(&mut input, end)?;
        let frame_start = |len: u64| {
            let position = frame_end.checked_sub(len).filter(|&position| position >= start);
            position.ok_or(Error::Damaged("a frame is longer than its archive"))
        };
        if let Ok(header) = sections::Header::read(&backward[..]) {
            end = frame_start(header.frame_len())?;
            layout.sections.push(sections::Frame { position: end, header });
        } else {
            let record = end_record(&mut input, &backward, frame_end)?;
            end = frame_start(record.blocks_len.saturating_add(FRAME_HEADER_BYTES + record.len))?;
            input.seek(SeekFrom::Start(end))?;
            require(FrameReader::open(&mut input)?.is_long(), "an end record follows a short frame")?;
            layout.blocks.extend(places_backwards(&record, frame_end - record.len));
        }
        if end == start {
            layout.blocks.reverse();
            layout.sections.reverse();
            return Ok(layout);
        }
    }
}

/// The blocks of the `record` that begins at `position`, the last one first.
fn places_backwards(record: &EndRecord, mut position: u64) -> impl Iterator<Item = Place> {
    let mut offset = record.original_len;
    record.entries.iter().rev().map(move |&Entry { block_len: len, original_len, checksum }| {
        (position, offset) = (position - len, offset - original_len);
        Place { position, offset, original_len, is_short: false, len, checksum }
    })
}

/// Skips any zero padding before `end`. Returns some of the bytes before the padding in reverse order, and
/// the position where the padding starts.
fn last_bytes(input: &mut (impl Read + Seek), mut end: u64) -> Result<(Vec<u8>, u64), Error> {
    const STEP_BYTES: u64 = 512;
    loop {
        let start = input.seek(SeekFrom::Start(end.saturating_sub(STEP_BYTES)))?;
        let mut bytes = read_all(&mut *input, end - start)?;
        let padding = bytes.iter().rev().take_while(|&&byte| byte == 0).count();
        if padding == 0 {
            bytes.reverse();
            return Ok((bytes, end));
        }
        end -= padding as u64;
    }
}

/// Reads the end record that ends at `end`. `backward` holds its last bytes in reverse order.
fn end_record(input: &mut (impl Read + Seek), backward: &[u8], end: u64) -> Result<EndRecord, Error> {
    let mut backward = std::io::Cursor::new(backward);
    let len = varint::read(&mut backward)?.saturating_add(backward.position());
    input.seek(SeekFrom::Start(end.checked_sub(len).ok_or(Error::Truncated)?))?;
    let record = EndRecord::read(BufReader::new(input.take(len)))?;
    require(record.len == len, "the end record has another length than it says")?;
    Ok(record)
}
