//! Small files, each compressed alone in memory, with a dictionary and without, beside zstd's own benchmark.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;
use std::{fs, io};

use quasicryth::{Compressor, Decompressor, Dictionary, Options};

use crate::report;

const LEVELS: [u8; 4] = [1, 3, 6, 9];
const ZSTD_LEVELS: [u8; 2] = [3, 19];

/// The best of this many passes is kept.
const PASSES: usize = 5;

/// One contender on all the test files.
struct Figures {
    name: String,
    bytes: usize,
    /// Compressing and decompressing.
    seconds: [f64; 2],
    /// The time until a dictionary that is on disk can compress, and its bytes in memory then.
    readiness: Option<(f64, u64)>,
}

/// Trains on every second file, and tests on the others.
pub(crate) fn table(files: &[PathBuf]) -> io::Result<String> {
    let half = |first: usize| files.iter().skip(first).step_by(2).cloned().collect::<Vec<_>>();
    let read = |files: &[PathBuf]| files.iter().map(fs::read).collect::<io::Result<Vec<_>>>();
    let (tests, samples, folder) = (half(0), half(1), tempfile::tempdir()?);
    let (records, theirs, mut ours) = (read(&tests)?, folder.path().join("dictionary"), Vec::new());
    Dictionary::train(&read(&samples)?, Dictionary::DEFAULT_BYTES)?.save(&mut ours)?;
    zstd(&["--train", "-o", &theirs.to_string_lossy()], &samples)?;
    let mut rows = Vec::new();
    for (ours, theirs) in [(Some(&ours[..]), Some(theirs.as_path())), (None, None)] {
        let ours = LEVELS.iter().map(|&level| time_ours(level, ours, &records));
        let theirs = ZSTD_LEVELS.iter().map(|&level| time_zstd(level, theirs, &tests, &records));
        let figures = ours.chain(theirs).collect::<io::Result<Vec<_>>>()?;
        rows.extend(figures.iter().map(|each| each.row(figures[figures.len() - 1].bytes, records.len())));
    }
    let headings = ["", "Bytes", "/ zstd -19", "Compress, records/s", "Decompress", "Ready in", "In memory"];
    let table = report::table(headings.map(str::to_owned).into(), rows.into_iter());
    Ok(format!(
        "{table}\nThe dictionaries have {} bytes on disk, and zstd's {}.\n",
        ours.len(),
        theirs.metadata()?.len()
    ))
}

impl Figures {
    fn row(&self, yardstick: usize, records: usize) -> Vec<String> {
        let [compress, decompress] = self.seconds.map(|seconds| format!("{:.0}", records as f64 / seconds));
        let (ready, memory) = self.readiness.map_or_else(Default::default, |(seconds, bytes)| {
            (format!("{:.0} ms", 1e3 * seconds), format!("{:.1} MB", bytes as f64 / 1e6))
        });
        let ratio = format!("{:.3}", self.bytes as f64 / yardstick as f64);
        vec![self.name.clone(), self.bytes.to_string(), ratio, compress, decompress, ready, memory]
    }
}

fn name(program: &str, level: u8, has_dictionary: bool) -> String {
    format!("{program} -{level}{}", if has_dictionary { " -D" } else { "" })
}

fn best_time(mut pass: impl FnMut() -> io::Result<()>) -> io::Result<f64> {
    (0..PASSES).try_fold(f64::MAX, |best, _| {
        let started = Instant::now();
        pass().map(|()| best.min(started.elapsed().as_secs_f64()))
    })
}

fn time_ours(level: u8, file: Option<&[u8]>, records: &[Vec<u8>]) -> io::Result<Figures> {
    let (started, dictionary) = (Instant::now(), file.map(Dictionary::load).transpose()?);
    let options = dictionary.iter().fold(Options::new().level(level).threads(1), Options::dictionary);
    let (mut compressor, mut decompressor) = (Compressor::new(&options)?, Decompressor::new(&options));
    let readiness =
        dictionary.map(|dictionary| (started.elapsed().as_secs_f64(), dictionary.memory_bytes(&options)));
    let (mut archives, mut decoded) = (vec![Vec::new(); records.len()], vec![Vec::new(); records.len()]);
    let compress = best_time(|| {
        archives.iter_mut().for_each(Vec::clear);
        Ok(records
            .iter()
            .zip(&mut archives)
            .try_for_each(|(record, archive)| compressor.compress(record, archive))?)
    })?;
    let decompress = best_time(|| {
        decoded.iter_mut().for_each(Vec::clear);
        Ok(archives
            .iter()
            .zip(&mut decoded)
            .try_for_each(|(archive, record)| decompressor.decompress(archive, record))?)
    })?;
    if decoded != records {
        return Err(io::Error::other("the round trip changed a file"));
    }
    let bytes = archives.iter().map(Vec::len).sum();
    Ok(Figures { name: name("qc", level, file.is_some()), bytes, seconds: [compress, decompress], readiness })
}

/// The size is that of whole archives, and the speeds are from `zstd -b`, which also takes each file alone.
fn time_zstd(
    level: u8,
    dictionary: Option<&Path>,
    files: &[PathBuf],
    records: &[Vec<u8>],
) -> io::Result<Figures> {
    let path = dictionary.map(Path::to_string_lossy);
    let run = |flag: &str| {
        zstd(&[flag].into_iter().chain(path.iter().flat_map(|path| ["-D", path])).collect::<Vec<_>>(), files)
    };
    let (bytes, report) = (run(&format!("-c{level}"))?.len(), run(&format!("-b{level}"))?);
    let report = String::from_utf8_lossy(&report);
    let words: Vec<&str> = report.split_whitespace().collect();
    let speeds = words.windows(2).filter(|pair| pair[1] == "MB/s").filter_map(|pair| pair[0].parse().ok());
    let speeds: [f64; 2] =
        speeds.collect::<Vec<_>>().try_into().map_err(|_| io::Error::other("zstd -b gave no speeds"))?;
    let megabytes = records.iter().map(Vec::len).sum::<usize>() as f64 / 1e6;
    Ok(Figures {
        name: name("zstd", level, path.is_some()),
        bytes,
        seconds: speeds.map(|speed| megabytes / speed),
        readiness: None,
    })
}

fn zstd(flags: &[&str], files: &[PathBuf]) -> io::Result<Vec<u8>> {
    let ended = Command::new("zstd").arg("-q").args(flags).args(files).output()?;
    if ended.status.success() {
        Ok(ended.stdout)
    } else {
        Err(io::Error::other(format!("zstd {flags:?} ended with {}", ended.status)))
    }
}
