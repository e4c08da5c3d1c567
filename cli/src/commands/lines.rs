//! `--tail`, `--since` and `--until`: some lines of an archive.

use std::io::{BufReader, BufWriter, Write};
use std::path::Path;

use quasicryth::{Decoder, Error, Query, Search};

use super::decompress;
use crate::args::Args;
use crate::failure::{Failure, ForFile};
use crate::input::{BUFFER_BYTES, Input};
use crate::output::Output;
use crate::removal;

pub(super) fn tail(args: &Args, path: &Path, lines: u64) -> Result<(), Failure> {
    let (mut input, mut output) = decompress::open(args, path)?;
    let outcome = quasicryth::tail(BufReader::new(input.seekable()?), lines, &mut output, &args.options());
    conclude(args, &input, output, outcome)
}

pub(super) fn window(args: &Args, path: &Path, query: &Query) -> Result<(), Failure> {
    let (mut input, mut output) = decompress::open(args, path)?;
    let (options, is_stream) = (args.options(), input.is_stream());
    let archive = BufReader::new(&mut input);
    let search = if is_stream {
        Ok(Search::in_text(Decoder::with_options(archive, &options), query, &options))
    } else {
        Search::new(archive, query, &options)
    };
    let outcome = search.and_then(|search| copy(search, &mut output));
    conclude(args, &input, output, outcome)
}

fn copy(mut search: Search<'_>, output: impl Write) -> Result<(), Error> {
    let mut output = BufWriter::with_capacity(BUFFER_BYTES, output);
    while let Some(line) = search.next_line()? {
        output.write_all(line.text)?;
        if !search.has_line_ready() {
            output.flush()?;
        }
    }
    Ok(())
}

/// Commits the output unless decoding failed. Trailing bytes are reported as an error, but the lines before
/// them are complete and are kept.
fn conclude(args: &Args, input: &Input, output: Output, outcome: Result<(), Error>) -> Result<(), Failure> {
    removal::warn_kept(args, input, removal::PARTIAL);
    if matches!(outcome, Ok(()) | Err(Error::TrailingBytes { .. })) {
        output.commit(input)?;
    }
    outcome.for_file(&input.name)
}
