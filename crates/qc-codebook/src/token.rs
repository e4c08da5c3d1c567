//! The native tokeniser.

use std::hint::select_unpredictable as select;

use crate::Role;
use crate::boundaries::{Boundaries, CHUNK_BYTES};

/// Longer runs are cut into several tokens.
pub(crate) const MAX_TOKEN_BYTES: usize = 128;

/// A piece of the text. Its role is [`Role::Word`], [`Role::Glued`] or [`Role::Mark`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Token {
    pub(crate) start: usize,
    pub(crate) len: usize,
    pub(crate) role: Role,
}

/// Visits the tokens of a text. Every byte is in one, except a single space between two words.
#[inline(always)]
pub(crate) fn for_each_token(text: &[u8], mut visit: impl FnMut(Token)) {
    let (mut boundaries, mut start, mut role) = (Boundaries::default(), 0, Role::Mark);
    for position in (0..=text.len()).step_by(CHUNK_BYTES) {
        boundaries = boundaries.next(text, position);
        let mut remaining = boundaries.starts;
        while remaining != 0 {
            let offset = remaining.trailing_zeros();
            let end = position + offset as usize;
            let ends_in_space = text.get(end.wrapping_sub(1)) == Some(&b' ');
            let word_follows = boundaries.words >> offset & 1 == 1;
            // A space is dropped only where the decoder's rule implies one, so any boundaries are lossless.
            let len = end - start - usize::from((role != Role::Mark) & ends_in_space & word_follows);
            if (1..=MAX_TOKEN_BYTES).contains(&len) {
                visit(Token { start, len, role });
            } else {
                split_run(Token { start, len, role }).for_each(&mut visit);
            }
            let word_role = select((role == Role::Mark) | ends_in_space, Role::Word, Role::Glued);
            role = select(word_follows, word_role, Role::Mark);
            (start, remaining) = (end, remaining & (remaining - 1));
        }
    }
}

/// Splits an overlong run into tokens. An empty run gives none.
#[cold]
fn split_run(run: Token) -> impl Iterator<Item = Token> {
    (0..run.len).step_by(MAX_TOKEN_BYTES).map(move |done| Token {
        start: run.start + done,
        len: (run.len - done).min(MAX_TOKEN_BYTES),
        role: if done > 0 && run.role == Role::Word { Role::Glued } else { run.role },
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cut(text: &str) -> Vec<String> {
        let show = |token: Token| {
            let glue = if token.role == Role::Glued { "+" } else { "" };
            format!("{glue}{}", &text[token.start..][..token.len])
        };
        let mut tokens = Vec::new();
        for_each_token(text.as_bytes(), |token| tokens.push(show(token)));
        tokens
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
    fn a_stray_lead_byte_does_not_draw_a_character_into_its_word() {
        let mut lens = Vec::new();
        for_each_token(b"\xC2\xC2\xA0 .", |token| lens.push(token.len));
        assert_eq!(lens, [1, 3, 1]);
    }

    #[test]
    fn letters_of_scripts_without_spaces_stand_alone() {
        assert_eq!(cut("ไทยកខ घर"), ["ไ", "ท", "ย", "ក", "ខ ", "घर"]);
    }

    #[test]
    fn long_runs_are_cut() {
        let (word, rule) = ("a".repeat(MAX_TOKEN_BYTES), "=".repeat(MAX_TOKEN_BYTES));
        assert_eq!(cut(&format!("{word} {word}b{rule}= ")), [&word, &word, "+b", &rule, "= "]);
    }

    #[test]
    fn tokens_are_the_same_wherever_a_chunk_ends() {
        let text = "a 12345678901 bC  d\r\n\r\n 日本 😀£é--- XYz 7";
        let expected = cut(text);
        for shift in 1..=2 * CHUNK_BYTES {
            assert_eq!(cut(&format!("{}{text}", "#".repeat(shift)))[1..], expected, "after {shift} bytes");
        }
    }

    #[test]
    fn line_ends_keep_their_indentation() {
        assert_eq!(cut("a\r\n\r\n  b\n--"), ["a", "\r\n\r\n  ", "b", "\n", "--"]);
    }
}
