//! Where tokens, quoted strings and fields end.

use memchr::{memchr2, memchr3};

/// A longer quoted field is taken to have a stray quote.
const MAX_QUOTED_FIELD_BYTES: usize = 16 << 10;

const LETTER: u8 = 1;
/// The bytes that make a token look like data: digits, and the marks of a path, a host name or an address.
const VARIABLE: u8 = 2;

static CLASSES: [u8; 256] = {
    let (mut classes, mut byte) = ([0; 256], 0);
    while byte < classes.len() {
        classes[byte] = match byte as u8 {
            b'0'..=b'9' | b'.' | b'/' | b'@' => VARIABLE,
            b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'-' | b'$' | b'%' | b'~' | 0x80.. => LETTER,
            _ => 0,
        };
        byte += 1;
    }
    classes
};

#[inline(always)]
pub(super) fn is_token_byte(byte: u8) -> bool {
    CLASSES[usize::from(byte)] != 0
}

/// A run of letters, digits and the marks of paths, without any full stops at its end.
#[derive(Clone, Copy)]
pub(super) struct Token {
    pub(super) end: usize,
    /// Whether it looks like data rather than like a word of a message.
    pub(super) is_variable: bool,
}

#[inline]
pub(super) fn token(text: &[u8], start: usize) -> Token {
    let (mut token, mut classes) = (Token { end: start, is_variable: false }, 0);
    for (end, &byte) in (start + 1..).zip(&text[start..]).take_while(|&(_, &byte)| is_token_byte(byte)) {
        classes |= CLASSES[usize::from(byte)];
        if byte != b'.' {
            token = Token { end, is_variable: classes & VARIABLE != 0 };
        }
    }
    if text.get(token.end) == Some(&b':')
        && let Some(end) = address(text, start)
    {
        return Token { end, is_variable: true };
    }
    Token { is_variable: token.is_variable || is_keyword(&text[start..token.end]), ..token }
}

/// The end of the MAC or IPv6 address at `start`, if there is one.
pub(super) fn address(text: &[u8], start: usize) -> Option<usize> {
    const MAC: &str = "00:00:00:00:00:00";
    const IPV6_BYTES: std::ops::RangeInclusive<usize> =
        "fe80::1".len()..="0000:0000:0000:0000:0000:0000:0000:0000".len();
    let rest = text[start..].iter().take(IPV6_BYTES.end() + 1);
    let run =
        &text[start..start + rest.take_while(|&&byte| byte.is_ascii_hexdigit() || byte == b':').count()];
    let run = run.strip_suffix(b":").filter(|shorter| !shorter.ends_with(b":")).unwrap_or(run);
    let is_mac = run.len() == MAC.len()
        && run.iter().zip(MAC.bytes()).all(|(&byte, like)| (byte == b':') == (like == b':'));
    let is_ipv6 = || {
        let is_long_enough =
            run.iter().filter(|&&byte| byte == b':').count() == 7 || run.windows(2).any(|pair| pair == b"::");
        is_long_enough && run.iter().any(u8::is_ascii_digit)
    };
    let ends = !text.get(start + run.len()).is_some_and(u8::is_ascii_alphanumeric);
    (ends && (is_mac || (IPV6_BYTES.contains(&run.len()) && is_ipv6()))).then_some(start + run.len())
}

/// Whether `word` is data although it has only letters, as `null` and the names of months are.
#[rustfmt::skip]
fn is_keyword(word: &[u8]) -> bool {
    matches!(
        word,
        b"null" | b"NULL" | b"None" | b"true" | b"false" | b"True" | b"False" | b"TRUE" | b"FALSE"
            | b"Jan" | b"Feb" | b"Mar" | b"Apr" | b"May" | b"Jun" | b"Jul" | b"Aug" | b"Sep" | b"Oct" | b"Nov" | b"Dec"
            | b"Mon" | b"Tue" | b"Wed" | b"Thu" | b"Fri" | b"Sat" | b"Sun"
    )
}

/// The end of the string whose quote is at `start`, if it closes on its line. A backslash or a second quote
/// escapes.
#[inline]
pub(super) fn quoted(text: &[u8], start: usize) -> Option<usize> {
    let (quote, mut at) = (text[start], start + 1);
    loop {
        at += memchr3(quote, b'\\', b'\n', text.get(at..)?)?;
        match text[at] {
            b'\n' => return None,
            b'\\' => at += 2,
            _ if quote == b'\'' && text.get(at + 1) == Some(&quote) => at += 2,
            _ => return Some(at + 1),
        }
    }
}

/// The end of the field at `start`: the next `delimiter` or line ending outside its quotes.
#[inline]
pub(super) fn field(text: &[u8], start: usize, delimiter: u8) -> usize {
    /// Most fields are so short that a search would take longer to set up.
    const SHORT_BYTES: usize = 8;
    let from = if text.get(start) == Some(&b'"') { closing_quote(text, start, delimiter) } else { start };
    let rest = &text[from..];
    let near = rest.iter().take(SHORT_BYTES).position(|&byte| byte == delimiter || byte == b'\n');
    let end = from + near.or_else(|| memchr2(delimiter, b'\n', rest)).unwrap_or(rest.len());
    end - usize::from(end > start && text[end - 1..].starts_with(b"\r\n"))
}

/// Where the field's quotes close, or `start` if they do not close at the end of a field.
fn closing_quote(text: &[u8], start: usize, delimiter: u8) -> usize {
    let (text, mut at) = (&text[..text.len().min(start + MAX_QUOTED_FIELD_BYTES)], start + 1);
    while let Some(distance) = text.get(at..).and_then(|rest| memchr::memchr(b'"', rest)) {
        at += distance + 1;
        match text.get(at) {
            Some(b'"') => at += 1,
            Some(&next) if next != delimiter && !next.is_ascii_whitespace() => break,
            _ => return at,
        }
    }
    start
}

/// Whether only spaces stand between `at` and the end of a field.
#[inline(always)]
pub(super) fn ends_field(text: &[u8], at: usize, delimiter: u8) -> bool {
    let next = text[at..].iter().find(|&&byte| byte != b' ' || byte == delimiter);
    next.is_none_or(|&byte| byte == delimiter || byte == b'\n' || byte == b'\r')
}

/// The end of the line that `at` is in, before its line ending.
pub(super) fn line_end(text: &[u8], at: usize) -> usize {
    let end = memchr::memchr(b'\n', &text[at..]).map_or(text.len(), |distance| at + distance);
    end - usize::from(end > at && text[end - 1..].starts_with(b"\r\n"))
}
