//! The times of lines, the times that users give, and the window between two given times.

mod given;
mod json;
mod spellings;
mod stamp;
mod window;
mod zone;

pub use given::Time;
pub(crate) use stamp::{Scale, Stamp};
pub(crate) use window::Window;

/// The time of a line. Indexes record what this finds, so it is part of the format.
pub(crate) fn of_line(line: &[u8]) -> Option<Stamp> {
    let written = || spellings::find(line).map(|(stamp, _)| stamp);
    if !line.starts_with(b"{") {
        return written();
    }
    json::under_usual_key(line).or_else(written).or_else(|| json::under_likely_key(line))
}
