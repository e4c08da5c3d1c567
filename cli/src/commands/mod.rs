//! One module to each thing that `qc` can do to a file.

mod ablate;
mod amend;
mod certify;
mod common;
mod compress;
mod decoding;
mod decompress;
mod explain;
mod lines;
mod list;
mod range;
mod recompress;
mod recover;
mod repair;
mod test;
pub(crate) mod train;

use std::path::Path;
use std::time::Instant;

use self::common::Summary;
use crate::ahead::Ready;
use crate::args::Args;
use crate::failure::Failure;
use crate::{size, text};

pub(crate) fn run(args: &Args, path: &Path, ready: Option<&Ready>) -> Result<(), Failure> {
    let outcome = dispatch(args, path, ready);
    if args.reads_archives() && !args.recover { outcome.map_err(Failure::with_remedy) } else { outcome }
}

fn dispatch(args: &Args, path: &Path, ready: Option<&Ready>) -> Result<(), Failure> {
    if let Some(query) = args.window() {
        return lines::window(args, path, &query);
    }
    let started = Instant::now();
    let Summary { name, original, archive } = match args {
        Args { ablate: true, .. } => return ablate::run(args, path),
        Args { explain: true, .. } => return explain::run(args, path),
        Args { certify: true, .. } => return certify::run(args, path),
        Args { list: true, .. } => return list::run(args, path),
        Args { repair: true, .. } => return repair::run(args, path),
        Args { test: true, .. } => test::run(args, path, ready)?,
        Args { recover: true, .. } => recover::run(args, path)?,
        Args { range: Some(range), .. } => return range::run(args, path, *range),
        Args { tail: Some(count), .. } => return lines::tail(args, path, *count),
        Args { recompress: true, .. } => recompress::run(args, path)?,
        Args { decompress: true, .. } => decompress::run(args, path, ready)?,
        _ => compress::run(args, path, ready)?,
    };
    if args.verbose {
        let took = started.elapsed() + ready.map(|ready| ready.took).unwrap_or_default();
        let rate = size::show((original as f64 / took.as_secs_f64()) as u64);
        let ratio = size::ratio(archive, original);
        text::note(format_args!(
            "{name}: {} in an archive of {} ({ratio}), {rate}/s",
            size::show(original),
            size::show(archive)
        ));
    }
    Ok(())
}
