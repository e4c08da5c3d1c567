//! Compressing a file, which is the default action.

use std::io::{self, Read, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use quasicryth::{Encoder, qm56};

use super::amend;
use super::common::{check_archive_output, reads_any_kind};
use super::summary::Summary;
use crate::ahead::{self, Ready};
use crate::args::Args;
use crate::failure::{Failure, ForFile};
use crate::formats::{Foreign, Format};
use crate::input::{BUFFER_BYTES, Input};
use crate::output::Output;
use crate::progress::Progress;
use crate::{names, removal, system};

const MIN_BUFFER_BYTES: u64 = 8 << 10;

pub(super) fn run(args: &Args, path: &Path, ready: Option<&Ready>) -> Result<Summary, Failure> {
    let mut input = Input::open(path, reads_any_kind(args))?;
    // Detecting the format of a stream waits for its first bytes, so that is done only if an archive would be
    // amended.
    match (args.amends_archives() || input.metadata.is_some()).then(|| input.format()).transpose()? {
        Some(Format::Archive) if args.amends_archives() => return amend::run(args, input),
        Some(Format::Foreign(format)) => hint_at_recompressing(args, &input, format),
        _ => {}
    }
    let name = input.name.clone();
    let mut output = Output::open(args, &input, |path| {
        if names::has_archive_suffix(args, path) && !args.force {
            return Err(Failure::new(
                &name,
                "is named like an archive; use -d to decompress it or -f to compress it again",
            ));
        }
        Ok(names::of_archive(args, path))
    })?;
    check_archive_output(args, &output)?;
    let removes = removal::should_remove(args, &input, &output);
    let progress = Progress::start(args, &input, Some(&output));
    let options = progress.attach(args.options());
    let flush_timeout = args.flush_timeout().filter(|_| input.is_stream() && !args.is_qm56());
    if flush_timeout.is_some() {
        output.persist_early(&input)?;
    }
    if input.is_stream() {
        system::defer_stop();
    }
    if let Some(archive) = ahead::output_for(ready, &mut input).for_file(&name)? {
        output.write_all(archive).for_file(&name)?;
    } else if args.is_qm56() {
        let archive =
            qm56::compress_with(&input.read_for_qm56(&options)?, args.tiling.unwrap_or_default(), &options);
        output.write_all(&archive.for_file(&name)?).for_file(&name)?;
    } else {
        let mut encoder = Encoder::with_options(&mut output, &options).for_file(&name)?;
        copy(&mut input, &mut encoder, flush_timeout).for_file(&name)?;
        if system::is_stop_requested() { encoder.finish_early() } else { encoder.finish() }
            .for_file(&name)?;
    }
    let summary = Summary { name, original: input.bytes_read, archive: output.bytes_written };
    if removes {
        progress.restart("checking", output.bytes_written);
        removal::verify(&input, &output, &options)?;
        removal::commit_and_remove_source(&input, output)?;
    } else {
        output.commit(&input)?;
        if input.has_changed() {
            args.warn(format_args!(
                "{}: changed while it was being read; the archive has {} bytes of it",
                input.name, input.bytes_read
            ));
        }
    }
    Ok(summary)
}

/// Suggests `--recompress`, at most once in a run.
fn hint_at_recompressing(args: &Args, input: &Input, format: Foreign) {
    static IS_GIVEN: AtomicBool = AtomicBool::new(false);
    if !IS_GIVEN.swap(true, Ordering::Relaxed) {
        args.warn(format_args!(
            "{}: is in {format} format and will hardly shrink; use --recompress to convert it",
            input.name
        ));
    }
}

/// Copies `input` to `encoder`. It flushes whenever bytes have waited for `flush_timeout` and no more input
/// is ready.
fn copy(input: &mut Input, encoder: &mut impl Write, flush_timeout: Option<Duration>) -> io::Result<()> {
    // Zeroing a full-sized buffer would take as long as compressing a small file.
    let len =
        input.len().map_or(BUFFER_BYTES, |len| len.clamp(MIN_BUFFER_BYTES, BUFFER_BYTES as u64) as usize);
    let (mut buffer, mut deadline) = (vec![0; len], None::<Instant>);
    loop {
        while let Some(due) = deadline
            && !input.is_ready(due.saturating_duration_since(Instant::now()))
        {
            if Instant::now() >= due {
                encoder.flush()?;
                deadline = None;
            }
        }
        match input.read(&mut buffer) {
            Ok(0) => return Ok(()),
            Ok(len) => encoder.write_all(&buffer[..len])?,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
        deadline = deadline.or_else(|| Instant::now().checked_add(flush_timeout?));
    }
}
