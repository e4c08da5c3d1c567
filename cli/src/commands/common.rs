//! What several commands share.

use std::fs::File;
use std::io::{BufReader, Read, Seek, SeekFrom, Take};

use quasicryth::Error;

use crate::args::Args;
use crate::failure::Failure;
use crate::output::Output;

/// Whether the input may be a link, a device or a FIFO. It may with `-f`, or if the output is not named after
/// it.
pub(super) fn reads_any_kind(args: &Args) -> bool {
    args.stdout || args.output.is_some() || args.force || args.is_excerpt()
}

/// Refuses the outputs that an archive should not be written to.
pub(super) fn check_archive_output(args: &Args, output: &Output) -> Result<(), Failure> {
    let reason = if output.is_terminal() && !args.force {
        "will not write compressed bytes to a terminal; see qc --help"
    } else if args.dictionary.as_ref().is_some_and(|dictionary| output.writes_into(&dictionary.handle)) {
        "is the dictionary, without which the archive would not open"
    } else {
        return Ok(());
    };
    Err(Failure::new(&output.name, reason))
}

/// Calls `read` on the archive in `file`. If trailing bytes follow the archive, calls it again without them.
/// The `TrailingBytes` error is then returned beside the result, so that the caller can report it after
/// finishing its work.
pub(super) fn before_trailing_bytes<'file, T>(
    mut file: &'file File,
    read: impl Fn(BufReader<Take<&'file File>>) -> Result<T, Error>,
) -> Result<(T, Result<(), Error>), Error> {
    let (start, end) = (file.stream_position()?, file.seek(SeekFrom::End(0))?);
    let mut look = |len: u64| {
        file.seek(SeekFrom::Start(start))?;
        read(BufReader::new(file.take(len)))
    };
    match look(end.saturating_sub(start)) {
        Err(complaint @ Error::TrailingBytes { offset, .. }) => Ok((look(offset)?, Err(complaint))),
        result => Ok((result?, Ok(()))),
    }
}
