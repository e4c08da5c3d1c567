//! The tables that compare the modes. Each takes the outcomes of [`TilingMode::EVERY`], in its order.

use quasicryth::qm56::{Outcome, TilingMode};

use crate::size::{count, ratio};
use crate::table::{row, table};

/// The paper calls a hit deep if its phrase has at least this many words. The periodic tiling LLSLS offers
/// such a phrase only where the end of the text cuts the tiling short.
const DEEP_WORDS: usize = 13;

/// The table of sizes and hits. Scripts read it, so its labels and layout must not change.
pub(super) fn comparison(outcomes: &[Outcome], original: u64) -> String {
    let line = |label: &str, cell: &dyn Fn(&Outcome) -> String| {
        row([label.to_owned()].into_iter().chain(outcomes.iter().map(cell)))
    };
    let heading = |label: &str| row([label.to_owned()].into_iter().chain(row(TilingMode::EVERY)));
    let control = archive_bytes(outcomes, TilingMode::All);
    let excess =
        |bytes: u64| format!("{}{}", if bytes < control { "-" } else { "+" }, count(bytes.abs_diff(control)));
    let mut rows = vec![
        heading("Bytes"),
        line("events", &|outcome| count(outcome.event_bytes)),
        line("case", &|outcome| count(outcome.case_bytes)),
        line("codebooks", &|outcome| count(outcome.codebook_bytes)),
        line("escapes", &|outcome| count(outcome.escape_bytes)),
        line("archive", &|outcome| count(outcome.archive_bytes)),
        line("of original", &|outcome| ratio(outcome.archive_bytes, original)),
        line("against all", &|outcome| excess(outcome.archive_bytes)),
        Vec::new(),
        heading("Hits"),
        line("escaped", &|outcome| count(outcome.escapes)),
    ];
    for (level, used) in outcomes[0].levels.iter().enumerate() {
        let label = format!("{} word{}", used.words, if used.words == 1 { "" } else { "s" });
        rows.push(line(&label, &|outcome| count(outcome.levels[level].hits)));
    }
    table(&rows, &[0])
}

/// The paper's Table 7.
pub(super) fn deep_hits(outcomes: &[Outcome]) -> String {
    let deep = |outcome: &Outcome| -> Vec<(usize, u64)> {
        let levels = outcome.levels.iter().filter(|level| level.words >= DEEP_WORDS);
        levels.map(|level| (level.words, level.hits)).collect()
    };
    let lengths = deep(&outcomes[0]).into_iter().map(|(words, _)| words.to_string());
    let mut rows = vec![row(["Mode".to_owned()].into_iter().chain(lengths).chain(["Total".to_owned()]))];
    for (mode, outcome) in TilingMode::EVERY.iter().zip(outcomes) {
        let hits: Vec<u64> = deep(outcome).into_iter().map(|(_, hits)| hits).collect();
        let cells = hits.iter().copied().chain([hits.iter().sum()]).map(count);
        rows.push(row([mode.to_string()].into_iter().chain(cells)));
    }
    table(&rows, &[0])
}

pub(super) fn archive_bytes(outcomes: &[Outcome], wanted: TilingMode) -> u64 {
    let mut modes = TilingMode::EVERY.iter().zip(outcomes);
    modes.find(|(mode, _)| **mode == wanted).map_or(0, |(_, outcome)| outcome.archive_bytes)
}

pub(super) fn word_count(outcome: &Outcome) -> u64 {
    outcome.escapes + outcome.levels.iter().map(|level| level.words as u64 * level.hits).sum::<u64>()
}
