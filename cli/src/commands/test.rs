use std::io::{self, BufReader};
use std::path::Path;

use quasicryth::Decoder;

use super::common::{Summary, copy_buffered};
use crate::args::Args;
use crate::failure::{Failure, ForFile};
use crate::input::{BUFFER_BYTES, Input};
use crate::progress::Progress;

pub(super) fn run(args: &Args, path: &Path) -> Result<Summary, Failure> {
    let mut input = Input::open_archive(path, true)?;
    let progress = Progress::start(args, &input, None);
    let options = progress.attach(args.options());
    let decoder = Decoder::with_options(BufReader::with_capacity(BUFFER_BYTES, &mut input), &options);
    let original = copy_buffered(decoder, io::sink()).for_file(&input.name)?;
    Ok(Summary { original, archive: input.bytes_read, name: input.name })
}
