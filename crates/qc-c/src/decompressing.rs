use std::ffi::c_int;
use std::io::Write;

use quasicryth::{Decompressor, Error, Options, PushDecoder};

use crate::direction::{Direction, OUTPUT_LIMIT};

/// The decoder copies what is pushed, so a long input is pushed in parts. A part of this size holds a few
/// blocks, which keeps as many threads busy.
const MAX_PUSHED_BYTES: usize = 16 << 20;

/// A stream of a `qc_decompressor`.
#[derive(Debug)]
pub struct Decompressing(PushDecoder);

impl Direction for Decompressing {
    type Reusable = Decompressor;

    fn options() -> Options {
        Options::for_decoding()
    }

    fn set(options: Options, parameter: c_int, value: u64) -> Option<Result<Options, Error>> {
        (parameter == OUTPUT_LIMIT).then(|| Ok(options.output_limit(value)))
    }

    fn reusable(options: &Options) -> Result<Decompressor, Error> {
        Ok(Decompressor::new(options))
    }

    fn code(reusable: &mut Decompressor, input: &[u8], output: &mut impl Write) -> Result<(), Error> {
        reusable.decompress_to(input, output)
    }

    fn begin(options: &Options) -> Result<Self, Error> {
        Ok(Self(PushDecoder::new(options)))
    }

    fn push(&mut self, input: &[u8]) -> Result<usize, Error> {
        let len = input.len().min(MAX_PUSHED_BYTES);
        self.0.push(&input[..len]).map(|()| len)
    }

    /// There is nothing to do, since the decoder makes each block pending as soon as it has arrived in full.
    fn flush(&mut self) -> Result<(), Error> {
        Ok(())
    }

    fn finish(&mut self) -> Result<(), Error> {
        self.0.finish();
        Ok(())
    }

    fn pending(&mut self) -> Result<&[u8], Error> {
        self.0.pending().map(Option::unwrap_or_default)
    }

    fn consume(&mut self, len: usize) {
        self.0.consume(len);
    }
}
