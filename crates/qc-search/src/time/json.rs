//! Finding the time of a line of JSON by its key. The line is not parsed, so a key at any depth counts.

use memchr::{memchr, memchr_iter, memrchr};

use super::spellings;
use super::stamp::{NANOS_PER_SECOND, Scale, Stamp, fraction, leading_digits};

/// The keys that loggers use for a line's own time. Keys are compared without case and without the marks `@`,
/// `$` and `_`.
const USUAL_KEYS: [&[u8]; 9] = [
    b"t",
    b"ts",
    b"time",
    b"timestamp",
    b"date",
    b"datetime",
    b"timemillis",
    b"eventtime",
    b"realtimetimestamp",
];

const MAX_KEY_BYTES: usize = 32;

/// The first time that has one of the usual keys.
pub(super) fn under_usual_key(line: &[u8]) -> Option<Stamp> {
    let is_usual = |key: &[u8]| {
        let letters = key.iter().filter(|byte| !b"@$_".contains(byte)).map(u8::to_ascii_lowercase);
        USUAL_KEYS.iter().any(|usual| letters.clone().eq(usual.iter().copied()))
    };
    members(line).filter(|(key, _)| is_usual(key)).find_map(|(_, value)| {
        let string = value.strip_prefix(b"\"").and_then(|string| Some(&string[..memchr(b'"', string)?]));
        string.and_then(spellings::find).map(|(stamp, _)| stamp).or_else(|| epoch_value(value))
    })
}

/// The first epoch whose key suggests a time, as `created_at` and `startTime` do.
pub(super) fn under_likely_key(line: &[u8]) -> Option<Stamp> {
    let is_likely = |key: &[u8]| {
        let has = |word: &[u8]| key.windows(word.len()).any(|part| part.eq_ignore_ascii_case(word));
        has(b"time")
            || has(b"epoch")
            || has(b"created")
            || key.ends_with(b"_at")
            || key.ends_with(b"_ts")
            || key.starts_with(b"ts_")
    };
    members(line).filter(|(key, _)| is_likely(key)).find_map(|(_, value)| epoch_value(value))
}

/// Each key, with the rest of the line from its value on.
fn members(line: &[u8]) -> impl Iterator<Item = (&[u8], &[u8])> {
    memchr_iter(b':', line).filter_map(|colon| {
        let before = line[..colon].strip_suffix(b"\"")?;
        let near = &before[before.len().saturating_sub(MAX_KEY_BYTES + 1)..];
        Some((&near[memrchr(b'"', near)? + 1..], line[colon + 1..].trim_ascii_start()))
    })
}

fn epoch_value(value: &[u8]) -> Option<Stamp> {
    epoch(value.strip_prefix(b"\"").unwrap_or(value)).map(|(stamp, _)| stamp)
}

/// Reads the Unix time that `text` begins with, and returns it with its length. Its number of digits tells
/// whether it counts seconds, milliseconds, microseconds or nanoseconds. That works for times from the year
/// 2001 on.
pub(super) fn epoch(text: &[u8]) -> Option<(Stamp, usize)> {
    let digits = leading_digits(text);
    let unit: i64 = match digits.len() {
        10 => NANOS_PER_SECOND,
        13 => 1_000_000,
        16 => 1000,
        19 => 1,
        _ => return None,
    };
    let places = text[digits.len()..].strip_prefix(b".").map(leading_digits);
    let whole = str::from_utf8(digits).ok()?.parse::<i64>().ok()?.checked_mul(unit)?;
    let nanos = whole.checked_add(places.map_or(0, fraction) * unit / NANOS_PER_SECOND)?;
    Some((
        Stamp { scale: Scale::Universal, nanos },
        digits.len() + places.map_or(0, |places| 1 + places.len()),
    ))
}
