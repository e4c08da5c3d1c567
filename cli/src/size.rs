//! Formatting sizes, ratios and counts.

const UNITS: [&str; 5] = ["B", "KiB", "MiB", "GiB", "TiB"];

pub(crate) fn show(bytes: u64) -> String {
    match (bytes.max(1).ilog2() as usize / 10).min(UNITS.len() - 1) {
        0 => format!("{bytes} B"),
        unit => format!("{:.1} {}", bytes as f64 / (1_u64 << (10 * unit)) as f64, UNITS[unit]),
    }
}

/// The archive's size as a percentage of the original's.
pub(crate) fn ratio(archive: u64, original: u64) -> String {
    if original == 0 { "-".to_owned() } else { format!("{:.1}%", 100.0 * archive as f64 / original as f64) }
}

/// A count with commas between its thousands.
pub(crate) fn count(number: u64) -> String {
    match number / 1000 {
        0 => number.to_string(),
        thousands => format!("{},{:03}", count(thousands), number % 1000),
    }
}
