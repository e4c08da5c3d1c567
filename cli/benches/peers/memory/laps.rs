//! Timing the library on one input. This file is also compiled against an earlier release, so it uses nothing else.

use std::io::{self, BufRead, Write};
use std::time::{Duration, Instant};

use quasicryth::{Compressor, Decompressor, Dictionary, Options};

/// Passes are repeated for this long, and the best is kept.
const MIN_TIME: Duration = Duration::from_millis(60);
const MIN_PASSES: usize = 2;

/// A file is cut into at most this many calls, which come to about this many bytes at most.
const MAX_CALLS: usize = 16;
const MAX_CALLED_BYTES: usize = 1 << 20;

/// The dictionary is trained on pieces of this length, from this much of the start of the file.
const SAMPLE_BYTES: usize = 1 << 10;
const TRAINING_BYTES: usize = 256 << 10;

/// The bytes of the archives, and the seconds to compress and to decompress.
pub(crate) type Lap = [f64; 3];

/// Pieces of `len` bytes from all along `file`, or with 0 the whole.
pub(crate) fn calls(file: &[u8], len: usize) -> Vec<&[u8]> {
    if len == 0 || len >= file.len() {
        return vec![file];
    }
    let count = (MAX_CALLED_BYTES / len).clamp(1, MAX_CALLS);
    // The starts hardly depend on the length, so that a longer call is the shorter one and more.
    let start = |number: usize| (file.len() / MAX_CALLS * (MAX_CALLS - 1 - number)).min(file.len() - len);
    (0..count).map(|number| &file[start(number)..][..len]).collect()
}

/// `compress` and `decompress` append to a buffer, which is used again in each pass.
pub(crate) fn time(
    calls: &[&[u8]],
    compress: impl FnMut(&[u8], &mut Vec<u8>) -> io::Result<()>,
    decompress: impl FnMut(&[u8], &mut Vec<u8>) -> io::Result<()>,
) -> io::Result<Lap> {
    let (archives, compressing) = best_pass(calls, compress)?;
    let (decoded, decompressing) = best_pass(&archives, decompress)?;
    if decoded != calls {
        return Err(io::Error::other("the round trip changed a file"));
    }
    Ok([archives.iter().map(Vec::len).sum::<usize>() as f64, compressing, decompressing])
}

fn best_pass(
    inputs: &[impl AsRef<[u8]>],
    mut code: impl FnMut(&[u8], &mut Vec<u8>) -> io::Result<()>,
) -> io::Result<(Vec<Vec<u8>>, f64)> {
    let (mut outputs, mut best, mut passes) = (vec![Vec::new(); inputs.len()], f64::MAX, 0);
    let began = Instant::now();
    while passes < MIN_PASSES || began.elapsed() < MIN_TIME {
        outputs.iter_mut().for_each(Vec::clear);
        let started = Instant::now();
        inputs.iter().zip(&mut outputs).try_for_each(|(input, output)| code(input.as_ref(), output))?;
        (best, passes) = (best.min(started.elapsed().as_secs_f64()), passes + 1);
    }
    Ok((outputs, best))
}

/// Answers each line of standard input with a [`Lap`]. A line has a level, a length for [`calls`], `true` or `false` for a
/// dictionary, and a path.
pub(crate) fn serve() -> io::Result<()> {
    let (mut path, mut file, mut dictionary) = (String::new(), Vec::new(), None);
    for line in io::stdin().lock().lines() {
        let line = line?;
        let [level, len, has_dictionary, wanted] = line.splitn(4, ' ').collect::<Vec<_>>()[..] else {
            return Err(io::Error::other(format!("{line:?} is not a request")));
        };
        if wanted != path {
            (path, file, dictionary) = (wanted.to_owned(), std::fs::read(wanted)?, None);
        }
        let mut options = Options::new().threads(1).level(level.parse().map_err(io::Error::other)?);
        if has_dictionary == "true" {
            let trained = dictionary.take().map_or_else(|| train(&file), Ok)?;
            options = options.dictionary(dictionary.insert(trained));
        }
        let (mut compressor, mut decompressor) = (Compressor::new(&options)?, Decompressor::new(&options));
        let [bytes, compressing, decompressing] = time(
            &calls(&file, len.parse().map_err(io::Error::other)?),
            |data, archive| Ok(compressor.compress(data, archive)?),
            |archive, data| Ok(decompressor.decompress(archive, data)?),
        )?;
        writeln!(io::stdout(), "{bytes} {compressing} {decompressing}")?;
    }
    Ok(())
}

fn train(file: &[u8]) -> io::Result<Dictionary> {
    let samples: Vec<&[u8]> = file[..TRAINING_BYTES.min(file.len() / 2)].chunks(SAMPLE_BYTES).collect();
    Ok(Dictionary::train(&samples, Dictionary::DEFAULT_BYTES)?)
}
