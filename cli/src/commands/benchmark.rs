//! `-b`: each level's size and speeds on a sample of the user's own file.

use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use quasicryth::{Decoder, Decompressor, Encoder, Error, Options};

use crate::args::{Args, DEFAULT_LEVEL};
use crate::failure::{Failure, ForFile};
use crate::formats::Format;
use crate::input::Input;
use crate::output::Output;
use crate::size;

/// A long file is sampled in this many places. A larger sample would make levels 7 to 9 too slow to wait for.
const PIECES: u64 = 4;
const PIECE_BYTES: u64 = 1 << 20;
const SAMPLE_BYTES: u64 = PIECES * PIECE_BYTES;

/// Quick work is repeated for this long, and the best time is kept.
const MIN_TIME: Duration = Duration::from_millis(100);

pub(super) fn run(args: &Args, path: &Path) -> Result<(), Failure> {
    let mut input = Input::open(path, true)?;
    let (name, mut output) = (input.name.clone(), Output::for_report(args, &input)?);
    let (options, sample) = (args.options().threads(1).verify(false), sample(args, &mut input)?);
    if sample.is_empty() {
        return Err(Failure::new(&name, "is empty, so there is nothing to measure"));
    }
    let heading = line(["Level", "Bytes", "Ratio", "Compress MB/s", "Decompress MB/s", ""]);
    let title =
        format!("{name}: a sample of {} bytes, in memory, on one thread", size::count(sample.len() as u64));
    output.write_all(format!("{title}\n{heading}").as_bytes()).for_file(&output.name)?;
    for level in args.benchmarked_levels() {
        let row = measure(&sample, level, &options).for_file(&name)?;
        output.write_all(row.as_bytes()).for_file(&output.name)?;
    }
    output.deliver("", &input)
}

/// Reads the sample. A compressed input is decompressed first, since the user would convert its contents.
fn sample(args: &Args, input: &mut Input) -> Result<Vec<u8>, Failure> {
    let (name, format, mut sample) = (input.name.clone(), input.format()?, Vec::new());
    let mut read = |contents: &mut dyn Read, len| contents.take(len).read_to_end(&mut sample).map(drop);
    let outcome = match (format, input.len()) {
        (Format::Archive, _) => {
            read(&mut Decoder::with_options(BufReader::new(input), &args.options().threads(1)), SAMPLE_BYTES)
        }
        (Format::Foreign(format), _) => format
            .reader(BufReader::new(input), args.memory_limit().unwrap_or(u64::MAX))
            .and_then(|mut contents| read(&mut contents, SAMPLE_BYTES)),
        // Each piece begins at a multiple of its length, which keeps UTF-16 and binary numbers aligned.
        (Format::Other, Some(len @ SAMPLE_BYTES..)) => (0..PIECES).try_for_each(|piece| {
            input.seek(SeekFrom::Start(len / PIECE_BYTES * piece / PIECES * PIECE_BYTES))?;
            read(input, PIECE_BYTES)
        }),
        (Format::Other, _) => read(input, SAMPLE_BYTES),
    };
    outcome.for_file(&name).map(|()| sample)
}

fn measure(sample: &[u8], level: u8, options: &Options) -> io::Result<String> {
    let options = options.clone().level(level);
    let mut decompressor = Decompressor::new(&options);
    // A `Compressor` would take a short cut with a small sample, and so give another size than the command does.
    let compress = |archive: &mut Vec<u8>| {
        let mut encoder = Encoder::with_options(archive, &options)?;
        encoder.write_all(sample)?;
        encoder.finish().map(drop)
    };
    let (archive, compressing) = best_time(compress)?;
    let (decoded, decompressing) = best_time(|decoded| decompressor.decompress(&archive, decoded))?;
    if decoded != sample {
        return Err(io::Error::other(format!("level {level} did not give the sample back")));
    }
    let rate = |time: Duration| format!("{:.1}", sample.len() as f64 / time.as_secs_f64() / 1e6);
    Ok(line([
        &level.to_string(),
        &archive.len().to_string(),
        &size::ratio(archive.len() as u64, sample.len() as u64),
        &rate(compressing),
        &rate(decompressing),
        if level == DEFAULT_LEVEL { "  (default)" } else { "" },
    ]))
}

/// Runs `code` repeatedly on an empty vector, and returns its output and its shortest time.
fn best_time(mut code: impl FnMut(&mut Vec<u8>) -> Result<(), Error>) -> Result<(Vec<u8>, Duration), Error> {
    let (began, mut output, mut best) = (Instant::now(), Vec::new(), Duration::MAX);
    while best == Duration::MAX || began.elapsed() < MIN_TIME {
        output.clear();
        let started = Instant::now();
        code(&mut output)?;
        best = best.min(started.elapsed());
    }
    Ok((output, best))
}

/// The widths are fixed, so that each level can be printed as soon as it is known.
fn line([level, bytes, ratio, compressing, decompressing, note]: [&str; 6]) -> String {
    format!("{level:>5} {bytes:>9} {ratio:>7} {compressing:>14} {decompressing:>16}{note}\n")
}
