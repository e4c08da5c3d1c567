//! The end record: the index, the totals, and its own length so that it can be found from behind.

use crc32fast::Hasher;

use crate::{BlockHeader, varint};

pub(crate) const END_TAG: u8 = 0xE5;

/// What the end record must say of the blocks so far. It holds no list of them, so a reader's
/// memory does not grow with the frame.
#[derive(Clone, Debug, Default)]
pub(crate) struct Totals {
    blocks: u64,
    pub(crate) original_len: u64,
    blocks_len: u64,
    index_len: u64,
    index_crc: Hasher,
}

impl Totals {
    /// Counts a block and returns its entry in the index.
    pub(crate) fn add(&mut self, header: &BlockHeader) -> Vec<u8> {
        let block_len = header.block_len();
        let mut entry = Vec::new();
        varint::write(&mut entry, block_len);
        varint::write(&mut entry, header.original_len as u64);
        entry.extend(header.checksum.to_le_bytes());
        self.blocks += 1;
        self.original_len += header.original_len as u64;
        self.blocks_len += block_len;
        self.index_len += entry.len() as u64;
        self.index_crc.update(&entry);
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
        let backward = tail.len();
        varint::write(&mut tail, size_of_val(&END_TAG) as u64 + index_len + backward as u64);
        tail[backward..].reverse();
        tail
    }
}
