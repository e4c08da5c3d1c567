//! Decoding an input as it arrives.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::time::Duration;

use quasicryth::{Decoder, Error, Options};

use crate::ahead::{self, Ready};
use crate::args::Args;
use crate::input::{BUFFER_BYTES, Input};

/// A stream that is silent for this long has stalled. A shorter pause means only that its writer is slower.
const STALL: Duration = Duration::from_millis(20);

/// The length of the magic number that identifies an archive.
const MAGIC_BYTES: u64 = 4;

/// Fails with `WouldBlock` instead of waiting on a stalled stream, so that the decoder delivers the blocks
/// that it already has.
struct NonBlocking<'input>(&'input mut Input);

impl Read for NonBlocking<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.0.is_ready(STALL) { self.0.read(buffer) } else { Err(io::ErrorKind::WouldBlock.into()) }
    }
}

/// Whether `input` begins with the magic number of an archive. It consumes nothing.
fn starts_like_archive(input: &mut Input) -> io::Result<bool> {
    let mut start = Vec::new();
    input.take(MAGIC_BYTES).read_to_end(&mut start)?;
    input.put_back(&start);
    Ok(start.len() as u64 == MAGIC_BYTES
        && !matches!(quasicryth::decompress(&start), Err(Error::NotAnArchive { .. })))
}

/// Writes the contents of `input`, and returns their length. If `may_pass` is set, input that is not an
/// archive is copied unchanged.
pub(super) fn decode(
    args: &Args,
    options: &Options,
    input: &mut Input,
    mut output: impl Write,
    ready: Option<&Ready>,
    may_pass: bool,
) -> Result<u64, Error> {
    if let Some(contents) = ahead::output_for(ready, input)? {
        return Ok(output.write_all(contents).map(|()| contents.len() as u64)?);
    }
    if may_pass && !starts_like_archive(input)? {
        return Ok(io::copy(&mut BufReader::with_capacity(BUFFER_BYTES, input), &mut output)?);
    }
    let mut decoder =
        Decoder::with_options(BufReader::with_capacity(BUFFER_BYTES, NonBlocking(input)), options);
    if args.single_stream {
        decoder = decoder.single_frame();
    }
    if args.test {
        decoder = decoder.check_sections();
    }
    decoder = args.columns().into_iter().fold(decoder, Decoder::columns);
    let mut total = 0;
    loop {
        let len = match decoder.fill_buf() {
            Ok([]) => return Ok(total),
            Ok(data) => output.write_all(data).map(|()| data.len())?,
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => {
                let NonBlocking(input) = decoder.get_ref().get_ref();
                while !input.is_ready(Duration::MAX) {}
                0
            }
            Err(error) => return Err(error.into()),
        };
        decoder.consume(len);
        total += len as u64;
    }
}
