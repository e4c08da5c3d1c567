//! The XZ sections.

use std::fmt::Display;
use std::io::Write;

use xz2::stream::{Action, Check, Filters, LzmaOptions, Status, Stream};
use xz2::write::XzEncoder;

use crate::error::Error;

const PRESET: u32 = 6;

/// The search depths of XZ's match finder. Single words have few earlier matches, and a long section is slow to
/// search. Text that is mostly not ASCII is escaped in whole sentences, so all of its compression comes from XZ.
const WORD_DEPTH: u32 = 12;
const LONG_SECTION_DEPTH: u32 = 6;
const SENTENCE_DEPTH: u32 = 20;
const LONG_SECTION_BYTES: usize = 2 << 20;

const DICTIONARY_BYTES: std::ops::RangeInclusive<usize> = 4 << 10..=64 << 20;

/// The author's program always declares a 64 MiB dictionary. XZ touches no more of it than the
/// unpacked length, so a dictionary of that size is accepted under any memory limit.
const USUAL_MEMORY: u64 = 65 << 20;

/// The size of the buffer into which the author's program unpacks a codebook section of this length.
fn reference_capacity(packed_len: usize) -> usize {
    10 * packed_len + (64 << 10)
}

pub(crate) fn pack(data: &[u8]) -> Result<Vec<u8>, Error> {
    pack_in_chunks(data, usize::MAX)
}

/// Packs the codebooks so that they fit [`reference_capacity`]. If they compress too well for that,
/// flushes are added, each of which lengthens the section by a few bytes.
pub(crate) fn pack_codebooks(data: &[u8]) -> Result<Vec<u8>, Error> {
    let (mut packed, mut chunk_len) = (pack(data)?, 4 << 10);
    while data.len() > reference_capacity(packed.len()) {
        packed = pack_in_chunks(data, chunk_len)?;
        chunk_len /= 2;
    }
    Ok(packed)
}

fn search_depth(data: &[u8]) -> u32 {
    if 2 * data.iter().filter(|byte| !byte.is_ascii()).count() > data.len() {
        SENTENCE_DEPTH
    } else if data.len() > LONG_SECTION_BYTES {
        LONG_SECTION_DEPTH
    } else {
        WORD_DEPTH
    }
}

fn pack_in_chunks(data: &[u8], chunk_len: usize) -> Result<Vec<u8>, Error> {
    let refused = |error| from_xz(error, "XZ refuses its settings");
    let mut options = LzmaOptions::new_preset(PRESET).map_err(refused)?;
    // Nothing in either section is aligned.
    options.position_bits(0).depth(search_depth(data));
    options.dict_size(data.len().clamp(*DICTIONARY_BYTES.start(), *DICTIONARY_BYTES.end()) as u32);
    let stream = Stream::new_stream_encoder(Filters::new().lzma2(&options), Check::None).map_err(refused)?;
    let mut encoder = XzEncoder::new_stream(Vec::new(), stream);
    for (number, chunk) in data.chunks(chunk_len).enumerate() {
        if number > 0 {
            encoder.flush()?;
        }
        encoder.write_all(chunk)?;
    }
    Ok(encoder.finish()?)
}

/// Unpacks the section called `name`, or gives `None` if it holds more than `max_len` bytes.
pub(crate) fn unpack(
    section: &[u8],
    max_len: u64,
    memory_limit: u64,
    name: &str,
) -> Result<Option<Vec<u8>>, Error> {
    const STEP_BYTES: usize = 64 << 10;
    let invalid = |error| from_xz(error, format_args!("the {name} section is not valid XZ"));
    let mut stream = Stream::new_stream_decoder(memory_limit.max(USUAL_MEMORY), 0).map_err(invalid)?;
    let (mut data, mut step) = (Vec::new(), vec![0; STEP_BYTES]);
    loop {
        let before = (stream.total_in(), stream.total_out());
        let status = match stream.process(&section[before.0 as usize..], &mut step, Action::Run) {
            Err(xz2::stream::Error::MemLimit) => {
                return Err(Error::MemoryLimit { needed: required_memory(&mut stream), limit: memory_limit });
            }
            status => status.map_err(invalid)?,
        };
        if stream.total_out() > max_len {
            return Ok(None);
        }
        let produced = &step[..(stream.total_out() - before.1) as usize];
        data.try_reserve(produced.len()).map_err(|_| Error::out_of_memory())?;
        data.extend(produced);
        if status == Status::StreamEnd && stream.total_in() == section.len() as u64 {
            return Ok(Some(data));
        } else if status == Status::StreamEnd {
            return Err(Error::damaged(format_args!(
                "the {name} section has {} bytes, but its XZ stream ends after {}",
                section.len(),
                stream.total_in()
            )));
        } else if (stream.total_in(), stream.total_out()) == before {
            return Err(Error::overrun(name, section));
        }
    }
}

/// The memory that `stream` needs. `xz2` has no call for it, so this searches for the lowest limit that
/// the stream accepts.
fn required_memory(stream: &mut Stream) -> u64 {
    (10..u64::BITS).rev().fold(u64::MAX, |enough, bit| {
        if stream.set_memlimit(enough - (1 << bit)).is_ok() { enough - (1 << bit) } else { enough }
    })
}

fn from_xz(error: xz2::stream::Error, context: impl Display) -> Error {
    match error {
        xz2::stream::Error::Mem => Error::out_of_memory(),
        other => Error::damaged(format_args!("{context} ({other})")),
    }
}
