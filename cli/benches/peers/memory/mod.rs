//! The library in memory and on one thread, against libzstd and an earlier release, on whole files and on short calls.

// Its `serve` runs only in the workers.
#[allow(dead_code)]
mod laps;
mod worker;

use std::path::PathBuf;
use std::{fs, io};

use laps::Lap;
use worker::Worker;

use crate::report;

/// The commit of release 0.2.0.
pub(crate) const RELEASE: &str = "297e1e3";

const ZSTD_LEVEL: i32 = 3;

/// The curve's lengths run between these, each a tenth longer than the last. One in this many gets a row.
const CURVE: std::ops::RangeInclusive<usize> = 100..=1_000_000;
const STEPS_PER_ROW: usize = 8;

pub(crate) struct Race<'args> {
    pub(crate) files: &'args [PathBuf],
    pub(crate) levels: &'args [u8],
    pub(crate) commit: &'args str,
    pub(crate) has_dictionary: bool,
    pub(crate) runs: u32,
}

/// The least of each figure.
fn best(runs: u32, mut lap: impl FnMut() -> io::Result<Lap>) -> io::Result<Lap> {
    (0..runs)
        .try_fold([f64::MAX; _], |best: Lap, _| lap().map(|lap| [0, 1, 2].map(|at| best[at].min(lap[at]))))
}

fn zstd_lap(calls: &[&[u8]]) -> io::Result<Lap> {
    let (mut compressor, mut decompressor) =
        (zstd::bulk::Compressor::new(ZSTD_LEVEL)?, zstd::bulk::Decompressor::new()?);
    let compress = |data: &[u8], archive: &mut Vec<u8>| {
        archive.reserve(zstd::zstd_safe::compress_bound(data.len()));
        compressor.compress_to_buffer(data, archive).map(drop)
    };
    laps::time(calls, compress, |archive, data| {
        data.reserve(calls[0].len());
        decompressor.decompress_to_buffer(archive, data).map(drop)
    })
}

/// Our size over theirs, and our speeds over theirs, as geometric means over the files.
fn ratios(ours: &[Lap], theirs: &[Lap]) -> String {
    let mean = |at: usize| {
        let logs = ours.iter().zip(theirs).map(|(ours, theirs)| (ours[at] / theirs[at]).ln());
        (logs.sum::<f64>() / ours.len() as f64).exp()
    };
    format!("{:.3}, {:.3}x, {:.3}x", mean(0), mean(1).recip(), mean(2).recip())
}

impl Race<'_> {
    /// A row for each level and each of the `lengths` of a call, where 0 stands for whole files.
    pub(crate) fn table(&self, lengths: &[usize]) -> io::Result<String> {
        let (mut workers, mut rows) = ([Worker::build(None)?, Worker::build(Some(self.commit))?], Vec::new());
        for (&level, &len) in self.levels.iter().flat_map(|level| lengths.iter().map(move |len| (level, len)))
        {
            let [mut today, mut earlier, mut zstd] = [const { Vec::new() }; _];
            for file in self.files {
                // An earlier release may have no level 0.
                let entrants = [(&mut today, level), (&mut earlier, level.max(1))];
                for (worker, (laps, level)) in workers.iter_mut().zip(entrants) {
                    laps.push(best(self.runs, || worker.lap(level, len, self.has_dictionary, file))?);
                }
                let data = fs::read(file)?;
                zstd.push(best(self.runs, || zstd_lap(&laps::calls(&data, len)))?);
            }
            let call = if len == 0 { "Whole".to_owned() } else { len.to_string() };
            rows.push(vec![level.to_string(), call, ratios(&today, &zstd), ratios(&today, &earlier)]);
        }
        let headings = [
            "Level",
            "Bytes in a call",
            &format!("Against zstd -{ZSTD_LEVEL}"),
            &format!("Against {}", self.commit),
        ];
        Ok(report::table(headings.map(str::to_owned).into(), rows.into_iter()))
    }

    /// For each file and level, the time of a call by its length, and the steepest step since the row before.
    pub(crate) fn curves(&self) -> io::Result<String> {
        let (mut worker, mut text) = (Worker::build(None)?, String::new());
        for (file, &level) in
            self.files.iter().flat_map(|file| self.levels.iter().map(move |level| (file, level)))
        {
            let (data, mut points) = (fs::read(file)?, Vec::new());
            let lengths = std::iter::successors(Some(*CURVE.start()), |len| Some(len + len / 10));
            for len in lengths.take_while(|&len| len <= data.len().min(*CURVE.end())) {
                let lap = best(self.runs, || worker.lap(level, len, self.has_dictionary, file))?;
                points.push((len, lap.map(|figure| figure / laps::calls(&data, len).len() as f64)));
            }
            text += &format!("{} at level {level}\n\n{}\n", report::name(file), curve(&points));
        }
        Ok(text)
    }
}

fn curve(points: &[(usize, Lap)]) -> String {
    let steps: Vec<&[(usize, Lap)]> = points.windows(2).collect();
    let row = |steps: &[&[(usize, Lap)]]| {
        let (len, lap) = steps[steps.len() - 1][1];
        let steepest = |at: usize| steps.iter().map(|step| step[1].1[at] / step[0].1[at]).fold(0.0, f64::max);
        let times = [1, 2].map(|at| [format!("{:.1}", 1e6 * lap[at]), format!("{:.1}x", steepest(at))]);
        [len.to_string(), format!("{:.3}", lap[0] / len as f64)].into_iter().chain(times.concat()).collect()
    };
    let headings = ["Bytes", "Size", "Compress, us", "Steepest step", "Decompress, us", "Steepest step"];
    report::table(headings.map(str::to_owned).into(), steps.chunks(STEPS_PER_ROW).map(row))
}
