//! Finding a date with a time of day in a line. `docs/format/sections.md` lists the spellings.
//!
//! Every spelling has a clock such as `10:05:03`, so the search looks for a colon. The date is then read
//! backwards from the clock, and the fraction and the zone forwards.

use std::ops::{Range, RangeInclusive};

use jiff::civil::Date;
use memchr::memchr_iter;

use super::stamp::{LEAP_YEAR, NANOS_PER_SECOND, Scale, Stamp, fraction, leading_digits, nanos_of_civil};

const MONTHS: [&[u8; 3]; 12] =
    [b"Jan", b"Feb", b"Mar", b"Apr", b"May", b"Jun", b"Jul", b"Aug", b"Sep", b"Oct", b"Nov", b"Dec"];

const YEARS: RangeInclusive<i64> = 1970..=2200;

/// The first time in `text`, and where it is.
pub(super) fn find(text: &[u8]) -> Option<(Stamp, Range<usize>)> {
    memchr_iter(b':', text).find_map(|colon| around(text, colon))
}

/// The time whose hour ends at `colon`.
fn around(text: &[u8], colon: usize) -> Option<(Stamp, Range<usize>)> {
    let (mut before, mut after) = (Before(&text[..colon]), After(&text[colon..]));
    let (minute, second) = (after.sixtieth()?, after.sixtieth()?);
    let hour = before.number(1..=2).filter(|&hour| hour < 24)?;
    before.one_of(b"T :_")?;
    let dates = [Before::numeric_date, Before::day_first_date, Before::month_first_date, Before::glog_date];
    let (year, month, day) = dates.into_iter().find_map(|date| before.attempt(date))?;
    let nanos = after.attempt(After::fraction).unwrap_or(0);
    let hour = after.attempt(After::half_of_day).map_or(hour, |first_hour| first_hour + hour % 12);
    let (year, offset) = match year {
        Some(year) => (Some(year), after.attempt(After::offset)),
        None => {
            after.attempt(After::zone_and_year).map_or((None, None), |(offset, year)| (Some(year), offset))
        }
    };
    let scale = match (year, offset) {
        (None, _) => Scale::Yearless,
        (_, None) => Scale::Local,
        _ => Scale::Universal,
    };
    let date = Date::new(year.map_or(LEAP_YEAR, |year| year as i16), month as i8, day as i8).ok()?;
    let seconds = 60 * (60 * hour + minute - offset.unwrap_or(0)) + second;
    let stamp = Stamp { scale, nanos: nanos_of_civil(date.into()) + NANOS_PER_SECOND * seconds + nanos };
    Some((stamp, before.0.len()..text.len() - after.0.len()))
}

fn value(digits: &[u8]) -> i64 {
    digits.iter().fold(0, |value, digit| 10 * value + i64::from(digit - b'0'))
}

/// The year if it has one, the month and the day.
type Day = (Option<i64>, i64, i64);

/// What is left of the text before a clock. It is read from its end.
#[derive(Clone, Copy)]
struct Before<'text>(&'text [u8]);

impl Before<'_> {
    /// Runs `read`, and consumes text only if it succeeds.
    fn attempt<T>(&mut self, read: fn(&mut Self) -> Option<T>) -> Option<T> {
        let mut trial = *self;
        read(&mut trial).inspect(|_| *self = trial)
    }

    fn one_of(&mut self, bytes: &[u8]) -> Option<u8> {
        self.0.last().filter(|byte| bytes.contains(byte))?;
        self.0.split_off_last().copied()
    }

    /// Reads the whole run of digits here, if its length is within `lens`.
    fn number(&mut self, lens: RangeInclusive<usize>) -> Option<i64> {
        let len = self.0.iter().rev().take(lens.end() + 1).take_while(|byte| byte.is_ascii_digit()).count();
        self.0.split_off(self.0.len() - len..).filter(|_| lens.contains(&len)).map(value)
    }

    fn year(&mut self) -> Option<i64> {
        self.number(4..=4).filter(|year| YEARS.contains(year))
    }

    fn month(&mut self) -> Option<i64> {
        let (rest, name) = self.0.split_last_chunk()?;
        self.0 = rest;
        MONTHS.iter().position(|month| *month == name).map(|place| place as i64 + 1)
    }

    /// `2025-03-01`, with dashes, slashes or points.
    fn numeric_date(&mut self) -> Option<Day> {
        let (day, separator, month) = (self.number(2..=2)?, self.one_of(b"-/.")?, self.number(2..=2)?);
        self.one_of(&[separator])?;
        Some((Some(self.year()?), month, day))
    }

    /// `01/Mar/2025`, with slashes, dashes or spaces.
    fn day_first_date(&mut self) -> Option<Day> {
        let (year, separator, month) = (self.year()?, self.one_of(b"/- ")?, self.month()?);
        self.one_of(&[separator])?;
        Some((Some(year), month, self.number(1..=2)?))
    }

    /// `Mar  1`, or `Mar 01, 2025`.
    fn month_first_date(&mut self) -> Option<Day> {
        let year = self.attempt(|before| {
            before.one_of(b",");
            let year = before.year()?;
            before.one_of(b" ")?;
            before.one_of(b",");
            Some(year)
        });
        let day = self.number(1..=2)?;
        self.one_of(b" ")?;
        self.one_of(b" ");
        Some((year, self.month()?, day))
    }

    /// `I0301` at the start of a line, where the letter is a severity.
    fn glog_date(&mut self) -> Option<Day> {
        let digits = self.number(4..=4)?;
        self.one_of(b"IWEF").filter(|_| self.0.is_empty())?;
        Some((None, digits / 100, digits % 100))
    }
}

/// What is left of the text after an hour.
#[derive(Clone, Copy)]
struct After<'text>(&'text [u8]);

impl After<'_> {
    /// Runs `read`, and consumes text only if it succeeds.
    fn attempt<T>(&mut self, read: fn(&mut Self) -> Option<T>) -> Option<T> {
        let mut trial = *self;
        read(&mut trial).inspect(|_| *self = trial)
    }

    fn one_of(&mut self, bytes: &[u8]) -> Option<u8> {
        self.0.first().filter(|byte| bytes.contains(byte))?;
        self.0.split_off_first().copied()
    }

    fn digits(&mut self, len: usize) -> Option<i64> {
        self.0.split_off(..len).filter(|digits| digits.iter().all(u8::is_ascii_digit)).map(value)
    }

    /// Succeeds unless a letter or a digit is next.
    fn end_of_word(&self) -> Option<()> {
        (!self.0.first().is_some_and(u8::is_ascii_alphanumeric)).then_some(())
    }

    /// A colon and the minutes or the seconds. 60 is for leap seconds.
    fn sixtieth(&mut self) -> Option<i64> {
        self.one_of(b":")?;
        self.digits(2).filter(|&number| number <= 60)
    }

    fn fraction(&mut self) -> Option<i64> {
        self.one_of(b".,")?;
        self.0.split_off(..leading_digits(self.0).len()).filter(|digits| !digits.is_empty()).map(fraction)
    }

    /// Reads ` AM` or ` PM`, and returns 0 or 12. From version 20 on, Java writes a narrow no-break space
    /// before them.
    fn half_of_day(&mut self) -> Option<i64> {
        self.0 = self.0.strip_prefix(b" ").or(self.0.strip_prefix("\u{202F}".as_bytes()))?;
        let (half, _, ()) = (self.one_of(b"AP")?, self.one_of(b"M")?, self.end_of_word()?);
        Some(if half == b'A' { 0 } else { 12 })
    }

    /// The minutes by which a zone is ahead of UTC.
    fn offset(&mut self) -> Option<i64> {
        let is_apart = self.one_of(b" ").is_some();
        if let Some(rest) = [&b"Z"[..], b"UTC", b"GMT"].into_iter().find_map(|name| self.0.strip_prefix(name))
        {
            self.0 = rest;
            return self
                .attempt(|after| after.signed_offset(false))
                .or_else(|| self.end_of_word().map(|()| 0));
        }
        self.signed_offset(is_apart)
    }

    /// Reads `+02:00` or `+0200`. It also accepts `+02`, unless `needs_minutes` is set.
    fn signed_offset(&mut self, needs_minutes: bool) -> Option<i64> {
        const MAX_HOURS: i64 = 14;
        let (sign, hours) = (self.one_of(b"+-")?, self.digits(2).filter(|&hours| hours <= MAX_HOURS)?);
        let minutes = self.attempt(|after| {
            after.one_of(b":");
            after.digits(2).filter(|&minutes| minutes < 60)
        });
        let ahead = 60 * hours + minutes.or((!needs_minutes).then_some(0))?;
        self.end_of_word().map(|()| if sign == b'-' { -ahead } else { ahead })
    }

    /// Reads ` 2025` or ` CET 2025`. Among the names of zones only those of UTC give an offset, since the
    /// others are ambiguous.
    fn zone_and_year(&mut self) -> Option<(Option<i64>, i64)> {
        const NAME_LENS: RangeInclusive<usize> = 3..=5;
        let offset = self.attempt(Self::offset);
        self.attempt(|after| {
            after.one_of(b" ")?;
            let len = after.0.iter().take_while(|byte| byte.is_ascii_uppercase()).count();
            after.0.split_off(..len).filter(|_| NAME_LENS.contains(&len)).map(drop)
        });
        let (_, year, ()) = (self.one_of(b" ")?, self.digits(4)?, self.end_of_word()?);
        YEARS.contains(&year).then_some((offset, year))
    }
}
