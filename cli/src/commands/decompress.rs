use std::io::BufReader;
use std::path::Path;

use quasicryth::{Decoder, Error};

use super::{Summary, pump, reads_any_kind};
use crate::args::Args;
use crate::failure::{Blame, Failure};
use crate::input::{BUFFER_BYTES, Input};
use crate::names;
use crate::output::Output;

pub(super) fn run(args: &Args, path: &Path) -> Result<Summary, Failure> {
    let mut input = Input::open_archive(path, reads_any_kind(args))?;
    let name = input.name.clone();
    let unnamed = || Failure::new(&name, "does not end in .qc or .qm56; name the output with -o, or use -c");
    let mut output = Output::open(args, &input, |path| names::of_original(path).ok_or_else(unnamed))?;
    let decoder = Decoder::with_options(BufReader::with_capacity(BUFFER_BYTES, &mut input), &args.options());
    let outcome = pump(decoder, &mut output).map_err(Error::from);
    // Trailing bytes are an error, but the contents before them are whole.
    if let Ok(_) | Err(Error::TrailingBytes { .. }) = outcome {
        output.commit(&input)?;
    }
    Ok(Summary { original: outcome.blame(&name)?, archive: input.bytes_read, name })
}
