//! `-t`: checking an archive without writing its contents.

use std::io::{self, Seek, SeekFrom};
use std::path::Path;

use quasicryth::Repair;

use super::decoding::decode;
use super::summary::Summary;
use crate::ahead::Ready;
use crate::args::Args;
use crate::failure::{Failure, ForFile};
use crate::input::Input;
use crate::progress::Progress;

pub(super) fn run(args: &Args, path: &Path, ready: Option<&Ready>) -> Result<Summary, Failure> {
    let mut input = Input::open_archive(path, true)?;
    let start = input.file().stream_position().ok().filter(|_| !input.is_stream());
    let progress = Progress::start(args, &input, None);
    let outcome = decode(args, &progress.attach(args.options()), &mut input, io::sink(), ready, false);
    drop(progress);
    let original =
        outcome.for_file(&input.name).map_err(|failure| with_repair_advice(failure, args, &input, start))?;
    Ok(Summary { original, archive: input.bytes_read, name: input.name })
}

/// Adds to `failure` whether parity can repair the damage. That needs a second pass, so `start` is the
/// archive's offset in the input, or `None` if the input cannot be read again.
fn with_repair_advice(failure: Failure, args: &Args, input: &Input, start: Option<u64>) -> Failure {
    let mut file = input.file();
    let repair = start
        .and_then(|start| file.seek(SeekFrom::Start(start)).ok())
        .and_then(|_| quasicryth::repair(file, io::sink(), &args.options()).ok());
    match repair {
        Some(Repair { is_whole: true, is_changed: true, .. }) => {
            Failure::Message(format!("{failure}; it can be repaired with qc --repair"))
        }
        Some(Repair { is_whole: false, has_parity: true, .. }) => {
            Failure::Damage(format!("{failure}; it cannot be repaired by its parity"))
        }
        _ => failure,
    }
}
