//! The worst case of an archive's size.

use qc_array::Cutter;
use qc_transform::Chunker;

use crate::choose::Policy;
use crate::{Error, Options};

/// The magic number, the version and the end record without its index, with every number at its longest.
const FRAME_BYTES: u64 = 40;

/// The longest header of a stored block, and its entry in the index. A coded block is never larger.
const BLOCK_BYTES: u64 = 25 + 14;

/// The bytes that a dictionary's identifier adds to each block's header.
const DICTIONARY_BYTES: u64 = 4;

/// An upper bound on the length of the archive of any `len` bytes under `options`.
///
/// Each [`flush`](std::io::Write::flush) of an [`Encoder`](crate::Encoder) may add 39 more bytes, or 43 with
/// a dictionary. A flush may also add one block's entry to a search index, and parity grows in proportion.
///
/// ```
/// let most = quasicryth::max_archive_len(1_000_000, &quasicryth::Options::new())?;
/// assert!(most < 1_000_200);
/// # Ok::<(), quasicryth::Error>(())
/// ```
///
/// # Errors
/// If an option is out of range.
pub fn max_archive_len(len: u64, options: &Options) -> Result<u64, Error> {
    options.check()?;
    let block_size = Policy::new(options).block_size;
    let by_content = if options.is_rsyncable { Chunker::shortest_block(block_size) } else { block_size };
    let blocks = len.div_ceil(Cutter::shortest_block(block_size).min(by_content) as u64);
    let block_bytes = BLOCK_BYTES + options.dictionary.as_ref().map_or(0, |_| DICTIONARY_BYTES);
    let frame_len = len.saturating_add(FRAME_BYTES + block_bytes * blocks);
    let unprotected_len = frame_len.saturating_add(super::index::max_len(frame_len, blocks, options));
    Ok(match options.parity_percent {
        0 => unprotected_len,
        percent => unprotected_len.saturating_add(qc_parity::max_frame_len(unprotected_len, percent)),
    })
}
