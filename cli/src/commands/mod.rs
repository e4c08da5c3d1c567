//! One module to each thing that `qc` can do to a file.

mod ablate;
mod certify;
mod common;
mod compress;
mod decoding;
mod decompress;
mod explain;
mod list;
mod range;
mod recover;
mod test;

use std::path::Path;
use std::time::Instant;

use self::common::Summary;
use crate::args::Args;
use crate::failure::Failure;
use crate::{size, text};

pub(crate) fn run(args: &Args, path: &Path) -> Result<(), Failure> {
    let started = Instant::now();
    let command = match args {
        Args { ablate: true, .. } => return ablate::run(args, path),
        Args { explain: true, .. } => return explain::run(args, path),
        Args { certify: true, .. } => return certify::run(args, path),
        Args { list: true, .. } => return list::run(args, path),
        Args { test: true, .. } => test::run,
        Args { recover: true, .. } => recover::run,
        Args { range: Some(range), .. } => return range::run(args, path, range.clone()),
        Args { decompress: true, .. } => decompress::run,
        _ => compress::run,
    };
    let Summary { name, original, archive } = command(args, path)?;
    if args.verbose {
        let rate = size::show((original as f64 / started.elapsed().as_secs_f64()) as u64);
        let ratio = size::ratio(archive, original);
        text::note(format_args!(
            "{name}: {} in an archive of {} ({ratio}), {rate}/s",
            size::show(original),
            size::show(archive)
        ));
    }
    Ok(())
}
