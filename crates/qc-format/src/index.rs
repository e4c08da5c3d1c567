//! Finding every block from the end of an archive, without reading any of them.

use std::io::{BufReader, Read, Seek, SeekFrom};

use crate::crc_reader::read_all;
use crate::end::EndRecord;
use crate::error::require;
use crate::magic::FRAME_HEADER_BYTES;
use crate::scan::skip_to;
use crate::{BlockHeader, Error, FrameReader, MAGIC, short, varint};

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
    pub(crate) checksum: Option<u32>,
}

impl Place {
    /// The place of a block whose header is at `position`.
    pub fn of(header: &BlockHeader, position: u64) -> Self {
        let (offset, original_len) = (header.offset, header.original_len as u64);
        Self { position, offset, original_len, is_short: header.is_short, checksum: Some(header.checksum) }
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
        let expected = Self { checksum: self.checksum.or(Some(header.checksum)), ..*self };
        require(Self::of(&header, self.position) == expected, "the index does not agree with the blocks")?;
        Ok(header)
    }
}

/// The blocks, in order, of all the frames from the present position of `input` to its end.
///
/// # Errors
/// If the input fails, or is anything but whole frames and padding.
pub fn read_index(mut input: impl Read + Seek) -> Result<Vec<Place>, Error> {
    let (start, end) = (input.stream_position()?, input.seek(SeekFrom::End(0))?);
    from_behind(&mut input, start, end).or_else(|error| {
        match from_the_front(BufReader::new(input), start, end) {
            Ok((places, true)) => Ok(places),
            _ => Err(error),
        }
    })
}

/// The same for long frames alone, whose blocks are all in their end records.
///
/// # Errors
/// As for [`read_index`], or if there is a short frame.
#[doc(hidden)]
pub fn read_end_records(mut input: impl Read + Seek) -> Result<Vec<Place>, Error> {
    let (start, end) = (input.stream_position()?, input.seek(SeekFrom::End(0))?);
    from_behind(input, start, end)
}

/// A short frame has no end record, so every header is read. Returns whether there was such a frame.
fn from_the_front(
    mut input: BufReader<impl Read + Seek>,
    mut position: u64,
    end: u64,
) -> Result<(Vec<Place>, bool), Error> {
    let (mut places, mut has_short) = (Vec::new(), false);
    input.seek(SeekFrom::Start(position))?;
    while position < end {
        let mut frame = FrameReader::open(&mut input)?;
        position += if frame.is_short() { 0 } else { FRAME_HEADER_BYTES };
        has_short |= frame.is_short();
        while let Some(header) = frame.next_header(&mut input)? {
            places.push(Place::of(&header, position));
            position += header.block_len();
            input.seek_relative(header.payload_len as i64)?;
        }
        skip_to(&mut input, |byte| byte != 0)?;
        position = input.stream_position()?;
    }
    if position == end { Ok((places, has_short)) } else { Err(Error::Truncated) }
}

fn from_behind(mut input: impl Read + Seek, start: u64, mut end: u64) -> Result<Vec<Place>, Error> {
    let mut places = Vec::new();
    loop {
        let (record, record_start) = last_record(&mut input, end)?;
        end = record_start
            .checked_sub(record.blocks_len.saturating_add(FRAME_HEADER_BYTES))
            .filter(|&frame_start| frame_start >= start)
            .ok_or(Error::Damaged("a frame is longer than its archive"))?;
        input.seek(SeekFrom::Start(end))?;
        require(!FrameReader::open(&mut input)?.is_short(), "an end record follows a short frame")?;
        let (mut position, mut offset) = (record_start, record.original_len);
        for entry in record.entries.iter().rev() {
            (position, offset) = (position - entry.block_len, offset - entry.original_len);
            places.push(Place {
                position,
                offset,
                original_len: entry.original_len,
                is_short: false,
                checksum: entry.checksum,
            });
        }
        if end == start {
            places.reverse();
            return Ok(places);
        }
    }
}

/// The end record before `end` and any padding, with its position.
fn last_record(input: &mut (impl Read + Seek), mut end: u64) -> Result<(EndRecord, u64), Error> {
    const STEP_BYTES: u64 = 512;
    let mut backward = loop {
        let start = input.seek(SeekFrom::Start(end.saturating_sub(STEP_BYTES)))?;
        let mut bytes = read_all(&mut *input, end - start)?;
        let padding = bytes.iter().rev().take_while(|&&byte| byte == 0).count();
        if padding == 0 {
            bytes.reverse();
            break std::io::Cursor::new(bytes);
        }
        end -= padding as u64;
    };
    let len = varint::read(&mut backward)?.saturating_add(backward.position());
    let start = input.seek(SeekFrom::Start(end.checked_sub(len).ok_or(Error::Truncated)?))?;
    let record = EndRecord::read(BufReader::new(input.take(len)))?;
    require(record.len == len, "the end record has another length than it says")?;
    Ok((record, start))
}
