use std::io::{BufReader, Write};
use std::path::Path;

use quasicryth::{Encoder, qm56};

use super::common::{Summary, copy_buffered, reads_any_kind};
use crate::args::{Args, Format};
use crate::failure::{Failure, ForFile};
use crate::input::{BUFFER_BYTES, Input};
use crate::output::Output;
use crate::progress::Progress;
use crate::{names, removal};

pub(super) fn run(args: &Args, path: &Path) -> Result<Summary, Failure> {
    let mut input = Input::open(path, reads_any_kind(args))?;
    let name = input.name.clone();
    let is_qm56 = args.format == Some(Format::Qm56);
    let mut output = Output::open(args, &input, |path| {
        if names::is_archive(path) && !args.force {
            return Err(Failure::new(
                &name,
                "is named like an archive; use -d to decompress it or -f to compress it again",
            ));
        }
        Ok(names::of_archive(path, if is_qm56 { "qm56" } else { "qc" }))
    })?;
    if output.is_terminal() && !args.force {
        return Err(Failure::new(
            &output.name,
            "will not write compressed bytes to a terminal; see qc --help",
        ));
    }
    let removes = removal::should_remove(args, &input, &output);
    let progress = Progress::start(args, &input, Some(&output));
    let options = progress.attach(args.options());
    if is_qm56 {
        let archive =
            qm56::compress_with(&input.read_for_qm56(&options)?, args.tiling.unwrap_or_default(), &options);
        output.write_all(&archive.for_file(&name)?).for_file(&name)?;
    } else {
        let mut encoder = Encoder::with_options(&mut output, &options).for_file(&name)?;
        copy_buffered(BufReader::with_capacity(BUFFER_BYTES, &mut input), &mut encoder).for_file(&name)?;
        encoder.finish().for_file(&name)?;
    }
    let summary = Summary { name, original: input.bytes_read, archive: output.bytes_written };
    if removes {
        progress.restart("checking", output.bytes_written);
        removal::verify(&input, &output, &options)?;
        removal::replace(&input, output)?;
    } else {
        output.commit(&input)?;
    }
    Ok(summary)
}
