//! `--index` and `--protect` on an existing archive, which add sections and leave its blocks unchanged.

use std::io::{BufReader, Seek};

use quasicryth::Decoder;

use super::common::check_archive_output;
use super::summary::Summary;
use crate::args::Args;
use crate::failure::{Failure, ForFile};
use crate::input::Input;
use crate::output::Output;
use crate::progress::Progress;
use crate::removal;

pub(super) fn run(args: &Args, mut input: Input) -> Result<Summary, Failure> {
    let mut output = Output::for_new_version(args, &input)?;
    check_archive_output(args, &output)?;
    let is_in_place = input.path.is_some() && !args.places_output();
    let removes = !is_in_place && removal::should_remove(args, &input, &output);
    let mut archive = BufReader::new(input.seekable()?);
    let progress = Progress::start(args, &input, Some(&output));
    let options = progress.attach(args.options());
    let start = archive.stream_position().for_file(&input.name)?;
    let original =
        quasicryth::list(&mut archive).for_file(&input.name).map_err(Failure::with_remedy)?.original_bytes;
    archive.seek(std::io::SeekFrom::Start(start)).for_file(&input.name)?;
    let amend = if args.index { quasicryth::add_index } else { quasicryth::add_parity };
    amend(archive, &mut output, &options).for_file(&input.name).map_err(Failure::with_remedy)?;
    let summary = Summary { name: input.name.clone(), original, archive: output.bytes_written };
    if is_in_place {
        removal::commit_over_source(&input, output)?;
    } else if removes {
        progress.restart("checking", 2 * output.bytes_written);
        removal::verify_contents(&input, &output, &options, |source| {
            Ok(Decoder::with_options(source, &options))
        })?;
        removal::commit_and_remove_source(&input, output)?;
    } else {
        output.commit(&input)?;
    }
    Ok(summary)
}
