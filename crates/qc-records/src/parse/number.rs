//! Reading the numbers that a [`Shape`] can spell.

use crate::shape::{Shape, Sign, kind, radix};
use crate::value::Value;

/// More digits might not fit a value.
const MAX_DIGITS: usize = 16;

/// The digits that are read at a time, as the bytes of a word.
const WORD_DIGITS: usize = 8;

/// A fraction that is too long for one group is cut after this many digits, where a float's rounding noise
/// begins.
const CUT_DECIMALS: usize = 6;

/// An integer that is too long for a value is cut before this many of its last digits. A time in nanoseconds
/// is thus cut after its seconds, and a random number gives two evenly spread parts.
const CUT_DIGITS: usize = 9;

#[derive(Clone, Copy)]
pub(super) struct Number {
    pub(super) end: usize,
    pub(super) shape: Shape,
    pub(super) integer: i64,
    /// The digits of the leading group.
    pub(super) width: usize,
}

/// The groups read so far.
#[derive(Clone, Copy)]
struct Groups<'text> {
    text: &'text [u8],
    end: usize,
    shape: Shape,
    integer: u64,
}

/// Reads the longest number at `start` that one shape can spell. A comma may introduce a fraction of a second
/// only if `allows_comma` is set.
#[inline(always)]
pub(super) fn read(text: &[u8], start: usize, allows_comma: bool) -> Option<Number> {
    let first = *text.get(start)?;
    let digits_start = start + usize::from(matches!(first, b'-' | b'+'));
    let (mut integer, mut width) = digits(text, digits_start, MAX_DIGITS + 1);
    if width == 0 {
        return None;
    }
    if width > MAX_DIGITS || integer > Value::MAX_INTEGER {
        let all = text[digits_start..]
            .iter()
            .take(MAX_DIGITS - 1 + CUT_DIGITS)
            .take_while(|byte| byte.is_ascii_digit());
        (integer, width) = digits(text, digits_start, all.count() - CUT_DIGITS);
    }
    let mut groups = Groups { text, end: digits_start + width, shape: Shape::default(), integer };
    if let [joiner @ (b'.' | b'-' | b'/' | b':'), b'0'..=b'9', ..] = text[groups.end..] {
        groups = groups.further(joiner, width, allows_comma).unwrap_or(groups);
    }
    let Groups { end, shape, integer, .. } = groups;
    let sign = match first {
        b'+' => Sign::Plus,
        b'-' if integer == 0 => Sign::Minus,
        _ => Sign::None,
    };
    let shape = shape.with_head(if text[digits_start] == b'0' { width } else { 1 }, sign);
    Some(Number {
        end,
        shape,
        integer: if first == b'-' { -(integer as i64) } else { integer as i64 },
        width,
    })
}

/// Like [`read`], for a number within a string. There, two numbers with a colon between them are seldom a
/// time, so only the first is read.
#[inline(always)]
pub(super) fn read_part(text: &[u8], start: usize) -> Option<Number> {
    let number = read(text, start, false)?;
    match text[start..number.end] {
        [.., b':', _, _] if number.end - start <= "-00:00".len() => {
            read(&text[..number.end - ":00".len()], start, false)
        }
        _ => Some(number),
    }
}

/// The value and the count of up to `most` digits.
#[inline(always)]
fn digits(text: &[u8], start: usize, most: usize) -> (u64, usize) {
    let (mut value, mut count) = match text.get(start..).and_then(<[u8]>::first_chunk) {
        Some(&word) if most >= WORD_DIGITS => match word_digits(word) {
            (value, count @ ..WORD_DIGITS) => return (value, count),
            whole => whole,
        },
        _ => (0, 0),
    };
    while let Some(digit @ 0..=9) = text.get(start + count).map(|byte| byte.wrapping_sub(b'0'))
        && count < most
    {
        (value, count) = (10 * value + u64::from(digit), count + 1);
    }
    (value, count)
}

/// The value and the count of the digits that `word` begins with. It has no branch, since the count is hard
/// to predict.
#[inline(always)]
fn word_digits(word: [u8; WORD_DIGITS]) -> (u64, usize) {
    let each = |byte: u8| u64::from_le_bytes([byte; WORD_DIGITS]);
    let digits = u64::from_le_bytes(word) ^ each(b'0');
    let others = (digits.wrapping_add(each(0x80 - 10)) | digits) & each(0x80);
    let count = others.trailing_zeros() / u8::BITS;
    // Each step joins neighbouring lanes into one of twice the width.
    let join = |lanes: u64, bits: u32, radix: u64, mask: u64| (lanes * radix + (lanes >> bits)) & mask;
    let ones = digits.unbounded_shl(u64::BITS - u8::BITS * count);
    let pairs = join(ones, u8::BITS, 10, 0x00FF_00FF_00FF_00FF);
    let fours = join(pairs, u16::BITS, 100, 0x0000_FFFF_0000_FFFF);
    (fours % (1 << u32::BITS) * 10_000 + (fours >> u32::BITS), count as usize)
}

impl Groups<'_> {
    /// Reads the groups that follow a leading group of `width` digits.
    fn further(self, joiner: u8, width: usize, allows_comma: bool) -> Option<Self> {
        const YEAR_DIGITS: usize = 4;
        match joiner {
            b'.' => {
                let decimal = self.decimals(joiner).or_else(|| self.cut_decimals())?;
                if decimal.is_before_group(joiner) {
                    self.address().or_else(|| decimal.code(joiner))
                } else {
                    Some(decimal)
                }
            }
            b':' => self.minutes(allows_comma),
            _ if width == YEAR_DIGITS => self.date(joiner, allows_comma),
            _ => None,
        }
    }

    fn is_before_group(self, joiner: u8) -> bool {
        matches!(self.text[self.end..], [first, b'0'..=b'9', ..] if first == joiner)
    }

    /// The value and the count of the digits after `joiner`, if that is the next byte. It reads one digit
    /// more than any group holds, which is enough to show that there are too many.
    #[inline(always)]
    fn peek(self, joiner: u8) -> Option<(u64, usize)> {
        let most = usize::from(kind::MAX_DECIMALS) + 1;
        self.is_before_group(joiner).then(|| digits(self.text, self.end + 1, most))
    }

    #[inline(always)]
    fn add(self, joiner: u8, kind: u8, (value, width): (u64, usize)) -> Option<Self> {
        let integer = self.integer.checked_mul(radix(kind))?.checked_add(value)?;
        let added =
            Self { end: self.end + 1 + width, shape: self.shape.then(joiner, kind)?, integer, ..self };
        (value < radix(kind) && integer <= Value::MAX_INTEGER).then_some(added)
    }

    #[inline(always)]
    fn two_digits(self, joiner: u8, kind: u8) -> Option<Self> {
        match self.text[self.end..] {
            [_, _, _, b'0'..=b'9', ..] => None,
            [first, tens @ b'0'..=b'9', ones @ b'0'..=b'9', ..] if first == joiner => {
                self.add(joiner, kind, ((10 * (tens - b'0') + (ones - b'0')).into(), 2))
            }
            _ => None,
        }
    }

    #[inline(always)]
    fn decimals(self, joiner: u8) -> Option<Self> {
        let group = self.peek(joiner).filter(|&(_, width)| width <= kind::MAX_DECIMALS.into())?;
        self.add(joiner, group.1 as u8, group)
    }

    fn cut_decimals(self) -> Option<Self> {
        let group = digits(self.text, self.end + 1, CUT_DECIMALS);
        self.add(b'.', group.1 as u8, group)
    }

    fn address(self) -> Option<Self> {
        let octet = |groups: Self| {
            let is_plain = |&(_, width): &(u64, usize)| width == 1 || self.text[groups.end + 1] != b'0';
            groups.add(b'.', kind::OCTET, groups.peek(b'.').filter(is_plain)?)
        };
        octet(self).and_then(octet).and_then(octet).filter(|address| !address.is_before_group(b'.'))
    }

    fn code(self, joiner: u8) -> Option<Self> {
        std::iter::successors(Some(self), |groups| groups.decimals(joiner)).last()
    }

    fn date(self, joiner: u8, allows_comma: bool) -> Option<Self> {
        let date = self.two_digits(joiner, kind::MONTH)?.two_digits(joiner, kind::DAY)?;
        let hour = date.two_digits(b' ', kind::HOUR).or_else(|| date.two_digits(b'T', kind::HOUR));
        hour.and_then(|hour| hour.minutes(allows_comma)).or(Some(date))
    }

    fn minutes(self, allows_comma: bool) -> Option<Self> {
        let minutes = self.two_digits(b':', kind::SIXTIETH)?;
        let Some(seconds) = minutes.two_digits(b':', kind::SIXTIETH) else {
            return Some(minutes).filter(|_| self.text.get(minutes.end) != Some(&b':'));
        };
        seconds.decimals(b'.').or_else(|| seconds.decimals(b',').filter(|_| allows_comma)).or(Some(seconds))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn digits_are_read_alike_by_words_and_by_bytes() {
        let all = b"9081726354123456789";
        for (count, end) in (0..=all.len()).flat_map(|count| (0..=u8::MAX).map(move |end| (count, end))) {
            let text = [&all[..count], &[end], b"x2345678"].concat();
            let expected = text.iter().take_while(|byte| byte.is_ascii_digit()).take(all.len());
            let value = expected.clone().fold(0, |value, byte| 10 * value + u64::from(byte - b'0'));
            assert_eq!(digits(&text, 0, all.len()), (value, expected.count()));
        }
    }
}
