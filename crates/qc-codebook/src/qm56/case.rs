//! Case separation: a mark for every token says how to put its capitals back.

use std::ops::Range;

use super::token::{Starts, is_letter, tokens};
use crate::window::{WINDOW_BYTES, Window};

/// A mark is 0 for no change, 1 for a capital first letter and 2 for all capitals.
pub const MARKS: usize = 3;

const UNCHANGED: u8 = 0;
const CAPITALISED: u8 = 1;
const UPPER: u8 = 2;

/// The run of letters at the start of `text`.
fn leading_letters(text: &mut [u8]) -> &mut [u8] {
    let len = text.iter().take_while(|&&byte| is_letter(byte)).count();
    &mut text[..len]
}

/// The folded text and its marks.
pub(super) fn fold(text: &[u8]) -> (Vec<u8>, Vec<u8>) {
    let (mut folded, mut capital) = (text.to_vec(), next_capital(text, 0));
    let mark = |token: Range<usize>| {
        if token.end <= capital {
            return UNCHANGED;
        }
        capital = next_capital(text, token.end);
        fold_letters(leading_letters(&mut folded[token]))
    };
    let marks = tokens(text).map(mark).collect();
    (folded, marks)
}

fn next_capital(text: &[u8], from: usize) -> usize {
    let first_in_window = |start: usize| {
        let capitals = Window::new(text, start, 0, 0).within(b'A'..=b'Z');
        (capitals != 0).then(|| start + capitals.trailing_zeros() as usize)
    };
    (from..text.len()).step_by(WINDOW_BYTES).find_map(first_in_window).unwrap_or(text.len())
}

fn fold_letters(letters: &mut [u8]) -> u8 {
    let mark = match letters.iter().filter(|byte| byte.is_ascii_uppercase()).count() {
        0 => return UNCHANGED,
        _ if letters.len() > 1 && !letters.iter().any(u8::is_ascii_lowercase) => UPPER,
        1 if letters[0].is_ascii_uppercase() => CAPITALISED,
        _ => return UNCHANGED,
    };
    letters.make_ascii_lowercase();
    mark
}

/// Puts the capitals back into a folded `text`, asking for a mark for each token, and returns how many it asked for.
pub fn restore_case(text: &mut [u8], mut next_mark: impl FnMut() -> u8) -> usize {
    let (mut starts, mut count) = (Starts::default(), 0);
    while let Some(start) = starts.next(text) {
        match next_mark() {
            UNCHANGED => {}
            CAPITALISED => {
                let mut letters = text[start..].iter_mut().take_while(|byte| is_letter(**byte));
                letters.find(|byte| byte.is_ascii()).into_iter().for_each(u8::make_ascii_uppercase);
            }
            _ => leading_letters(&mut text[start..]).make_ascii_uppercase(),
        }
        count += 1;
    }
    count
}
