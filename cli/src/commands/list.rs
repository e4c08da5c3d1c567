//! `-l`: one line for each archive, and with `-v` each block's plan.

use std::io::{BufReader, Read, Seek};
use std::path::Path;
use std::sync::Once;

use quasicryth::{Listing, Step};

use super::common::before_trailing_bytes;
use crate::args::Args;
use crate::failure::{Failure, ForFile};
use crate::input::Input;
use crate::output::Output;
use crate::size::ratio;
use crate::table::{row, table};
use crate::text::escape;

pub(super) fn run(args: &Args, path: &Path) -> Result<(), Failure> {
    static HEADING: Once = Once::new();
    let mut input = Input::open_archive(path, true)?;
    let listed = if input.len().is_some() {
        before_trailing_bytes(input.file(), |archive| read(args, archive))
    } else {
        read(args, BufReader::new(&mut input)).map(|listing| (listing, Ok(())))
    };
    let (listing, ending) = listed.for_file(&input.name)?;
    let qm56 = (listing.qm56_frames > 0).then(|| "qm56".to_owned());
    let methods: Vec<String> = listing.methods.iter().map(ToString::to_string).chain(qm56).collect();
    let mut report = String::new();
    HEADING.call_once(|| {
        report = line(["Archive", "Original", "Ratio", "Frames", "Blocks", "Memory", "Methods", "Name"]);
    });
    report += &line([
        &listing.archive_bytes.to_string(),
        &listing.original_bytes.to_string(),
        &ratio(listing.archive_bytes, listing.original_bytes),
        &listing.frames.to_string(),
        &listing.blocks.to_string(),
        &format!("{}M", listing.memory_bytes.div_ceil(1 << 20)),
        &if methods.is_empty() { "-".to_owned() } else { methods.join(",") },
        &input.name,
    ]);
    if !listing.plans.is_empty() {
        report += &plans(&listing.plans);
    }
    Output::standard(&input)?.deliver(&report)?;
    ending.for_file(&input.name)
}

fn read(args: &Args, archive: impl Read + Seek) -> Result<Listing, quasicryth::Error> {
    if args.verbose { quasicryth::list_plans(archive, &args.options()) } else { quasicryth::list(archive) }
}

/// A row for each block, and below it an indented row for each of its streams.
fn plans(blocks: &[Step]) -> String {
    let total = blocks.iter().map(|block| block.coded_bytes).sum();
    let mut rows = vec![row(["", "Stream", "Method", "Original", "Coded", "Share"])];
    for (number, block) in (1_u64..).zip(blocks) {
        add_rows(&mut rows, format!("block {number}"), block, 1, total);
    }
    format!("\n{}\n", table(&rows, &[1, 2]))
}

fn add_rows(rows: &mut Vec<Vec<String>>, name: String, step: &Step, depth: usize, total: u64) {
    let (original, coded) = (step.original_bytes.to_string(), step.coded_bytes.to_string());
    let method = escape(step.method.as_bytes());
    rows.push(vec![String::new(), name, method, original, coded, ratio(step.coded_bytes, total)]);
    for stream in &step.streams {
        add_rows(rows, "  ".repeat(depth) + &escape(stream.stream.as_bytes()), stream, depth + 1, total);
    }
}

/// The widths are fixed, so that each line can be printed as soon as it is known.
fn line([archive, original, ratio, frames, blocks, memory, methods, name]: [&str; 8]) -> String {
    format!(
        "{archive:>12} {original:>13} {ratio:>7} {frames:>6} {blocks:>6} {memory:>6}  {methods:<10} {name}\n"
    )
}
