//! The sections of a search index. Each is a block's key, and then its summary.

use qc_format::Place;
use qc_search::Summary;

use super::sections::{self, BlockKey};
use crate::{Error, Options};

/// The body of the section for the block at `place`, if `options` ask for an index.
pub(super) fn summary(place: &Place, contents: &[u8], options: &Options) -> Option<Vec<u8>> {
    let key = BlockKey::of(place).filter(|_| options.has_index)?;
    Some(section(key, &Summary::new(contents, place.len as usize)))
}

pub(super) fn section(key: BlockKey, summary: &Summary) -> Vec<u8> {
    let mut body = key.0.to_vec();
    summary.write(&mut body);
    body
}

/// The error for an index whose keys are not those of the blocks just before it.
pub(super) fn belongs_elsewhere() -> Error {
    Error::damaged("the search index belongs to other blocks")
}

/// The memory that indexing a block of `len` bytes takes, or 0 if `options` ask for no index.
pub(super) fn memory(len: usize, options: &Options) -> u64 {
    if options.has_index { (Summary::working_bytes(len) + sections::MAX_HELD_BYTES) as u64 } else { 0 }
}

/// The most bytes that an index adds to an archive that has `len` bytes of contents in this many `blocks`.
pub(super) fn max_len(len: u64, blocks: u64, options: &Options) -> u64 {
    use qc_format::sections::{HEADER_BYTES, OVERHEAD_BYTES};
    let beside_summaries = 2 * HEADER_BYTES + blocks * (OVERHEAD_BYTES + size_of::<BlockKey>() as u64);
    if options.has_index { Summary::max_len(len, blocks).saturating_add(beside_summaries) } else { 0 }
}
