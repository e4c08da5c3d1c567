//! A time as a number.

use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::Offset;

pub(super) const NANOS_PER_SECOND: i64 = 1_000_000_000;

/// A time with no year is counted as if in this one, which has every day.
pub(super) const LEAP_YEAR: i16 = 2000;

/// How much a spelling says of its time. Times can be compared only within one scale.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scale {
    /// It has a zone, or is an epoch.
    Universal,
    /// It has no zone, and is counted as if that were UTC.
    Local,
    /// It has no year either.
    Yearless,
}

impl Scale {
    pub(crate) const EVERY: [Self; 3] = [Self::Universal, Self::Local, Self::Yearless];
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Stamp {
    pub(crate) scale: Scale,
    /// Since the start of 1970.
    pub(crate) nanos: i64,
}

/// It saturates beyond the years that a line can have.
pub(super) fn nanos_of(instant: Timestamp) -> i64 {
    instant.as_nanosecond().clamp(i64::MIN.into(), i64::MAX.into()) as i64
}

/// The same, as if the zone were UTC.
pub(super) fn nanos_of_civil(time: DateTime) -> i64 {
    let limit = if time.year() < 0 { i64::MIN } else { i64::MAX };
    Offset::UTC.to_timestamp(time).map_or(limit, nanos_of)
}

pub(super) fn instant_of(nanos: i64) -> Timestamp {
    Timestamp::from_nanosecond(nanos.into())
        .expect("64 bits of nanoseconds are within the range of a timestamp")
}

/// The billionths that the `digits` after a point stand for.
pub(super) fn fraction(digits: &[u8]) -> i64 {
    const PLACES: usize = 9;
    (0..PLACES)
        .fold(0, |nanos, place| 10 * nanos + digits.get(place).map_or(0, |digit| i64::from(digit - b'0')))
}

pub(super) fn leading_digits(text: &[u8]) -> &[u8] {
    &text[..text.iter().take_while(|byte| byte.is_ascii_digit()).count()]
}
