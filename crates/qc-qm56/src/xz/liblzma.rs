//! XZ by liblzma.

use std::io::Write;

use xz2::stream::{Action, Check, Filters, LzmaOptions, Status, Stream};
use xz2::write::XzEncoder;

use super::{Fault, Step};
use crate::error::Error;

const PRESET: u32 = 6;

/// The search depths of XZ's match finder. Single words have few earlier matches, and a long section is slow to
/// search. Text that is mostly not ASCII is escaped in whole sentences, so all of its compression comes from XZ.
const WORD_DEPTH: u32 = 12;
const LONG_SECTION_DEPTH: u32 = 6;
const SENTENCE_DEPTH: u32 = 20;
const LONG_SECTION_BYTES: usize = 2 << 20;

const DICTIONARY_BYTES: std::ops::RangeInclusive<usize> = 4 << 10..=64 << 20;

fn search_depth(data: &[u8]) -> u32 {
    if 2 * data.iter().filter(|byte| !byte.is_ascii()).count() > data.len() {
        SENTENCE_DEPTH
    } else if data.len() > LONG_SECTION_BYTES {
        LONG_SECTION_DEPTH
    } else {
        WORD_DEPTH
    }
}

pub(super) fn pack_in_chunks(data: &[u8], chunk_len: usize) -> Result<Vec<u8>, Error> {
    let refused = |error| match error {
        xz2::stream::Error::Mem => Error::out_of_memory(),
        other => Error::damaged(format_args!("XZ refuses its settings ({other})")),
    };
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

pub(super) struct Unpacker(Stream);

impl Unpacker {
    pub(super) fn new(memory_limit: u64) -> Result<Self, Fault> {
        Stream::new_stream_decoder(memory_limit, 0).map(Self).map_err(fault)
    }

    pub(super) fn step(&mut self, input: &[u8], output: &mut [u8]) -> Result<Step, Fault> {
        let stream = &mut self.0;
        let (read, written) = (stream.total_in(), stream.total_out());
        let status = stream.process(input, output, Action::Run).map_err(|error| match error {
            xz2::stream::Error::MemLimit => Fault::Needs(required_memory(stream)),
            other => fault(other),
        })?;
        Ok(Step {
            consumed: (stream.total_in() - read) as usize,
            produced: (stream.total_out() - written) as usize,
            has_ended: status == Status::StreamEnd,
        })
    }
}

/// The memory that `stream` needs. `xz2` has no call for it, so this searches for the lowest limit that
/// the stream accepts.
fn required_memory(stream: &mut Stream) -> u64 {
    (10..u64::BITS).rev().fold(u64::MAX, |enough, bit| {
        if stream.set_memlimit(enough - (1 << bit)).is_ok() { enough - (1 << bit) } else { enough }
    })
}

fn fault(error: xz2::stream::Error) -> Fault {
    match error {
        xz2::stream::Error::Mem => Fault::OutOfMemory,
        other => Fault::Invalid(other.to_string()),
    }
}
