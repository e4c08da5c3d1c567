//! `--recover`: what survives of a damaged archive.

use std::path::Path;

use quasicryth::Loss;

use super::decompress;
use super::summary::Summary;
use crate::args::Args;
use crate::failure::{Failure, ForFile};
use crate::progress::Progress;
use crate::{removal, text};

pub(super) fn run(args: &Args, path: &Path) -> Result<Summary, Failure> {
    let (mut input, mut output) = decompress::open(args, path)?;
    removal::warn_kept(args, &input, removal::PARTIAL);
    let archive = input.seekable()?;
    let progress = Progress::start(args, &input, Some(&output));
    let recovery =
        quasicryth::recover(&archive, &mut output, &progress.attach(args.options())).for_file(&input.name)?;
    drop(progress);
    let original = recovery.recovered_bytes;
    if original > 0 || !recovery.is_damaged {
        output.commit(&input)?;
    }
    if !recovery.is_damaged {
        return Ok(Summary { original, archive: input.len().unwrap_or(input.bytes_read), name: input.name });
    }
    recovery
        .losses
        .iter()
        .for_each(|loss| text::note(format_args!("qc: {}: {}", input.name, describe(loss))));
    let all = if recovery.losses.is_empty() { "all " } else { "" };
    Err(Failure::new(
        &input.name,
        format_args!("the archive is damaged; {all}{original} bytes were recovered"),
    ))
}

/// Describes a loss with plain numbers, so that they can be pasted into `--range` on another copy.
fn describe(&Loss { start, len, .. }: &Loss) -> String {
    match len {
        Some(len) => format!("lost bytes {start}..{} ({len} bytes)", start + len),
        None => format!("lost bytes from {start} to the end of their frame, if there were any"),
    }
}
