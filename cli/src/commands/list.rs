//! `-l`: one line for each archive, and with `-v` each block's plan and the columns of records.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::io::{BufReader, Seek};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use quasicryth::{Column, Dictionary, Error, Listing, Step};

use crate::args::Args;
use crate::failure::{Failure, ForFile};
use crate::input::Input;
use crate::output::Output;
use crate::size::ratio;
use crate::table::{row, table};
use crate::text::escape;

pub(super) fn run(args: &Args, path: &Path) -> Result<(), Failure> {
    let mut input = Input::open_archive(path, true)?;
    let options = args.verbose.then(|| args.options());
    let (listing, ending) = match quasicryth::list_partly(BufReader::new(&mut input), options.as_ref()) {
        (listing, ending @ (Ok(()) | Err(Error::TrailingBytes { .. }))) => (listing, ending),
        (_, Err(error @ Error::NotAnArchive { .. })) => {
            return list_dictionary(&mut input).unwrap_or(Err(Failure::of(&input.name, error)));
        }
        (_, Err(error)) => return Err(Failure::of(&input.name, error)),
    };
    let qm56 = (listing.qm56_frames > 0).then(|| "qm56".to_owned());
    let codecs = listing.methods.iter().map(ToString::to_string);
    // `segments` only sorts bytes among the codecs, which are named already.
    let transforms = listing.transforms.iter().filter(|name| *name != "segments").cloned();
    let dictionaries = listing.dictionaries.iter().map(|id| format!("dict:{id}"));
    let index = (listing.index_bytes > 0)
        .then(|| format!("index:{}", ratio(listing.index_bytes, listing.archive_bytes)));
    let methods: Vec<String> = transforms
        .chain(codecs)
        .chain(qm56)
        .chain(dictionaries)
        .chain(index)
        .chain(parity(&listing))
        .collect();
    let mut report = heading();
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
    Output::standard(&input)?.deliver(&report, &input)?;
    ending.for_file(&input.name)
}

/// The percentage, and the share of the archive that it protects unless that is all.
fn parity(listing: &Listing) -> Option<String> {
    let share = ratio(listing.protected_bytes, listing.archive_bytes);
    match listing.parity_percent {
        0 => (listing.parity_bytes > 0).then(|| "parity:damaged".to_owned()),
        percent if listing.protected_bytes >= listing.archive_bytes => Some(format!("parity:{percent}%")),
        percent => Some(format!("parity:{percent}%(on:{share})")),
    }
}

/// A dictionary is listed too, if `input` is one, so that the right one can be found for an archive.
fn list_dictionary(input: &mut Input) -> Option<Result<(), Failure>> {
    let len = input.len()?.to_string();
    input.rewind().ok()?;
    let name = format!("dict:{}", Dictionary::load(&mut *input).ok()?.id());
    let report = heading() + &line([&len, "-", "-", "-", "-", "-", &name, &input.name]);
    Some(Output::standard(input).and_then(|output| output.deliver(report, input)))
}

/// It is empty after the first time.
fn heading() -> String {
    static IS_SHOWN: AtomicBool = AtomicBool::new(false);
    if IS_SHOWN.swap(true, Ordering::Relaxed) {
        return String::new();
    }
    line(["Archive", "Original", "Ratio", "Frames", "Blocks", "Memory", "Methods", "Name"])
}

/// A row for each block, and below it an indented row for each of its streams.
fn plans(blocks: &[Step]) -> String {
    let total = blocks.iter().map(|block| block.coded_bytes).sum();
    let mut rows = vec![row(["", "Stream", "Method", "Original", "Coded", "Share"])];
    for (number, block) in (1_u64..).zip(blocks) {
        add_rows(&mut rows, format!("block {number}"), block, 1, total);
    }
    format!("\n{}\n{}", table(&rows, &[1, 2]), columns(blocks, total))
}

/// The columns of all the blocks, the dearest first. Those of one name and kind are added up.
fn columns(blocks: &[Step], total: u64) -> String {
    const MAX_ROWS: usize = 64;
    let mut sums: BTreeMap<(&[u8], &str), [u64; 2]> = BTreeMap::new();
    for column in blocks.iter().flat_map(all_columns) {
        let [original, coded] = sums.entry((&column.name, &column.kind)).or_default();
        (*original, *coded) = (*original + column.original_bytes, *coded + column.coded_bytes);
    }
    let mut sums: Vec<_> = sums.into_iter().map(|((name, kind), sum)| (escape(name), kind, sum)).collect();
    sums.sort_by_key(|&(_, _, [_, coded])| Reverse(coded));
    if sums.is_empty() {
        return String::new();
    } else if sums.len() > MAX_ROWS {
        let others = sums.split_off(MAX_ROWS - 1);
        let sum = [0, 1].map(|which| others.iter().map(|(_, _, sum)| sum[which]).sum());
        sums.push((format!("({} others)", others.len()), "", sum));
    }
    let mut rows = vec![row(["", "Column", "Kind", "Original", "Coded", "Share"])];
    for (name, kind, [original, coded]) in sums {
        let kind = escape(kind.as_bytes());
        rows.push(vec![
            String::new(),
            name,
            kind,
            original.to_string(),
            coded.to_string(),
            ratio(coded, total),
        ]);
    }
    table(&rows, &[1, 2]) + "\n"
}

fn all_columns(step: &Step) -> Vec<&Column> {
    step.columns.iter().chain(step.streams.iter().flat_map(all_columns)).collect()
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
        "{archive:>12} {original:>13} {ratio:>7} {frames:>6} {blocks:>6} {memory:>6}  {methods:<14} {name}\n"
    )
}
