//! One module to each thing that `qc` can do to a file.

mod ablate;
mod certify;
mod compress;
mod decompress;
mod explain;
mod list;
mod range;
mod recover;
mod test;

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Take, Write};
use std::path::Path;
use std::time::Instant;

use quasicryth::Error;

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

/// What `-v` reports.
struct Summary {
    name: String,
    original: u64,
    archive: u64,
}

/// Whether the output's name does not come from the input's, so that any kind of file can be read.
fn reads_any_kind(args: &Args) -> bool {
    args.stdout || args.output.is_some() || args.force || args.range.is_some()
}

/// Has `read` look at the archive in `file`. If other bytes follow that, it looks again without them,
/// and the complaint is returned with the result, to be made once the work is done.
fn before_trailing_bytes<'file, T>(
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

/// Copies straight out of the reader's own buffer, and returns the number of bytes.
fn pump(mut reader: impl BufRead, mut writer: impl Write) -> io::Result<u64> {
    let mut total = 0;
    loop {
        let len = match reader.fill_buf() {
            Ok([]) => return Ok(total),
            Ok(data) => writer.write_all(data).map(|()| data.len())?,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => 0,
            Err(error) => return Err(error),
        };
        reader.consume(len);
        total += len as u64;
    }
}
