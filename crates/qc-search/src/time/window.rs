//! A window of time. It is kept once for each scale that a line's time may have.

use std::ops::{Range, RangeInclusive};

use jiff::civil::DateTime;
use jiff::{Timestamp, ToSpan, Zoned};

use super::stamp::{LEAP_YEAR, Scale, Stamp, nanos_of, nanos_of_civil};
use super::{Time, zone};

/// For times with no year, a window with one end is taken to be this long.
const HALF_YEAR_DAYS: i16 = 183;

const ALWAYS: Range<i64> = i64::MIN..i64::MAX;
const NEVER: Range<i64> = 0..0;

#[derive(Clone, Debug)]
pub(crate) struct Window {
    universal: Range<i64>,
    local: Range<i64>,
    /// A window that crosses New Year has a part at each end of the year.
    yearless: [Range<i64>; 2],
}

impl Window {
    /// The window from `since` up to `until`, or `None` if neither is given.
    pub(crate) fn new(since: Option<Time>, until: Option<Time>) -> Option<Self> {
        since.or(until).map(|_| Self::at(&Timestamp::now().to_zoned(zone::local()), since, until))
    }

    fn at(now: &Zoned, since: Option<Time>, until: Option<Time>) -> Self {
        let since = since.map(|time| time.resolve(now, None));
        let until = until.map(|time| time.resolve(now, since));
        let [first, last] = [since, until].map(|end| end.map(|instant| now.time_zone().to_datetime(instant)));
        let yearless = match (first, last) {
            (Some(first), Some(last)) => within_any_year(first, last),
            (Some(first), None) => within_any_year(first, first.saturating_add(HALF_YEAR_DAYS.days())),
            (None, Some(last)) => within_any_year(last.saturating_sub(HALF_YEAR_DAYS.days()), last),
            (None, None) => [ALWAYS, NEVER],
        };
        Self {
            universal: since.map_or(ALWAYS.start, nanos_of)..until.map_or(ALWAYS.end, nanos_of),
            local: first.map_or(ALWAYS.start, nanos_of_civil)..last.map_or(ALWAYS.end, nanos_of_civil),
            yearless,
        }
    }

    pub(crate) fn contains(&self, Stamp { scale, nanos }: Stamp) -> bool {
        self.overlaps(scale, &(nanos..=nanos))
    }

    pub(crate) fn overlaps(&self, scale: Scale, times: &RangeInclusive<i64>) -> bool {
        let overlaps = |part: &Range<i64>| part.start <= *times.end() && *times.start() < part.end;
        match scale {
            Scale::Universal => overlaps(&self.universal),
            Scale::Local => overlaps(&self.local),
            Scale::Yearless => self.yearless.iter().any(overlaps),
        }
    }
}

/// The ranges of times with no year that fall from `first` up to `last` in at least one year.
fn within_any_year(first: DateTime, last: DateTime) -> [Range<i64>; 2] {
    let [start, end] = [first, last]
        .map(|time| nanos_of_civil(time.with().year(LEAP_YEAR).build().expect("a leap year has every day")));
    match last.year() - first.year() {
        ..0 => [NEVER, NEVER],
        0 => [start..end, NEVER],
        1 => [start..ALWAYS.end, ALWAYS.start..end],
        _ => [ALWAYS, NEVER],
    }
}

#[cfg(test)]
mod tests {
    use jiff::tz::TimeZone;

    use super::*;
    use crate::time::of_line;

    /// At noon on 5 January 2026, an hour east of UTC.
    fn window(since: &str, until: &str) -> Window {
        let now =
            "2026-01-05T11:00Z".parse::<Timestamp>().unwrap().to_zoned(TimeZone::posix("CET-1").unwrap());
        let [since, until] = [since, until].map(|text| (!text.is_empty()).then(|| text.parse().expect(text)));
        Window::at(&now, since, until)
    }

    fn has(window: &Window, line: &str) -> bool {
        window.contains(of_line(line.as_bytes()).expect(line))
    }

    #[test]
    fn every_spelling_of_a_line_gives_the_same_second() {
        let [before, during, after] = [
            ("", "2025-03-01T12:04:05Z"),
            ("2025-03-01T12:04:05Z", "2025-03-01T12:04:06Z"),
            ("2025-03-01T12:04:06Z", ""),
        ]
        .map(|(since, until)| window(since, until));
        for line in [
            "2025-03-01T12:04:05Z x",
            "2025-03-01T13:04:05.999999999999 x",
            "level=info ts=2025-03-01T07:34:05.5-04:30 msg=x",
            "[2025-03-01 13:04:05,825] INFO x",
            "2025/03/01 13:04:05 [error] 12#0",
            "2025-03-01 12:04:05.120 UTC [88] LOG",
            "2025-03-01 14:04:05+02 x",
            "2025-03-01 13:04:05 -12 degrees",
            "2025-03-01 13:04:05 Zebra",
            "::1 - - [01/Mar/2025:14:04:05 +0200] \"GET /2020-01-01T00:00:00Z\"",
            "01-Mar-2025 13:04:05.123 INFO [main]",
            "Sat, 1 Mar 2025 12:04:05 GMT",
            "Mar 01, 2025 1:04:05 PM org.example.Main run",
            "Mar 01, 2025 1:04:05\u{202F}PM org.example.Main run",
            "Sat Mar 01 13:04:05 CET 2025 x",
            "Sat Mar 01 12:04:05 UTC 2025 x",
            "[Sat Mar 01 13:04:05.000001 2025] [core:error]",
            "Mar  1 13:04:05 host sshd[2]: x",
            "<34>Mar 1 13:04:05 host x",
            "I0301 13:04:05.000001 1 main.go:10] x",
            r#"{"msg":"until 2030-01-01T00:00:00Z","ts":1740830645.25}"#,
            r#"{"load_timestamp":1445680800424,"timestamp": 1740830645999}"#,
            r#"{"t":{"$date":"2025-03-01T08:04:05.105-04:00"}}"#,
            r#"{"__REALTIME_TIMESTAMP":"1740830645000001"}"#,
            r#"{"id":1234567890,"created_at":1740830645000000001}"#,
            r#"{"time":12,"when":"2025-03-01 13:04:05"}"#,
        ] {
            assert_eq!(
                [&before, &during, &after].map(|window| has(window, line)),
                [false, true, false],
                "{line}"
            );
        }
    }

    #[test]
    fn what_only_resembles_a_time_is_none() {
        for line in [
            "",
            ":",
            "\tat a.B.run(B.java:12)",
            "took 00:10:05",
            "aa:10:20:30:40:ff",
            "2025-02-30 10:00:00",
            "2025-03-01 24:00:00",
            "12025-03-01 10:00:00",
            r#"{"id":1740830645}"#,
            r#"{"time":9999999999999999999}"#,
            "ts\":1740830645",
        ] {
            assert_eq!(of_line(line.as_bytes()), None, "{line}");
        }
    }

    #[test]
    fn a_user_may_give_a_time_in_many_ways() {
        for (text, expected) in [
            ("2025-03-01", "2025-02-28T23:00Z"),
            ("2025-03-01 10:00", "2025-03-01T09:00Z"),
            ("2025-03-01T10:00+05:00", "2025-03-01T05:00Z"),
            ("2025-03-01T10:00Z", "2025-03-01T10:00Z"),
            ("[01/Mar/2025:10:00:30 +0000]", "2025-03-01T10:00:30Z"),
            ("Sat Mar 01 10:00:00 UTC 2025", "2025-03-01T10:00Z"),
            ("Dec 31 23:30", "2025-12-31T22:30Z"),
            ("Feb 29", "2024-02-28T23:00Z"),
            ("@1740830645", "2025-03-01T12:04:05Z"),
            ("9:30", "2026-01-05T08:30Z"),
            ("yesterday", "2026-01-03T23:00Z"),
            ("2h ago", "2026-01-05T09:00Z"),
            ("-1d", "2026-01-04T11:00Z"),
            ("10 minutes ago", "2026-01-05T10:50Z"),
        ] {
            assert_eq!(window(text, "").universal.start, nanos_of(expected.parse().unwrap()), "{text}");
        }
        for text in
            ["", "soon", "2025", "2025-13-01", "25:00", "2025-03-01 10:00:00 CET", "x 2025-03-01 10:00:00"]
        {
            assert!(text.parse::<Time>().is_err(), "{text}");
        }
    }

    #[test]
    fn a_line_with_no_year_is_in_any_year_that_the_window_has() {
        let days = |window: Window| {
            ["Jan  2", "Apr  1", "Sep  1", "Dec 30"].map(|day| has(&window, &format!("{day} 10:00:00")))
        };
        assert_eq!(days(window("2019-12-01", "2020-02-01")), [true, false, false, true]);
        assert_eq!(days(window("Dec 1", "Feb 1")), [true, false, false, true]);
        assert_eq!(days(window("2025-12-01", "")), [true, true, false, true]);
        assert_eq!(days(window("", "2026-01-01")), [false, false, true, true]);
        assert_eq!(days(window("2019-12-31", "2021-01-01")), [true; 4]);
        assert_eq!(days(window("2021-01-01", "2020-01-01")), [false; 4]);
        assert_eq!(days(window("-009999-01-03", "9999-12-30")), [true; 4]);
    }
}
