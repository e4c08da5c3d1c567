//! Searching damaged input for everything that parses as a record.

use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};

use crate::block::SYNC;
use crate::crc_reader::CrcReader;
use crate::end::{END_TAG, EndRecord};
use crate::{BlockHeader, Error, FrameReader, MAGIC, Place, piece, qm56, sections, short};

const BUFFER_BYTES: usize = 256 << 10;

/// Random bytes never parse as this much of an index. After a longer false index, no end record is looked for
/// inside it, since that would let a crafted input take quadratic time.
const MAX_FALSE_INDEX_BYTES: u64 = 1 << 10;

pub(crate) enum Kind {
    FrameStart,
    /// A block's first header, and its place including any later pieces.
    Block(BlockHeader, Place),
    End {
        original_len: u64,
    },
    Short(BlockHeader),
    Qm56 {
        original_len: u64,
    },
    Sections,
}

impl Kind {
    /// Where it stands in the contents of a long frame.
    pub(crate) fn offset(&self) -> Option<u64> {
        match self {
            Self::Block(_, place) => Some(place.offset),
            Self::End { original_len } => Some(*original_len),
            Self::FrameStart | Self::Short(_) | Self::Qm56 { .. } | Self::Sections => None,
        }
    }

    pub(crate) fn ends_frame(&self) -> bool {
        matches!(self, Self::End { .. } | Self::Short(_) | Self::Qm56 { .. } | Self::Sections)
    }
}

pub(crate) struct Record {
    pub(crate) start: u64,
    /// Where the record ends according to its header, including any payload.
    pub(crate) end: u64,
    /// Whether only zeros lie between its end and the next record or the end of the input.
    pub(crate) is_followed: bool,
    /// Whether its magic number or tag is intact.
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
        let found = if first == END_TAG && position < false_index_end {
            None
        } else {
            read(first, position, &mut fields)?
        };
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
    add_pieces(&mut records, &mut input, end)?;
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
fn read(first: u8, position: u64, input: &mut CrcReader<impl Read>) -> io::Result<Option<(Kind, u64)>> {
    let found = if first == SYNC[0] {
        BlockHeader::read(input).map(|header| {
            let place = Place::of(&header, position);
            (place.len, Kind::Block(header, place))
        })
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
        _ if start == sections::START => {
            sections::Header::read(start.chain(input)).map(|header| (header.frame_len(), Kind::Sections))
        }
        _ => FrameReader::open(&start[..]).map(|_| (input.len(), Kind::FrameStart)),
    }
}

/// Extends each block of pieces over its later pieces. The scan cannot find those, since they have no sync
/// bytes.
fn add_pieces(records: &mut [Record], input: &mut BufReader<impl Read + Seek>, end: u64) -> io::Result<()> {
    // No stretch is walked for more than one block, whatever the records claim.
    let mut walked = 0;
    for at in 0..records.len() {
        let Kind::Block(first, place) = &records[at].kind else { continue };
        if first.method != piece::METHOD || place.position < walked {
            continue;
        }
        let mut whole = with_pieces(input, first, *place, end, u64::MAX)?;
        walked = whole.position + whole.len;
        let later = &records[records.partition_point(|later| later.start < records[at].end)..];
        let is_followed = later.binary_search_by_key(&walked, |later| later.start).is_ok();
        // A damaged length sends the walk to a wrong position. The block must then end no later than the next
        // record.
        if let Some(next) = later.first().filter(|_| !is_followed && walked != end) {
            let offset = next.kind.offset().filter(|&offset| offset > place.offset).unwrap_or(u64::MAX);
            whole = with_pieces(input, first, *place, next.start, offset)?;
        }
        records[at].kind = Kind::Block(first.clone(), whole);
        records[at].end = whole.position + whole.len;
    }
    Ok(())
}

/// `place` with the pieces that follow it, as far as they end within both limits.
fn with_pieces(
    input: &mut BufReader<impl Read + Seek>,
    first: &BlockHeader,
    mut place: Place,
    max_position: u64,
    max_offset: u64,
) -> io::Result<Place> {
    input.seek(SeekFrom::Start(place.position + place.len))?;
    loop {
        let mut longer = place;
        let piece =
            piece::read(&mut *input, first).and_then(|piece| longer.add_piece(&piece).map(|()| piece));
        let fits =
            longer.position + longer.len <= max_position && longer.offset + longer.original_len <= max_offset;
        match piece {
            Ok(piece) if fits => input.seek_relative(piece.payload_len as i64)?,
            Err(Error::Io(error)) => return Err(error),
            _ => return Ok(place),
        }
        place = longer;
    }
}

/// Adds the short frames that have lost only their magic number. Such a frame is accepted if it exactly fills
/// the gap from a point where a frame could begin to the next record or the end of the input.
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
