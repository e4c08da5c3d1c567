//! Timing whole processes, and checking what they make.

use std::fs::{self, File};
use std::io::{self, BufReader, Read};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use wait4::Wait4;

use crate::contenders::{ARCHIVE, Contender, ORIGINAL, RESTORED, Step};

#[derive(Clone, Copy)]
pub(crate) struct Cost {
    pub(crate) seconds: f64,
    pub(crate) peak_bytes: u64,
}

/// One contender on one file. Costs are for compressing, then decompressing.
#[derive(Clone, Copy)]
pub(crate) struct Lap {
    pub(crate) original_bytes: u64,
    pub(crate) archive_bytes: u64,
    pub(crate) costs: [Cost; 2],
}

pub(crate) struct Standing {
    pub(crate) contender: Contender,
    pub(crate) laps: Vec<Lap>,
}

impl Standing {
    pub(crate) fn new(contender: Contender) -> Self {
        Self { contender, laps: Vec::new() }
    }

    /// Total bytes over total time, in MB/s.
    pub(crate) fn speed(&self, direction: usize) -> f64 {
        let bytes: u64 = self.laps.iter().map(|lap| lap.original_bytes).sum();
        bytes as f64 / 1e6 / self.laps.iter().map(|lap| lap.costs[direction].seconds).sum::<f64>()
    }

    /// The geometric mean of archive over original.
    pub(crate) fn size(&self) -> f64 {
        let logs = self.laps.iter().map(|lap| (lap.archive_bytes as f64 / lap.original_bytes as f64).ln());
        (logs.sum::<f64>() / self.laps.len() as f64).exp()
    }
}

/// Adds a lap on `file` to every standing.
pub(crate) fn heat(standings: &mut [Standing], file: &Path, runs: u32) -> io::Result<()> {
    let folder = tempfile::tempdir()?;
    fs::copy(file, folder.path().join(ORIGINAL))?;
    for run in 0..runs {
        for Standing { contender, laps } in standings.iter_mut() {
            let lap = lap(contender, folder.path())
                .map_err(|error| io::Error::other(format!("{}: {error}", contender.name)))?;
            match laps.last_mut() {
                Some(best) if run > 0 => {
                    best.costs
                        .iter_mut()
                        .zip(lap.costs)
                        .for_each(|(best, cost)| best.seconds = best.seconds.min(cost.seconds));
                }
                _ => laps.push(lap),
            }
        }
    }
    Ok(())
}

fn lap(contender: &Contender, folder: &Path) -> io::Result<Lap> {
    let [original, archive, restored] = [ORIGINAL, ARCHIVE, RESTORED].map(|name| folder.join(name));
    let costs = [
        time(&contender.program, &contender.compress, folder)?,
        time(&contender.program, &contender.decompress, folder)?,
    ];
    if !contender.is_for_tables && !same_contents(&original, &restored)? {
        return Err(io::Error::other("the round trip changed the file"));
    }
    let lap =
        Lap { original_bytes: original.metadata()?.len(), archive_bytes: archive.metadata()?.len(), costs };
    fs::remove_file(archive)?;
    fs::remove_file(restored)?;
    Ok(lap)
}

fn time(program: &Path, step: &Step, folder: &Path) -> io::Result<Cost> {
    let stdout = step
        .stdout
        .map(|name| File::create(folder.join(name)))
        .transpose()?
        .map_or(Stdio::null(), Stdio::from);
    let mut command = Command::new(program);
    command.args(&step.args).current_dir(folder).stdin(Stdio::null()).stdout(stdout).stderr(Stdio::null());
    let started = Instant::now();
    let ended = command.spawn()?.wait4()?;
    let cost = Cost { seconds: started.elapsed().as_secs_f64(), peak_bytes: ended.rusage.maxrss };
    if ended.status.success() {
        Ok(cost)
    } else {
        Err(io::Error::other(format!("`{}` ended with {}", step.args.join(" "), ended.status)))
    }
}

/// Streams, because a child's peak memory starts from that of this process.
fn same_contents(left: &Path, right: &Path) -> io::Result<bool> {
    let bytes = |path: &Path| File::open(path).map(|file| BufReader::new(file).bytes().map(Result::ok));
    Ok(bytes(left)?.zip(bytes(right)?).all(|(left, right)| left.is_some() && left == right)
        && left.metadata()?.len() == right.metadata()?.len())
}
