//! `--explain`: where the bytes go, what the codebooks found, and a picture of the parse.

use std::path::Path;

use quasicryth::qm56::{Outcome, Study};

use crate::args::Args;
use crate::failure::{Failure, ForFile};
use crate::input::Input;
use crate::names::STANDARD_STREAM;
use crate::output::Output;
use crate::picture::{Picture, svg, terminal};
use crate::size::{count, ratio};
use crate::table::{row, table};
use crate::text;

const PHRASE_COLUMNS: usize = 44;

pub(super) fn run(args: &Args, path: &Path) -> Result<(), Failure> {
    let mut input = Input::open(path, true)?;
    let output = Output::for_report(args, &input)?;
    let data = input.read_for_qm56(&args.options())?;
    let mode = args.tiling.unwrap_or_default();
    let outcome = Study::new(&data, &args.options()).for_file(&input.name)?.outcome(mode);
    let (original, archive) = (data.len() as u64, outcome.archive_bytes);
    let title = format!(
        "{}: {} bytes, {} in QM56 with --tiling {mode} ({})",
        input.name,
        count(original),
        count(archive),
        ratio(archive, original)
    );
    let figures = format!("{title}\n\n{}\n{}", sections(&outcome), codebooks(&outcome));
    let picture = Picture::new(&data, &outcome.opening, mode);
    match &args.output {
        None => {
            let colour =
                output.is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
            output.deliver(format!("{figures}\n{}", terminal::draw(&picture, colour)), &input)
        }
        Some(path) if path.as_os_str() == STANDARD_STREAM => {
            output.deliver(svg::draw(&picture, &title), &input)
        }
        Some(_) => {
            output.deliver(svg::draw(&picture, &title), &input)?;
            Output::standard(&input)?.deliver(&figures, &input)
        }
    }
}

fn sections(outcome: &Outcome) -> String {
    let events = outcome.escapes + outcome.levels.iter().map(|level| level.hits).sum::<u64>();
    let mut sections = vec![
        (
            "events",
            outcome.event_bytes,
            format!("{} events, {} of them in copies", count(events), count(outcome.copied_events)),
        ),
        ("case", outcome.case_bytes, String::new()),
        ("codebooks", outcome.codebook_bytes, String::new()),
        ("escapes", outcome.escape_bytes, format!("{} words in no codebook", count(outcome.escapes))),
    ];
    sections.push((
        "header, digest",
        outcome.archive_bytes - sections.iter().map(|section| section.1).sum::<u64>(),
        String::new(),
    ));
    let lines = sections.into_iter().map(|(name, bytes, note)| {
        vec![name.to_owned(), count(bytes), ratio(bytes, outcome.archive_bytes), note]
    });
    table(&[row(["Section", "Bytes", "Share"])].into_iter().chain(lines).collect::<Vec<_>>(), &[0, 3])
}

fn codebooks(outcome: &Outcome) -> String {
    let mut rows = vec![row(["Words", "Entries", "Used", "Hits", "Most used"])];
    for level in outcome.levels.iter().filter(|level| level.entries > 0) {
        let mut cells =
            row([level.words as u64, level.entries as u64, level.entries_used as u64, level.hits].map(count));
        let show = |(phrase, hits): &(Vec<u8>, u64)| {
            format!("\"{}\" × {}", text::shorten(&text::escape(phrase), PHRASE_COLUMNS), count(*hits))
        };
        cells.extend(level.favourite.as_ref().map(show));
        rows.push(cells);
    }
    table(&rows, &[4])
}
