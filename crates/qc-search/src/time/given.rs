//! A time that a user gives.

use std::str::FromStr;
use std::time::SystemTime;

use jiff::civil::{self, DateTime};
use jiff::tz::Offset;
use jiff::{Span, Timestamp, ToSpan, Zoned};

use super::stamp::{Scale, Stamp, instant_of};
use super::{json, spellings};
use crate::Error;

/// One end of a window of time.
///
/// A `Time` is made from a [`SystemTime`], or parsed from any of these spellings. A time without a zone is in
/// the local zone.
///
/// - ISO 8601, down to any unit: `2025-03-01`, `2025-03-01 10:00`, `2025-03-01T10:00:30.5+01:00`.
/// - A time as a log spells it: `01/Mar/2025:10:00:30 +0100`, `Mar 1 10:00`, `1740823230`.
/// - A time of today, `10:00`, or a distance from now: `2h ago`, `-10m`, `now`, `today`, `yesterday`.
#[derive(Clone, Copy, Debug)]
pub struct Time(Given);

#[derive(Clone, Copy, Debug)]
enum Given {
    Instant(Timestamp),
    Local(DateTime),
    Yearless(DateTime),
    /// Some days from today, at this time of day.
    Day(i8, civil::Time),
    FromNow(Span),
}

impl From<SystemTime> for Time {
    fn from(time: SystemTime) -> Self {
        let limit = if time < SystemTime::UNIX_EPOCH { Timestamp::MIN } else { Timestamp::MAX };
        Self(Given::Instant(time.try_into().unwrap_or(limit)))
    }
}

impl FromStr for Time {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let text = text.trim().trim_start_matches('[').trim_end_matches(']');
        let given = match text {
            "now" => Some(Given::FromNow(Span::new())),
            "today" => Some(Given::Day(0, civil::Time::MIN)),
            "yesterday" => Some(Given::Day(-1, civil::Time::MIN)),
            _ => as_in_logs(text).map(Given::of).or_else(|| in_other_spellings(text)),
        };
        given.map(Self).ok_or(Error::Time)
    }
}

/// Parses `text` as an epoch, or in one of the spellings of logs. The seconds or the whole clock may be left
/// out, and a day of the week may come first.
fn as_in_logs(text: &str) -> Option<Stamp> {
    let whole = |text: String| {
        let (stamp, place) = spellings::find(text.as_bytes())?;
        let has_weekday = place.start > 0 && is_weekday(text.get(..place.start)?);
        ((place.start == 0 || has_weekday) && place.end == text.len()).then_some(stamp)
    };
    let digits = text.strip_prefix('@').unwrap_or(text);
    let epoch =
        json::epoch(digits.as_bytes()).filter(|&(_, len)| len == digits.len()).map(|(stamp, _)| stamp);
    epoch.or_else(|| ["", ":00", " 00:00:00"].into_iter().find_map(|rest| whole(format!("{text}{rest}"))))
}

fn is_weekday(text: &str) -> bool {
    ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"].contains(&text.trim_end_matches([' ', ',']))
}

fn in_other_spellings(text: &str) -> Option<Given> {
    let is_clock =
        text.bytes().all(|byte| byte.is_ascii_digit() || b":.".contains(&byte)) && text.contains(':');
    if is_clock {
        let padded = if text.find(':') == Some(1) { format!("0{text}") } else { text.to_owned() };
        return padded.parse().ok().map(|time| Given::Day(0, time));
    }
    // A length such as `10m` could lie on either side of now, and in a log only the past makes sense.
    let in_the_past = |span: Span| Given::FromNow(span.abs().negate());
    (text.parse().map(Given::Instant))
        .or_else(|_| text.parse().map(Given::Local))
        .or_else(|_| text.parse().map(in_the_past))
        .ok()
}

impl Given {
    fn of(Stamp { scale, nanos }: Stamp) -> Self {
        match scale {
            Scale::Universal => Self::Instant(instant_of(nanos)),
            Scale::Local => Self::Local(Offset::UTC.to_datetime(instant_of(nanos))),
            Scale::Yearless => Self::Yearless(Offset::UTC.to_datetime(instant_of(nanos))),
        }
    }
}

impl Time {
    /// The instant that this time stands for, given the present time `now`. A time with no year is its first
    /// occurrence from `start` on. Without a `start`, it is the latest occurrence that is at most a day ahead
    /// of `now`.
    pub(super) fn resolve(self, now: &Zoned, start: Option<Timestamp>) -> Timestamp {
        /// The 29th of February recurs within this many years.
        const MAX_YEARS: i16 = 8;
        let zone = now.time_zone();
        let local = |time: DateTime| {
            zone.to_timestamp(time).unwrap_or(if time.year() < 0 { Timestamp::MIN } else { Timestamp::MAX })
        };
        match self.0 {
            Given::Instant(instant) => instant,
            Given::Local(time) => local(time),
            Given::Day(days, time) => local(now.date().saturating_add(days.days()).to_datetime(time)),
            Given::FromNow(span) => now.saturating_add(span).timestamp(),
            Given::Yearless(time) => {
                let year = start.map_or(now.year(), |start| zone.to_datetime(start).year());
                let mut times = (year - MAX_YEARS..=year + MAX_YEARS)
                    .filter_map(|year| time.with().year(year).build().ok().map(local));
                let tomorrow = now.saturating_add(1.day()).timestamp();
                match start {
                    Some(start) => times.find(|&time| time >= start),
                    None => times.rfind(|&time| time <= tomorrow),
                }
                .unwrap_or(Timestamp::MAX)
            }
        }
    }
}
