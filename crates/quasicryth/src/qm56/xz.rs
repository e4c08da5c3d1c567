//! The XZ sections.

use std::io::Write;

use xz2::stream::{Action, Check, Filters, LzmaOptions, MatchFinder, Status, Stream};
use xz2::write::XzEncoder;

use crate::Error;

const PRESET: u32 = 6;
const SEARCH_DEPTH: u32 = 12;

/// Beyond this a binary tree of matches outgrows the caches, and hash chains are much faster.
const MAX_TREE_BYTES: usize = 2 << 20;
const CHAIN_DEPTH: u32 = 6;

const DICTIONARY_BYTES: std::ops::RangeInclusive<usize> = 4 << 10..=64 << 20;

/// The author's program always declares a 64 MiB dictionary. Only as much of it as the section's
/// length is ever touched, so that much is allowed under any limit.
const USUAL_MEMORY: u64 = 65 << 20;

/// What the author's program has room for when it unpacks a codebook section of this length.
fn reference_capacity(packed_len: usize) -> usize {
    10 * packed_len + (64 << 10)
}

pub(super) fn pack(data: &[u8]) -> Result<Vec<u8>, Error> {
    pack_in_chunks(data, usize::MAX)
}

/// Packs a codebook loosely enough for the author's program. Every flush costs a few bytes.
pub(super) fn pack_codebooks(data: &[u8]) -> Result<Vec<u8>, Error> {
    let (mut packed, mut chunk_len) = (pack(data)?, 4 << 10);
    while data.len() > reference_capacity(packed.len()) {
        packed = pack_in_chunks(data, chunk_len)?;
        chunk_len /= 2;
    }
    Ok(packed)
}

fn pack_in_chunks(data: &[u8], chunk_len: usize) -> Result<Vec<u8>, Error> {
    let mut options = LzmaOptions::new_preset(PRESET).map_err(from_xz)?;
    // Nothing in either section is aligned, and deeper searches gain next to nothing.
    options.position_bits(0).depth(SEARCH_DEPTH);
    if data.len() > MAX_TREE_BYTES {
        options.match_finder(MatchFinder::HashChain4).depth(CHAIN_DEPTH);
    }
    options.dict_size(data.len().clamp(*DICTIONARY_BYTES.start(), *DICTIONARY_BYTES.end()) as u32);
    let stream = Stream::new_stream_encoder(Filters::new().lzma2(&options), Check::None).map_err(from_xz)?;
    let mut encoder = XzEncoder::new_stream(Vec::new(), stream);
    for (number, chunk) in data.chunks(chunk_len).enumerate() {
        if number > 0 {
            encoder.flush()?;
        }
        encoder.write_all(chunk)?;
    }
    Ok(encoder.finish()?)
}

/// Unpacks a section, or gives `None` if it holds more than `max_len` bytes.
pub(super) fn unpack(section: &[u8], max_len: u64, memory_limit: u64) -> Result<Option<Vec<u8>>, Error> {
    const STEP_BYTES: usize = 64 << 10;
    let mut stream = Stream::new_stream_decoder(memory_limit.max(USUAL_MEMORY), 0).map_err(from_xz)?;
    let (mut data, mut step) = (Vec::new(), vec![0; STEP_BYTES]);
    loop {
        let before = (stream.total_in(), stream.total_out());
        let status = match stream.process(&section[before.0 as usize..], &mut step, Action::Run) {
            Err(xz2::stream::Error::MemLimit) => {
                return Err(Error::MemoryLimit { needed: wanted_memory(&mut stream), limit: memory_limit });
            }
            status => status.map_err(from_xz)?,
        };
        if stream.total_out() > max_len {
            return Ok(None);
        }
        let produced = &step[..(stream.total_out() - before.1) as usize];
        data.try_reserve(produced.len()).map_err(|_| Error::out_of_memory())?;
        data.extend(produced);
        if status == Status::StreamEnd && stream.total_in() == section.len() as u64 {
            return Ok(Some(data));
        } else if status == Status::StreamEnd || (stream.total_in(), stream.total_out()) == before {
            return Err(Error::damaged("an XZ stream does not fill its section"));
        }
    }
}

/// A stream refuses any limit below what it wants, which is the only way to ask it.
fn wanted_memory(stream: &mut Stream) -> u64 {
    (10..u64::BITS).rev().fold(u64::MAX, |enough, bit| {
        if stream.set_memlimit(enough - (1 << bit)).is_ok() { enough - (1 << bit) } else { enough }
    })
}

fn from_xz(error: xz2::stream::Error) -> Error {
    match error {
        xz2::stream::Error::Mem => Error::out_of_memory(),
        other => Error::damaged(format_args!("a section is not valid XZ ({other})")),
    }
}
