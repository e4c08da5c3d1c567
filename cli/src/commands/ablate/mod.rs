//! `--ablate`: the paper's comparison of tilings. It adds a control that the paper lacks: the mode `all`,
//! which allows every phrase at every position.

mod modes;
mod slopes;

use std::path::Path;

use quasicryth::qm56::{Outcome, Study, TilingMode, TilingSet};

use crate::args::Args;
use crate::failure::{Failure, ForFile};
use crate::input::Input;
use crate::output::Output;
use crate::size::count;

pub(super) fn run(args: &Args, path: &Path) -> Result<(), Failure> {
    let mut input = Input::open(path, true)?;
    let output = Output::for_report(args, &input)?;
    let data = input.read_for_qm56(&args.options())?;
    let study = Study::new(&data, &args.options()).for_file(&input.name)?;
    let outcomes: Vec<Outcome> = TilingMode::EVERY.iter().map(|&mode| study.outcome(mode)).collect();
    let (name, len) = (&input.name, data.len() as u64);
    let mut sections = vec![section(
        &format!("{name}: {} bytes in QM56, each mode over the same codebooks", count(len)),
        &modes::comparison(&outcomes, len),
    )];
    sections.extend(paper_tables(&study, &outcomes));
    if args.search_slopes {
        sections.extend(search(&study, &outcomes));
    }
    output.deliver(sections.join("\n"), &input)
}

fn section(title: &str, table: &str) -> String {
    format!("{title}\n\n{table}")
}

fn paper_tables(study: &Study<'_>, outcomes: &[Outcome]) -> [String; 3] {
    let contributions = study.contributions(&TilingSet::paper());
    let words = count(modes::word_count(&outcomes[0]));
    [
        section(
            &format!("Table 7: deep hits in {words} words, by phrase length"),
            &modes::deep_hits(outcomes),
        ),
        section(
            "Table 8: positions at which a codebook phrase is offered, by family",
            &slopes::by_family(&contributions),
        ),
        section(
            "Table 9: codebook phrases that each slope is the first to offer, by length",
            &slopes::by_slope(&contributions),
        ),
    ]
}

fn search(study: &Study<'_>, outcomes: &[Outcome]) -> [String; 2] {
    let found = study.search_slopes();
    let [multi, all] =
        [TilingMode::Multi, TilingMode::All].map(|mode| count(modes::archive_bytes(outcomes, mode)));
    let searched = count(study.outcome_with_tiling(&found).archive_bytes);
    [
        section(
            "Search: the same, with the slopes that a greedy search finds for this input",
            &slopes::by_slope(&study.contributions(&found)),
        ),
        format!(
            "With these slopes the archive is {searched} bytes, against {multi} for multi and {all} for all\n"
        ),
    ]
}
