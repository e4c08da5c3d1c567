use std::ffi::c_int;
use std::io::Write;
use std::ops::RangeInclusive;

use quasicryth::{Compressor, Dictionary, Error, Options, PushEncoder, max_archive_len};

use crate::direction::{Direction, LEVEL};

const LEVELS: RangeInclusive<u8> = 0..=9;

/// A stream of a `qc_compressor`.
#[derive(Debug)]
pub struct Compressing(PushEncoder);

/// The largest archive that any level makes of `len` bytes. It allows for a dictionary, whose identifier is
/// added to each block.
pub(crate) fn bound(len: usize) -> Option<usize> {
    let options = Options::new().dictionary(&Dictionary::from_content([]));
    let at_level = |level| max_archive_len(len as u64, &options.clone().level(level)).unwrap_or(u64::MAX);
    LEVELS.map(at_level).max().filter(|&most| most < u64::MAX)?.try_into().ok()
}

impl Direction for Compressing {
    type Reusable = Compressor;

    fn options() -> Options {
        Options::new()
    }

    fn set(options: Options, parameter: c_int, value: u64) -> Option<Result<Options, Error>> {
        (parameter == LEVEL).then(|| match u8::try_from(value) {
            Ok(level) if LEVELS.contains(&level) => Ok(options.level(level)),
            // A negative `int` has been converted to a large value.
            _ => Err(Error::InvalidOption(format!("level {} is not from 0 to 9", value.cast_signed()))),
        })
    }

    fn reusable(options: &Options) -> Result<Compressor, Error> {
        Compressor::new(options)
    }

    fn code(reusable: &mut Compressor, input: &[u8], output: &mut impl Write) -> Result<(), Error> {
        reusable.compress_to(input, output)
    }

    fn begin(options: &Options) -> Result<Self, Error> {
        PushEncoder::new(options).map(Self)
    }

    fn push(&mut self, input: &[u8]) -> Result<usize, Error> {
        self.0.push(input)
    }

    fn flush(&mut self) -> Result<(), Error> {
        self.0.flush()
    }

    fn finish(&mut self) -> Result<(), Error> {
        self.0.finish()
    }

    fn pending(&mut self) -> Result<&[u8], Error> {
        self.0.pending()
    }

    fn consume(&mut self, len: usize) {
        self.0.consume(len);
    }
}
