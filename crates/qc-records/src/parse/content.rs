//! Reading the value after a separator, as a number or a string.

use std::ops::Range;

use super::nodes::Reading;
use super::number::{self, Number};
use super::{localised, token};
use crate::records::Padding;

/// Free text is cut at this length, so that the parser can find a pattern again within one long line.
const MAX_FREE_TEXT_BYTES: usize = 1 << 10;

/// What a value's text is.
pub(super) enum Content {
    Nothing,
    Number(Number),
    String(Range<usize>),
}

/// Reads the value at `start` in the way that `reading` says. Returns the value and its end, or `None` if
/// there is no such value.
#[inline(always)]
pub(super) fn read(text: &[u8], reading: Reading, start: usize) -> Option<(Content, usize)> {
    let string = |end: usize| Some((Content::String(start..end), end));
    let whole = |number: Number| Some((Content::Number(number), number.end));
    match reading {
        Reading::Nothing => Some((Content::Nothing, start)),
        Reading::Digits => whole(number::read_part(text, start)?),
        Reading::Field(delimiter) => match number::read(text, start, delimiter != b',') {
            Some(number) if token::ends_field(text, number.end, delimiter) => whole(number),
            _ if text.get(start) == Some(&b' ') && delimiter != b'\n' => None,
            number => {
                let (end, may_be_number) = (
                    token::field(text, start, delimiter),
                    number.is_some() || text.get(start) == Some(&b'"'),
                );
                may_be_number.then(|| localised::read(text, start, end)).flatten().map_or(string(end), whole)
            }
        },
        Reading::Variable | Reading::Token => {
            if matches!(text.get(start)?, b'"' | b'\'') {
                return string(token::quoted(text, start)?);
            }
            let number = number::read(text, start, true);
            match number.map(|number| (number, text.get(number.end).copied().unwrap_or_default())) {
                Some((_, b':')) if token::address(text, start).is_some() => {}
                Some((number, next)) if !token::is_token_byte(next) => return whole(number),
                _ => {}
            }
            let token = token::token(text, start);
            match number {
                Some(number) if number.end >= token.end => whole(number),
                _ if token.end > start && (token.is_variable || reading == Reading::Token) => {
                    string(token.end)
                }
                _ => None,
            }
        }
        Reading::Padded(padding) => read_padded(text, padding, start),
        Reading::FreeText => {
            let limit = text.len().min(start + MAX_FREE_TEXT_BYTES);
            string(token::line_end(&text[..limit], start).max(limit.min(start + 1)))
        }
    }
}

fn read_padded(text: &[u8], padding: Padding, start: usize) -> Option<(Content, usize)> {
    let (Padding::Before(width) | Padding::After(width)) = padding else { return None };
    let end = start + width.bytes(&text[start..])?;
    let field = text.get(start..end).filter(|field| !field.contains(&b'\n'))?;
    let span = match padding {
        Padding::Before(_) => start + field.iter().take_while(|&&byte| byte == b' ').count()..end,
        _ => start..end - field.iter().rev().take_while(|&&byte| byte == b' ').count(),
    };
    let number = number::read(&text[..span.end], span.start, true).filter(|number| number.end == span.end);
    Some((number.map_or(Content::String(span), Content::Number), end))
}
