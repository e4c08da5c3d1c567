//! The results as Markdown tables.

use std::path::{Path, PathBuf};

use crate::race::Standing;

/// Sizes are quoted against the first of these that raced.
const YARDSTICKS: [&str; 3] = ["xz-9", "ppmd", "zstd-19"];

pub(crate) fn yardstick(standings: &[Standing]) -> Option<&Standing> {
    let named = |name: &&str| standings.iter().find(|standing| standing.contender.name == *name);
    YARDSTICKS.iter().find_map(named).or(standings.last())
}

pub(crate) fn tables(standings: &[Standing], files: &[PathBuf]) -> String {
    let Some(yardstick) = yardstick(standings) else { return String::new() };
    let versus = format!("Size / {}", yardstick.contender.name);
    let headings = [
        "",
        "Size / original",
        &versus,
        "Compress MB/s",
        "Decompress MB/s",
        "Compress peak MB",
        "Decompress peak MB",
    ];
    let summary = standings.iter().map(|standing| {
        let peak = |direction: usize| {
            standing.laps.iter().map(|lap| lap.costs[direction].peak_bytes).max().unwrap_or(0)
        };
        let mut row = vec![standing.contender.name.clone()];
        row.extend([standing.size(), standing.size() / yardstick.size()].map(|size| format!("{size:.4}")));
        row.extend([0, 1].map(|direction| format!("{:.2}", standing.speed(direction))));
        row.extend([0, 1].map(|direction| format!("{:.0}", peak(direction) as f64 / 1e6)));
        row
    });
    let names = files.iter().map(|file| name(file));
    let sizes = standings.iter().map(|standing| {
        let bytes = standing.laps.iter().map(|lap| lap.archive_bytes.to_string());
        [standing.contender.name.clone()].into_iter().chain(bytes).collect()
    });
    table(headings.map(str::to_owned).to_vec(), summary)
        + "\n"
        + &table(["Bytes".to_owned()].into_iter().chain(names).collect(), sizes)
}

pub(crate) fn name(file: &Path) -> String {
    file.file_name().unwrap_or_default().to_string_lossy().escape_debug().to_string()
}

pub(crate) fn table(headings: Vec<String>, body: impl Iterator<Item = Vec<String>>) -> String {
    let mut rows: Vec<Vec<String>> = [headings].into_iter().chain(body).collect();
    let widths: Vec<usize> = (0..rows[0].len())
        .map(|column| rows.iter().map(|row| row[column].len()).fold(2, usize::max))
        .collect();
    rows.insert(1, widths.iter().map(|width| "-".repeat(width - 1) + ":").collect());
    let line = |row: &Vec<String>| {
        row.iter().zip(&widths).map(|(cell, width)| format!("| {cell:>width$} ")).collect::<String>() + "|\n"
    };
    rows.iter().map(line).collect()
}
