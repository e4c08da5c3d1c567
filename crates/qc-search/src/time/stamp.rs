//! A time as a number.

use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::Offset;

pub(super) const NANOS_PER_SECOND: i64 = 1_000_000_000;

/// A time with no year is counted as if it were in this leap year, which has every possible day.
pub(super) const LEAP_YEAR: i16 = 2000;

/// How much a spelling says of its time. Times can be compared only within one scale.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scale {
    /// The time has a zone, or is an epoch.
    Universal,
    /// The time has no zone, and is counted as if it were in UTC.
    Local,
    /// The time has neither a zone nor a year.
    Yearless,
}

impl Scale {
    pub(crate) const EVERY: [Self; 3] = [Self::Universal, Self::Local, Self::Yearless];
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Stamp {
    pub(crate) scale: Scale,
    /// Nanoseconds since the start of 1970.
    pub(crate) nanos: i64,
}

/// The nanoseconds from 1970 to `instant`. The result saturates, but only beyond the years that a line can
/// have.
pub(super) fn nanos_of(instant: Timestamp) -> i64 {
    instant.as_nanosecond().clamp(i64::MIN.into(), i64::MAX.into()) as i64
}

/// Like [`nanos_of`], for a time that is taken to be in UTC.
pub(super) fn nanos_of_civil(time: DateTime) -> i64 {
    let limit = if time.year() < 0 { i64::MIN } else { i64::MAX };
    Offset::UTC.to_timestamp(time).map_or(limit, nanos_of)
}

pub(super) fn instant_of(nanos: i64) -> Timestamp {
    Timestamp::from_nanosecond(nanos.into())
        .expect("64 bits of nanoseconds are within the range of a timestamp")
}

/// The nanoseconds that these `digits` after a decimal point stand for.
pub(super) fn fraction(digits: &[u8]) -> i64 {
    const PLACES: usize = 9;
    (0..PLACES)
        .fold(0, |nanos, place| 10 * nanos + digits.get(place).map_or(0, |digit| i64::from(digit - b'0')))
}

pub(super) fn leading_digits(text: &[u8]) -> &[u8] {
    &text[..text.iter().take_while(|byte| byte.is_ascii_digit()).count()]
}
