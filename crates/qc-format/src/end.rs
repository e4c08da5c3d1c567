//! The end record: the index, the totals, and its own length so that it can be found from behind.

use std::io::Read;

use crc32fast::Hasher;

use crate::block::MAX_HEADER_BYTES;
use crate::crc_reader::{CrcReader, read_all};
use crate::error::require;
use crate::{BlockHeader, Error, MAX_BLOCK_BYTES, Place, piece, varint};

pub(crate) const END_TAG: u8 = 0xE5;
const TAG_BYTES: u64 = 1;

/// The running totals that the end record must agree with. They include no list of the blocks, so a reader's
/// memory does not grow with the frame.
#[derive(Clone, Debug, Default)]
pub(crate) struct Totals {
    blocks: u64,
    pub(crate) original_len: u64,
    blocks_len: u64,
    index_len: u64,
    index_crc: Hasher,
    /// The latest header and its block, which may get more pieces and so is not in the index yet.
    latest: Option<(BlockHeader, Place)>,
}

impl Totals {
    /// The latest header, if a piece may follow it.
    pub(crate) fn latest_piece(&self) -> Option<&BlockHeader> {
        self.latest.as_ref().map(|(header, _)| header).filter(|header| header.method == piece::METHOD)
    }

    /// Counts a block or a piece. If that ends the previous block, it returns that block's entry in the
    /// index.
    pub(crate) fn add(&mut self, header: &BlockHeader) -> Result<Vec<u8>, Error> {
        let (entry, place) = match &self.latest {
            _ if !header.is_later_piece() => (self.close_block(), Place::of(header, 0)),
            &Some((ref latest, mut place)) if latest.method == piece::METHOD => {
                place.add_piece(header)?;
                (Vec::new(), place)
            }
            _ => return Err(Error::Damaged("a piece follows no other")),
        };
        self.latest = Some((header.clone(), place));
        self.original_len += header.original_len as u64;
        Ok(entry)
    }

    /// Ends the latest block, and returns its entry in the index. Call this before [`index`](Self::index) or
    /// [`tail`](Self::tail).
    pub(crate) fn close_block(&mut self) -> Vec<u8> {
        let mut entry = Vec::new();
        if let Some((_, place)) = self.latest.take() {
            varint::write(&mut entry, place.len);
            varint::write(&mut entry, place.original_len);
            entry.extend(place.checksum.into_iter().flat_map(u32::to_le_bytes));
            self.blocks += 1;
            self.blocks_len += place.len;
            self.index_len += entry.len() as u64;
            self.index_crc.update(&entry);
        }
        entry
    }

    /// The length and CRC of the index, which is empty unless there are two blocks or more.
    pub(crate) fn index(&self) -> (u64, Hasher) {
        if self.blocks > 1 { (self.index_len, self.index_crc.clone()) } else { (0, Hasher::new()) }
    }

    /// The part of the record after the index.
    pub(crate) fn tail(&self) -> Vec<u8> {
        let (index_len, mut crc) = self.index();
        let mut tail = Vec::new();
        varint::write(&mut tail, self.original_len);
        varint::write(&mut tail, self.blocks_len);
        crc.update(&tail);
        tail.extend(crc.finalize().to_le_bytes());
        tail.extend(reversed(TAG_BYTES + index_len + tail.len() as u64));
        tail
    }
}

fn reversed(number: u64) -> Vec<u8> {
    let mut bytes = Vec::new();
    varint::write(&mut bytes, number);
    bytes.reverse();
    bytes
}

/// A block in the index.
pub(crate) struct Entry {
    pub(crate) block_len: u64,
    pub(crate) original_len: u64,
    /// Absent where a frame's only block has no index.
    pub(crate) checksum: Option<u32>,
}

/// An end record, read without the blocks before it.
pub(crate) struct EndRecord {
    pub(crate) entries: Vec<Entry>,
    pub(crate) original_len: u64,
    pub(crate) blocks_len: u64,
    /// The length of the record itself.
    pub(crate) len: u64,
}

impl EndRecord {
    /// Reads a record from its tag. The totals at its end have the same layout as an entry, and are
    /// recognised because their third field is the CRC of the fields before it.
    pub(crate) fn read(mut input: impl Read) -> Result<Self, Error> {
        const DAMAGED: &str = "the end record is unreadable";
        require(read_all(&mut input, TAG_BYTES)? == [END_TAG], DAMAGED)?;
        let mut fields = CrcReader::new(input);
        let mut record = Self { entries: Vec::new(), original_len: 0, blocks_len: 0, len: 0 };
        loop {
            let (first, second) = (varint::read(&mut fields)?, varint::read(&mut fields)?);
            let (crc, last) = (fields.crc(), u32::from_le_bytes(fields.array()?));
            if crc != last {
                require(record.add(first, second, Some(last)), DAMAGED)?;
                continue;
            }
            if record.entries.is_empty() && first > 0 {
                require(record.add(second, first, None), DAMAGED)?;
            }
            let ending = reversed(TAG_BYTES + fields.len());
            let agrees = (record.original_len, record.blocks_len) == (first, second);
            require(agrees && read_all(&mut fields, ending.len() as u64)? == ending, DAMAGED)?;
            return Ok(Self { len: TAG_BYTES + fields.len(), ..record });
        }
    }

    /// Adds an entry, or returns `false` if no block can have these lengths.
    fn add(&mut self, block_len: u64, original_len: u64, checksum: Option<u32>) -> bool {
        let is_possible = (1..=MAX_BLOCK_BYTES as u64).contains(&original_len)
            && (1..=piece::MAX_BLOCK_BYTES.max(original_len + MAX_HEADER_BYTES)).contains(&block_len);
        if is_possible {
            self.original_len = self.original_len.saturating_add(original_len);
            self.blocks_len = self.blocks_len.saturating_add(block_len);
            self.entries.push(Entry { block_len, original_len, checksum });
        }
        is_possible
    }
}
