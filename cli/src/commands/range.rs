//! `--range`: part of an archive.

use std::path::Path;

use quasicryth::SeekableDecoder;

use super::common::before_trailing_bytes;
use super::decompress;
use crate::args::{Args, ByteRange};
use crate::failure::{Failure, ForFile};
use crate::{removal, size};

pub(super) fn run(args: &Args, path: &Path, range: ByteRange) -> Result<(), Failure> {
    let (mut input, mut output) = decompress::open(args, path)?;
    removal::warn_kept(args, &input, removal::PARTIAL);
    let (file, options) = (input.seekable()?, args.options());
    let (mut decoder, ending) =
        before_trailing_bytes(&file, |archive| SeekableDecoder::with_options(archive, &options))
            .for_file(&input.name)?;
    let range = range.within(decoder.original_len());
    if range.start > decoder.original_len() {
        let len = size::count(decoder.original_len());
        return Err(Failure::new(
            &input.name,
            format_args!("the range starts beyond the end of its {len} bytes"),
        ));
    }
    decoder.copy_range(range, &mut output).for_file(&input.name)?;
    output.commit(&input)?;
    ending.for_file(&input.name)
}
