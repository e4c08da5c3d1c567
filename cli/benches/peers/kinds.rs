//! Inputs that a compressor of words might lose on, and the rule that each must meet.

#[allow(dead_code)]
#[path = "../../../crates/quasicryth/tests/api/samples.rs"]
mod samples;

use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::race::Standing;
use crate::report;

/// The contenders that the rule names.
pub(crate) const CONTENDERS: [&str; 4] = ["qc-1", "qc-6", "zstd-9", "xz-9"];

/// The first of each pair may be at most this many times the second.
const RULE: [(&str, &str, f64); 3] =
    [("qc-1", "zstd-9", 1.05), ("qc-6", "xz-9", 1.05), ("qc-6", "qc-1", 1.0)];

const KIND_BYTES: usize = 2_000_000;

pub(crate) fn write(folder: &Path) -> io::Result<()> {
    samples::KINDS.iter().try_for_each(|(name, make)| fs::write(folder.join(name), make(KIND_BYTES)))
}

/// A row for each file, with a star beside each ratio that breaks the rule.
pub(crate) fn table(standings: &[Standing], files: &[PathBuf]) -> String {
    let row = |(number, file): (usize, &PathBuf)| {
        let size = |name: &str| {
            let standing = standings.iter().find(|standing| standing.contender.name == name)?;
            Some(standing.laps[number].archive_bytes as f64)
        };
        let ratio = |(ours, theirs, most): (&str, &str, f64)| {
            let ratio = size(ours)? / size(theirs)?;
            Some(format!("{ratio:.3}{}", if ratio > most { "*" } else { "" }))
        };
        [report::name(file)].into_iter().chain(RULE.map(|pair| ratio(pair).unwrap_or_default())).collect()
    };
    let headings = RULE.map(|(ours, theirs, _)| format!("{ours} / {theirs}"));
    report::table([String::new()].into_iter().chain(headings).collect(), files.iter().enumerate().map(row))
}
