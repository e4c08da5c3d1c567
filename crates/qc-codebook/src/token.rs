//! The native tokeniser.

use crate::Role;

/// Longer runs are cut into several tokens.
pub(crate) const MAX_TOKEN_BYTES: usize = 128;

const MAX_DIGITS: usize = 2;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Class {
    /// A small ASCII letter, or a byte of an alphabetic script beyond ASCII.
    Lower,
    Upper,
    Digit,
    /// Opens a UTF-8 character that stands alone (CJK, signs), or is a letter of a legacy code page.
    Lead,
    Other,
}

static CLASSES: [Class; 256] = {
    let mut classes = [Class::Other; 256];
    let mut byte = 0;
    while byte < classes.len() {
        classes[byte] = match byte as u8 {
            0xC2 | 0xE2..=0xF4 => Class::Lead,
            b'a'..=b'z' | 0x80.. => Class::Lower,
            b'A'..=b'Z' => Class::Upper,
            b'0'..=b'9' => Class::Digit,
            _ => Class::Other,
        };
        byte += 1;
    }
    classes
};

/// A piece of the text. Its role is [`Role::Word`], [`Role::Glued`] or [`Role::Mark`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Token {
    pub(crate) start: usize,
    pub(crate) len: usize,
    pub(crate) role: Role,
}

/// The tokens of a text. Every byte is in one, except a single space between two words.
pub(crate) struct Tokens<'text> {
    text: &'text [u8],
    position: usize,
    after_word: bool,
}

impl<'text> Tokens<'text> {
    pub(crate) fn new(text: &'text [u8]) -> Self {
        Self { text, position: 0, after_word: false }
    }
}

impl Iterator for Tokens<'_> {
    type Item = Token;

    #[inline]
    fn next(&mut self) -> Option<Token> {
        let spaced = self.after_word & (*self.text.get(self.position)? == b' ');
        let mut start = self.position + usize::from(spaced);
        let (len, role) = match word_len(window(self.text, start)) {
            0 => {
                start = self.position;
                (mark_len(window(self.text, start)), Role::Mark)
            }
            len => (len, if self.after_word && !spaced { Role::Glued } else { Role::Word }),
        };
        self.after_word = role != Role::Mark;
        self.position = start + len;
        Some(Token { start, len, role })
    }
}

#[inline]
fn window(text: &[u8], start: usize) -> &[u8] {
    &text[start..text.len().min(start + MAX_TOKEN_BYTES)]
}

#[inline]
fn run(bytes: &[u8], class: Class) -> usize {
    bytes.iter().take_while(|&&byte| CLASSES[usize::from(byte)] == class).count()
}

/// How many of the first eight bytes are small ASCII letters before any that is not, without a
/// branch for each.
#[inline]
fn ascii_lower_run(bytes: [u8; 8]) -> usize {
    const EACH: u64 = u64::MAX / 0xFF;
    const TOPS: u64 = EACH * 0x80;
    let bytes = u64::from_le_bytes(bytes);
    let at_least = |bound: u8| (bytes | TOPS) - EACH * u64::from(bound);
    let lower = at_least(b'a') & !at_least(b'z' + 1) & !bytes;
    (!lower & TOPS).trailing_zeros() as usize / 8
}

/// The length of the word or number that `bytes` begins with, or 0.
#[inline]
fn word_len(bytes: &[u8]) -> usize {
    let Some(first) = bytes.first().map(|&byte| CLASSES[usize::from(byte)]) else { return 0 };
    if first == Class::Other {
        return 0;
    }
    let mut len = usize::from(first == Class::Upper);
    len += bytes[len..].first_chunk().map_or(0, |&chunk| ascii_lower_run(chunk));
    if bytes.get(len).is_some_and(|&byte| CLASSES[usize::from(byte)] == Class::Other) {
        return len;
    }
    match first {
        Class::Digit => return run(&bytes[..bytes.len().min(MAX_DIGITS)], Class::Digit),
        Class::Upper if len == 1 => len = run(bytes, Class::Upper),
        _ => {}
    }
    loop {
        len += run(&bytes[len..], Class::Lower);
        match bytes.get(len) {
            Some(&byte) if CLASSES[usize::from(byte)] == Class::Lead && character_len(&bytes[len..]) == 0 => {
                len += 1
            }
            _ => return len,
        }
    }
}

/// The length of the UTF-8 character that a [`Class::Lead`] byte opens, or 0 if it is not whole.
#[inline]
fn character_len(bytes: &[u8]) -> usize {
    let len = bytes[0].leading_ones() as usize;
    let is_continuation = |byte: &u8| byte.leading_ones() == 1;
    if bytes.get(1..len).is_some_and(|tail| tail.iter().all(is_continuation)) { len } else { 0 }
}

/// The length of one character, a CRLF or a run of one byte, with the spaces after it.
#[inline]
fn mark_len(bytes: &[u8]) -> usize {
    let head = match *bytes {
        [0x80..=0xFF, ..] => character_len(bytes).max(1),
        [b'\r', b'\n', ..] => 2 * bytes.chunks_exact(2).take_while(|pair| pair == b"\r\n").count(),
        _ => repeats(bytes, bytes[0]),
    };
    head + repeats(&bytes[head..], b' ')
}

/// How many times `bytes` begins with `wanted`. Up to seven take no branch that depends on the answer.
#[inline]
fn repeats(bytes: &[u8], wanted: u8) -> usize {
    let differences = |&chunk: &[u8; 8]| u64::from_le_bytes(chunk) ^ u64::from_le_bytes([wanted; 8]);
    match bytes.first_chunk().map(differences) {
        Some(differences @ 1..) => differences.trailing_zeros() as usize / 8,
        _ => bytes.iter().take_while(|&&byte| byte == wanted).count(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cut(text: &str) -> Vec<String> {
        let show = |token: Token| {
            let glue = if token.role == Role::Glued { "+" } else { "" };
            format!("{glue}{}", &text[token.start..][..token.len])
        };
        Tokens::new(text.as_bytes()).map(show).collect()
    }

    #[test]
    fn a_single_space_between_words_is_implied() {
        assert_eq!(cut("to be,  or  not "), ["to", "be", ",  ", "or", "  ", "not", " "]);
    }

    #[test]
    fn words_are_cut_where_lower_case_meets_upper_case() {
        assert_eq!(cut("getHTTPCode Now"), ["get", "+HTTPCode", "Now"]);
    }

    #[test]
    fn digits_come_in_pairs() {
        assert_eq!(cut("in 19135"), ["in", "19", "+13", "+5"]);
    }

    #[test]
    fn alphabets_make_words_and_ideographs_stand_alone() {
        assert_eq!(cut("мир café日本"), ["мир", "café", "日", "本"]);
    }

    #[test]
    fn line_ends_keep_their_indentation() {
        assert_eq!(cut("a\r\n\r\n  b\n--"), ["a", "\r\n\r\n  ", "b", "\n", "--"]);
    }
}
