//! Searching damaged input for everything that passes for a record.

use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};

use crate::block::SYNC;
use crate::crc_reader::CrcReader;
use crate::end::{END_TAG, EndRecord};
use crate::{BlockHeader, Error, FrameReader, MAGIC, qm56, short};

const BUFFER_BYTES: usize = 256 << 10;

/// Chance never makes so much of an index. Searching inside such a thing again would let a crafted
/// input take quadratic time.
const MAX_FALSE_INDEX_BYTES: u64 = 1 << 10;

pub(crate) enum Kind {
    FrameStart,
    Block(BlockHeader),
    End { original_len: u64 },
    Short(BlockHeader),
    Qm56 { original_len: u64 },
}

impl Kind {
    pub(crate) fn ends_frame(&self) -> bool {
        matches!(self, Self::End { .. } | Self::Short(_) | Self::Qm56 { .. })
    }
}

pub(crate) struct Record {
    pub(crate) start: u64,
    /// By its own account, payload included.
    pub(crate) end: u64,
    /// Whether only zeros lie between its end and the next record or the end of the input.
    pub(crate) is_followed: bool,
    /// Whether its first bytes are whole.
    pub(crate) is_marked: bool,
    pub(crate) kind: Kind,
}

/// Every record from the present position on, in order, including those inside payloads.
pub(crate) fn scan(input: impl Read + Seek) -> io::Result<Vec<Record>> {
    let mut input = BufReader::with_capacity(BUFFER_BYTES, input);
    let start = input.stream_position()?;
    let (mut position, mut false_index_end) = (start, 0);
    let mut records = Vec::new();
    while let Some((skipped, first)) = skip_to(&mut input, can_open_record)? {
        position += skipped;
        let mut fields = CrcReader::new(&mut input);
        let found =
            if first == END_TAG && position < false_index_end { None } else { read(first, &mut fields)? };
        let read_len = fields.len();
        match found {
            Some((kind, len)) => {
                records.push(Record {
                    start: position,
                    end: position + len,
                    is_followed: false,
                    is_marked: true,
                    kind,
                });
            }
            None if read_len > MAX_FALSE_INDEX_BYTES => false_index_end = position + read_len,
            None => {}
        }
        input.seek_relative(1 - read_len as i64)?;
        position += 1;
    }
    let end = input.stream_position()?;
    add_unmarked(&mut records, &mut input, start, end)?;
    mark_followed(&mut records, &mut input, end)?;
    Ok(records)
}

fn can_open_record(byte: u8) -> bool {
    [SYNC[0], END_TAG, MAGIC[0], qm56::MAGIC[0]].contains(&byte)
}

/// Moves to the next byte that is `wanted`, and returns the distance and the byte.
pub(crate) fn skip_to(
    input: &mut impl BufRead,
    wanted: impl Fn(u8) -> bool,
) -> io::Result<Option<(u64, u8)>> {
    let mut skipped = 0;
    loop {
        let buffer = match input.fill_buf() {
            Ok([]) => return Ok(None),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            buffer => buffer?,
        };
        let len = buffer.iter().position(|&byte| wanted(byte)).unwrap_or(buffer.len());
        let found = buffer.get(len).copied();
        input.consume(len);
        skipped += len as u64;
        if let Some(byte) = found {
            return Ok(Some((skipped, byte)));
        }
    }
}

/// The record that begins with the byte `first`, and its length, if there is one.
fn read(first: u8, input: &mut CrcReader<impl Read>) -> io::Result<Option<(Kind, u64)>> {
    let found = if first == SYNC[0] {
        BlockHeader::read(input).map(|header| (header.block_len(), Kind::Block(header)))
    } else if first == END_TAG {
        EndRecord::read(input).map(|record| (record.len, Kind::End { original_len: record.original_len }))
    } else if first == MAGIC[0] {
        read_frame(input)
    } else {
        qm56::Header::read(input).map(|(header, lengths)| {
            (lengths.archive_len(), Kind::Qm56 { original_len: header.original_len })
        })
    };
    match found {
        Ok((len, kind)) => Ok(Some((kind, len))),
        Err(Error::Io(error)) => Err(error),
        Err(_) => Ok(None),
    }
}

fn read_frame(input: &mut CrcReader<impl Read>) -> Result<(u64, Kind), Error> {
    let start: [u8; MAGIC.len() + 1] = input.array()?;
    match start.strip_prefix(&MAGIC) {
        Some(first @ &[short::FIRST_BYTE..=u8::MAX]) => match short::read_after_magic(first.chain(input)) {
            Ok(header) => Ok((header.block_len(), Kind::Short(header))),
            Err(Error::Io(error)) => Err(Error::Io(error)),
            Err(_) => Ok((start.len() as u64, Kind::FrameStart)),
        },
        _ => FrameReader::open(&start[..]).map(|_| (input.len(), Kind::FrameStart)),
    }
}

/// Adds the short frames that have lost only their magic number: each just fills a gap where a frame could begin.
fn add_unmarked(
    records: &mut Vec<Record>,
    mut input: impl Read + Seek,
    start: u64,
    end: u64,
) -> io::Result<()> {
    let starts =
        |start: u64| start == end || records.binary_search_by_key(&start, |record| record.start).is_ok();
    let frame_ends = records.iter().filter(|record| record.kind.ends_frame()).map(|record| record.end);
    let mut found = Vec::new();
    for start in frame_ends.chain([start]).filter(|&start| start < end && !starts(start)) {
        input.seek(SeekFrom::Start(start + MAGIC.len() as u64))?;
        match short::read_after_magic(&mut input) {
            Ok(header) if starts(start + header.block_len()) => {
                let end = start + header.block_len();
                found.push(Record {
                    start,
                    end,
                    is_followed: false,
                    is_marked: false,
                    kind: Kind::Short(header),
                });
            }
            Err(Error::Io(error)) => return Err(error),
            _ => {}
        }
    }
    records.extend(found);
    records.sort_by_key(|record| record.start);
    Ok(())
}

fn mark_followed(
    records: &mut [Record],
    input: &mut BufReader<impl Read + Seek>,
    end: u64,
) -> io::Result<()> {
    let (mut position, mut searched) = (input.stream_position()?, 0);
    for at in 0..records.len() {
        let mut next = Some(records[at].end);
        // Frames may be padded. No stretch of zeros is searched twice, whatever the records claim.
        let ends_frame = records[at].kind.ends_frame();
        let starts = |start: u64| records.binary_search_by_key(&start, |record| record.start).is_ok();
        if ends_frame && (searched..end).contains(&records[at].end) && !starts(records[at].end) {
            input.seek_relative(records[at].end as i64 - position as i64)?;
            next = skip_to(input, |byte| byte != 0)?.map(|(zeros, _)| records[at].end + zeros);
            position = input.stream_position()?;
            searched = position;
        }
        records[at].is_followed = next.is_none_or(|next| starts(next) || (ends_frame && next >= end));
    }
    Ok(())
}
