//! `-l`: one line for each archive.

use std::io::BufReader;
use std::path::Path;
use std::sync::Once;

use super::before_trailing_bytes;
use crate::failure::{Blame, Failure};
use crate::input::Input;
use crate::output::Output;
use crate::size::ratio;

pub(super) fn run(path: &Path) -> Result<(), Failure> {
    static HEADING: Once = Once::new();
    let mut input = Input::open_archive(path, true)?;
    let listed = if input.len().is_some() {
        before_trailing_bytes(input.file(), quasicryth::list)
    } else {
        quasicryth::list(BufReader::new(&mut input)).map(|listing| (listing, Ok(())))
    };
    let (listing, ending) = listed.blame(&input.name)?;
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
    Output::standard(&input)?.deliver(&report)?;
    ending.blame(&input.name)
}

/// The widths are fixed, so that each line can be printed as soon as it is known.
fn line([archive, original, ratio, frames, blocks, memory, methods, name]: [&str; 8]) -> String {
    format!(
        "{archive:>12} {original:>13} {ratio:>7} {frames:>6} {blocks:>6} {memory:>6}  {methods:<10} {name}\n"
    )
}
