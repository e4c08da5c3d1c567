//! Reading a whole field as a number with a decimal comma, or with separators of thousands.

use super::number::Number;
use crate::shape::{QUOTED_COMMAS, Shape, Sign, THOUSANDS, kind};
use crate::value::Value;

/// A longer field cannot be a number that fits a value.
const MAX_BYTES: usize = 34;
const GROUP_DIGITS: usize = 3;

/// Reads all of `text[start..end]` as one number, if it is one.
#[inline]
pub(super) fn read(text: &[u8], start: usize, end: usize) -> Option<Number> {
    let (field, is_quoted) = match &text[start..end] {
        field if field.len() > MAX_BYTES => return None,
        [b'"', inner @ .., b'"'] => (inner, true),
        field => (field, false),
    };
    let (is_negative, mut rest) = field.strip_prefix(b"-").map_or((false, field), |rest| (true, rest));
    let (mut integer, zeros) = (0, rest.starts_with(b"0"));
    let width = take_digits(&mut rest, &mut integer).filter(|&width| width == 1 || !zeros)?;
    let is_group = |rest: &[u8], mark: usize| {
        let after = rest.strip_prefix(THOUSANDS[mark].as_bytes());
        after.is_some_and(|after| {
            after.iter().take_while(|byte| byte.is_ascii_digit()).count() == GROUP_DIGITS
        })
    };
    // A single comma outside quotes is read as a decimal comma. `restyle` corrects that if the whole column
    // shows otherwise.
    let is_decimal = |mark: usize| THOUSANDS[mark] == "," && !is_quoted && rest.len() == 1 + GROUP_DIGITS;
    let marks = if is_quoted { QUOTED_COMMAS..QUOTED_COMMAS + 1 } else { QUOTED_COMMAS + 1..THOUSANDS.len() };
    let mark = marks
        .into_iter()
        .find(|&mark| width <= GROUP_DIGITS && !zeros && is_group(rest, mark) && !is_decimal(mark));
    while let Some(mark) = mark.filter(|&mark| is_group(rest, mark)) {
        rest = &rest[THOUSANDS[mark].len()..];
        take_digits(&mut rest, &mut integer)?;
    }
    let mut shape = Shape::default();
    if let Some(&joiner @ (b'.' | b',')) = rest.first() {
        rest = &rest[1..];
        shape = shape.then(
            joiner,
            take_digits(&mut rest, &mut integer).filter(|&digits| digits <= kind::MAX_DECIMALS.into())? as u8,
        )?;
    }
    let shape = shape.with_head(1, if is_negative && integer == 0 { Sign::Minus } else { Sign::None });
    (rest.is_empty() && (mark.is_some() || !is_quoted)).then(|| Number {
        end,
        shape: mark.map_or(shape, |mark| shape.with_thousands(mark)),
        integer: if is_negative { -(integer as i64) } else { integer as i64 },
        width: 1,
    })
}

/// Appends one or more digits to `integer`, and returns how many.
#[inline(always)]
fn take_digits(rest: &mut &[u8], integer: &mut u64) -> Option<usize> {
    let digits = rest.split_off(..rest.iter().take_while(|byte| byte.is_ascii_digit()).count())?;
    for digit in digits {
        *integer =
            Some(10 * *integer + u64::from(digit - b'0')).filter(|&integer| integer <= Value::MAX_INTEGER)?;
    }
    Some(digits.len()).filter(|&count| count > 0)
}
