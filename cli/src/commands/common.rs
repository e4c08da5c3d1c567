//! What several commands share.

use std::fs::File;
use std::io::{BufReader, Read, Seek, SeekFrom, Take};

use quasicryth::Error;

use crate::args::Args;

/// What `-v` reports.
pub(super) struct Summary {
    pub(super) name: String,
    pub(super) original: u64,
    pub(super) archive: u64,
}

/// Whether the output's name does not come from the input's, so that any kind of file can be read.
pub(super) fn reads_any_kind(args: &Args) -> bool {
    args.stdout || args.output.is_some() || args.force || args.is_excerpt()
}

/// Has `read` look at the archive in `file`. If other bytes follow that, it looks again without them,
/// and the complaint is returned with the result, to be made once the work is done.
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
