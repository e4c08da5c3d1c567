//! `--recompress`: from another compressor's file to an archive.

use std::io::{self, BufReader};
use std::path::Path;

use quasicryth::Encoder;

use super::common::{check_archive_output, reads_any_kind};
use super::summary::Summary;
use crate::args::Args;
use crate::failure::{Failure, ForFile};
use crate::formats::Format;
use crate::input::{BUFFER_BYTES, Input};
use crate::output::Output;
use crate::progress::Progress;
use crate::{names, removal};

pub(super) fn run(args: &Args, path: &Path) -> Result<Summary, Failure> {
    let mut input = Input::open_archive(path, reads_any_kind(args))?;
    let name = input.name.clone();
    let format = match input.format()? {
        Format::Foreign(format) => format,
        Format::Archive => return Err(Failure::new(&name, "is already a Quasicryth archive")),
        Format::Other => return Err(Failure::new(&name, "is not a gzip, zstd, xz or bzip2 file")),
    };
    let mut output = Output::open(args, &input, |path| {
        Ok(names::of_archive(args, names::without_foreign_suffix(path).as_deref().unwrap_or(path)))
    })?;
    check_archive_output(args, &output)?;
    let removes = removal::should_remove(args, &input, &output);
    let progress = Progress::named(args, &name, None, Some(&output));
    let (options, memory_limit) = (progress.attach(args.options()), args.memory_limit().unwrap_or(u64::MAX));
    let mut encoder = Encoder::with_options(&mut output, &options).for_file(&name)?;
    let original = format
        .reader(BufReader::with_capacity(BUFFER_BYTES, &mut input), memory_limit)
        .and_then(|contents| io::copy(&mut BufReader::with_capacity(BUFFER_BYTES, contents), &mut encoder))
        .for_file(&name)?;
    encoder.finish().for_file(&name)?;
    let summary = Summary { name, original, archive: output.bytes_written };
    if removes {
        progress.restart("checking", output.bytes_written);
        removal::verify_contents(&input, &output, &options, |source| format.reader(source, memory_limit))?;
        removal::commit_and_remove_source(&input, output)?;
    } else {
        output.commit(&input)?;
    }
    Ok(summary)
}
