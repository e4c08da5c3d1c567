use std::io;
use std::path::Path;

use super::common::Summary;
use super::decoding::decode;
use crate::ahead::Ready;
use crate::args::Args;
use crate::failure::{Failure, ForFile};
use crate::input::Input;
use crate::progress::Progress;

pub(super) fn run(args: &Args, path: &Path, ready: Option<&Ready>) -> Result<Summary, Failure> {
    let mut input = Input::open_archive(path, true)?;
    let progress = Progress::start(args, &input, None);
    let options = progress.attach(args.options());
    let original = decode(args, &options, &mut input, io::sink(), ready, false).for_file(&input.name)?;
    Ok(Summary { original, archive: input.bytes_read, name: input.name })
}
