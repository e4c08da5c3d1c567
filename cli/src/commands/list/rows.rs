//! The rows of `-l`.

use quasicryth::Listing;

use super::plans::plans;
use crate::size::ratio;

pub(super) fn heading() -> String {
    line(["Archive", "Original", "Ratio", "Frames", "Blocks", "Memory", "Methods", "Name"])
}

pub(super) fn archive(name: &str, listing: &Listing) -> String {
    let methods = methods(listing);
    let row = line([
        &listing.archive_bytes.to_string(),
        &listing.original_bytes.to_string(),
        &ratio(listing.archive_bytes, listing.original_bytes),
        &listing.frames.to_string(),
        &listing.blocks.to_string(),
        &format!("{}M", listing.memory_bytes.div_ceil(1 << 20)),
        &if methods.is_empty() { "-".to_owned() } else { methods.join(",") },
        name,
    ]);
    if listing.plans.is_empty() { row } else { row + &plans(&listing.plans) }
}

pub(super) fn dictionary(name: &str, len: u64, id: &str) -> String {
    line([&len.to_string(), "-", "-", "-", "-", "-", &format!("dict:{id}"), name])
}

fn methods(listing: &Listing) -> Vec<String> {
    let qm56 = (listing.qm56_frames > 0).then(|| "qm56".to_owned());
    let codecs = listing.methods.iter().map(ToString::to_string);
    // `segments` is left out, since it only distributes bytes among codecs that are listed anyway.
    let transforms = listing.transforms.iter().filter(|name| *name != "segments").cloned();
    let dictionaries = listing.dictionaries.iter().map(|id| format!("dict:{id}"));
    let index = (listing.index_bytes > 0)
        .then(|| format!("index:{}", ratio(listing.index_bytes, listing.archive_bytes)));
    transforms.chain(codecs).chain(qm56).chain(dictionaries).chain(index).chain(parity(listing)).collect()
}

/// The percentage of parity, followed by the share of the archive that it protects if that is not all of it.
fn parity(listing: &Listing) -> Option<String> {
    let share = ratio(listing.protected_bytes, listing.archive_bytes);
    match listing.parity_percent {
        0 => (listing.parity_bytes > 0).then(|| "parity:damaged".to_owned()),
        percent if listing.protected_bytes >= listing.archive_bytes => Some(format!("parity:{percent}%")),
        percent => Some(format!("parity:{percent}%(on:{share})")),
    }
}

/// The widths are fixed, so that each line can be printed as soon as it is known.
fn line([archive, original, ratio, frames, blocks, memory, methods, name]: [&str; 8]) -> String {
    format!(
        "{archive:>12} {original:>13} {ratio:>7} {frames:>6} {blocks:>6} {memory:>6}  {methods:<14} {name}\n"
    )
}
