use std::io::BufReader;
use std::path::Path;

use quasicryth::Encoder;

use super::{Summary, pump, reads_any_kind};
use crate::args::Args;
use crate::failure::{Blame, Failure};
use crate::input::{BUFFER_BYTES, Input};
use crate::names;
use crate::output::Output;

pub(super) fn run(args: &Args, path: &Path) -> Result<Summary, Failure> {
    let mut input = Input::open(path, reads_any_kind(args))?;
    let name = input.name.clone();
    let mut output = Output::open(args, &input, |path| {
        if names::is_archive(path) && !args.force {
            return Err(Failure::new(
                &name,
                "is named like an archive; use -d to decompress it or -f to compress it again",
            ));
        }
        Ok(names::of_archive(path, "qc"))
    })?;
    if output.is_terminal() && !args.force {
        return Err(Failure::new(
            &output.name,
            "will not write compressed bytes to a terminal; see qc --help",
        ));
    }
    let mut encoder = Encoder::with_options(&mut output, &args.options()).blame(&name)?;
    let original = pump(BufReader::with_capacity(BUFFER_BYTES, &mut input), &mut encoder).blame(&name)?;
    let archive = encoder.finish().blame(&name)?.bytes_written;
    output.commit(&input)?;
    Ok(Summary { name, original, archive })
}
