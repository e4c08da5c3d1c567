//! The description of a frame of parity. Every record repeats it, so any one record is enough to find the
//! others.

use std::io::{self, Read};
use std::ops::{Range, RangeInclusive};

use qc_ac::field::{FieldError, check, check_u64, take_number};
use qc_ac::varint;
use qc_format::sections::{self, HEADER_BYTES, OVERHEAD_BYTES};

use crate::group::{Group, Role};

/// How much parity may be asked for, in hundredths of what it protects.
pub const PERCENTS: RangeInclusive<u8> = 1..=100;

/// The body of every record begins with this marker, which a scan searches for after damage.
pub(crate) const MARKER: [u8; 2] = [0xD7, 0x9E];

pub(crate) const MAX_SHARD_BYTES: usize = 4096;

/// The number of shards in every group but the last. The last of several groups has over half this many, and
/// at most one and a half times as many.
pub(crate) const GROUP_SHARDS: u64 = 1 << 14;

pub(crate) const MAX_STRETCH_BYTES: u64 = 1 << 54;

/// No record is longer.
pub(crate) const MAX_RECORD_BYTES: usize = MAX_SHARD_BYTES + 64;

const MAX_PARITY_SHARDS: usize = 1 << 15;
const COMPACT_FLAG: u8 = 0x80;

/// The layout of a protected stretch of bytes, and of the frame that follows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Description {
    /// How much parity was asked for, as a percentage of the stretch.
    pub percent: u8,
    /// The length of the stretch in bytes.
    pub len: u64,
    /// The CRC of the stretch.
    pub digest: u32,
    /// The compact layout saves room in a small archive. Its checksums have three bytes, and are stored only
    /// once.
    pub(crate) is_compact: bool,
    pub(crate) shard_len: usize,
    /// The number of parity shards in the first group. The last group has parity in the same proportion.
    pub(crate) parity_shards: usize,
}

/// A section of a frame of parity.
pub(crate) struct Record<'body> {
    pub(crate) description: Description,
    pub(crate) number: u64,
    pub(crate) payload: &'body [u8],
}

impl Description {
    /// Reads the description in the `body` of a record. Also returns the offset of that record in its frame.
    ///
    /// # Errors
    /// If `body` is not a valid record.
    pub fn of_record(body: &[u8]) -> Result<(Self, u64), FieldError> {
        Record::read(body).map(|Record { description, number, .. }| (description, description.offset(number)))
    }

    /// Reads all of `stretch`, and says whether it has the described length and digest.
    ///
    /// # Errors
    /// If reading fails.
    pub fn agrees_with(&self, mut stretch: impl Read) -> io::Result<bool> {
        const STEP_BYTES: u64 = 128 << 10;
        let (mut digest, mut len, mut bytes) = (crc32fast::Hasher::new(), 0, Vec::new());
        while stretch.by_ref().take(STEP_BYTES).read_to_end(&mut bytes)? > 0 {
            digest.update(&bytes);
            len += bytes.drain(..).len() as u64;
        }
        Ok((len, digest.finalize()) == (self.len, self.digest))
    }

    fn shard_count(&self) -> u64 {
        self.len.div_ceil(self.shard_len as u64)
    }

    pub(crate) fn group_count(&self) -> u64 {
        ((self.shard_count() + GROUP_SHARDS / 2 - 1) / GROUP_SHARDS).max(1)
    }

    pub(crate) fn group(&self, number: u64) -> Group {
        let shards_of = |number: u64| match number + 1 == self.group_count() {
            true => (self.shard_count() - number * GROUP_SHARDS) as usize,
            false => GROUP_SHARDS as usize,
        };
        let (start, shards) = (number * GROUP_SHARDS * self.shard_len as u64, shards_of(number));
        Group {
            start,
            len: (self.len - start).min((shards * self.shard_len) as u64) as usize,
            shard_len: self.shard_len,
            parity_shards: shards * self.parity_shards / shards_of(0),
            is_compact: self.is_compact,
        }
    }

    /// The numbers of a group's records. Record 0 has only the description, and belongs to no group.
    pub(crate) fn records_of(&self, group: u64) -> Range<u64> {
        let first = 1 + group * self.group(0).record_count() as u64;
        first..first + self.group(group).record_count() as u64
    }

    pub(crate) fn record_count(&self) -> u64 {
        self.records_of(self.group_count() - 1).end
    }

    /// The group that `record` belongs to, and the record's number within that group. Record 0 gives `None`.
    pub(crate) fn group_of(&self, record: u64) -> Option<(u64, usize)> {
        let group =
            (record.checked_sub(1)? / self.group(0).record_count() as u64).min(self.group_count() - 1);
        Some((group, (record - self.records_of(group).start) as usize))
    }

    pub(crate) fn role(&self, record: u64) -> Option<Role> {
        self.group_of(record).map(|(group, number)| self.group(group).role(number))
    }

    /// Where a record begins in the frame. The number after the last record gives the offset of the trailer.
    pub(crate) fn offset(&self, record: u64) -> u64 {
        let payloads = self.group_of(record).map_or(0, |(group, number)| {
            let first = self.group(0);
            group * first.payloads_before(first.record_count()) + self.group(group).payloads_before(number)
        });
        HEADER_BYTES + record * (OVERHEAD_BYTES + self.prefix_len() as u64) + payloads
    }

    /// The length of a whole record, with its framing and its description.
    pub(crate) fn record_len(&self, record: u64) -> u64 {
        self.offset(record + 1) - self.offset(record)
    }

    pub(crate) fn payload_len(&self, record: u64) -> usize {
        (self.record_len(record) - OVERHEAD_BYTES) as usize - self.prefix_len()
    }

    /// The header of the frame of parity.
    pub fn header(&self) -> sections::Header {
        sections::Header {
            kind: sections::PARITY,
            sections_len: self.offset(self.record_count()) - HEADER_BYTES,
        }
    }

    /// All the bytes of a record.
    pub(crate) fn record(&self, number: u64, payload: &[u8]) -> Vec<u8> {
        let mut body = MARKER.to_vec();
        body.push(self.percent | (COMPACT_FLAG * u8::from(self.is_compact)));
        self.counts().into_iter().for_each(|count| varint::write(&mut body, count));
        body.extend(self.digest.to_le_bytes());
        body.extend(&number.to_le_bytes()[..self.number_len()]);
        body.extend(payload);
        sections::section(&body)
    }

    fn counts(&self) -> [u64; 3] {
        [self.len, self.shard_len as u64, self.parity_shards as u64]
    }

    /// The bytes of a record's body before its payload.
    fn prefix_len(&self) -> usize {
        let counts: usize = self.counts().into_iter().map(varint::len).sum();
        MARKER.len() + size_of_val(&self.percent) + counts + size_of_val(&self.digest) + self.number_len()
    }

    fn number_len(&self) -> usize {
        (self.record_count() - 1).ilog(1 << u8::BITS) as usize + 1
    }

    fn read(bytes: &mut &[u8]) -> Result<Self, FieldError> {
        let [first, second, flags] = take(bytes)?;
        check("marker of a record of parity", u64::from([first, second] == MARKER), 1..=1)?;
        let (percent, len) = (flags & !COMPACT_FLAG, varint::take(bytes).unwrap_or(0));
        check("percentage of parity", percent.into(), (*PERCENTS.start()).into()..=(*PERCENTS.end()).into())?;
        check_u64("length that parity protects", len, 1..=MAX_STRETCH_BYTES)?;
        let shard_len = take_number(bytes, "length of a shard", MAX_SHARD_BYTES)?;
        check("length of a shard", shard_len as u64, shard_len.next_multiple_of(2).max(2)..=MAX_SHARD_BYTES)?;
        let parity_shards = take_number(bytes, "number of shards of parity", MAX_PARITY_SHARDS)?;
        let (digest, is_compact) = (u32::from_le_bytes(take(bytes)?), flags & COMPACT_FLAG != 0);
        let description = Self { percent, len, digest, is_compact, shard_len, parity_shards };
        for group in [0, description.group_count() - 1].map(|number| description.group(number)) {
            let most = MAX_PARITY_SHARDS.min(2 * group.shard_count());
            check("number of shards of parity", group.parity_shards as u64, 1..=most)?;
        }
        Ok(description)
    }
}

impl<'body> Record<'body> {
    pub(crate) fn read(mut body: &'body [u8]) -> Result<Self, FieldError> {
        let description = Description::read(&mut body)?;
        let number =
            body.split_off(..description.number_len()).ok_or(FieldError::Unreadable("record of parity"))?;
        let number = number.iter().rfold(0, |number, &byte| number << u8::BITS | u64::from(byte));
        check_u64("number of a record of parity", number, 0..=description.record_count() - 1)?;
        let len = description.payload_len(number);
        check("length of a record of parity", body.len() as u64, len..=len)?;
        Ok(Self { description, number, payload: body })
    }
}

fn take<const LEN: usize>(bytes: &mut &[u8]) -> Result<[u8; LEN], FieldError> {
    let (taken, rest) = bytes.split_first_chunk().ok_or(FieldError::Unreadable("record of parity"))?;
    *bytes = rest;
    Ok(*taken)
}
