//! The native tokeniser's token boundaries, found as bitmaps, with no branch for each byte.
//!
//! A word is upper-case letters and then lower-case ones, or up to two digits. A mark is a run of one byte,
//! a run of CRLFs, or one UTF-8 symbol or character of a script without spaces. Spaces after a mark belong
//! to it, and a single space between two words belongs to the first. Any other space starts a mark.

use crate::window::{WINDOW_BYTES, Window};

/// Bytes at each end of a window that serve only as context for the bytes between.
const MARGIN: usize = 4;
const MARGIN_MASK: u64 = (1 << MARGIN) - 1;

/// The bytes that one bitmap describes.
pub const CHUNK_BYTES: usize = WINDOW_BYTES - 2 * MARGIN;

/// A bit for each byte of a chunk. Plain `u64`s: `bitvec` takes 12 times the instructions to visit the set bits.
#[derive(Clone, Copy, Default)]
pub(crate) struct Boundaries {
    /// Where a token starts, and where the text ends.
    pub(crate) starts: u64,
    /// The bytes of words.
    pub(crate) words: u64,
    /// The token starts in the last [`MARGIN`] bytes, which are the next window's left margin.
    carry: u64,
}

impl Boundaries {
    /// The boundaries of the next chunk, which starts at `position`, at or before the end of the text.
    #[inline(always)]
    pub(crate) fn next(self, text: &[u8], position: usize) -> Self {
        let window = Window::new(text, position, MARGIN, 0);
        let (upper, digits, spaces) =
            (window.within(b'A'..=b'Z'), window.within(b'0'..=b'9'), window.is(b' '));
        let (char_leads, char_tails) = single_character_tokens(window);
        let lower = window.within(b'a'..=b'z') | window.non_ascii() & !(char_leads | char_tails);
        let words = upper | lower | digits;

        let repeats = window.equal_bytes(Window::new(text, position, MARGIN + 1, 0));
        let crlfs = window.is(b'\r') & window.is(b'\n') >> 1;
        let continued =
            repeats & !(crlfs | crlfs << 2 | char_leads) | crlfs << 1 | crlfs & crlfs << 2 | char_tails;
        let starts = upper & !(upper << 1)
            | lower & !((upper | lower) << 1)
            | digit_pairs(digits, self.carry)
            | !(words | spaces | continued)
            | spaces & words << 1 & !(words >> 1);

        let end = 1 << (text.len() - position).min(CHUNK_BYTES);
        let in_chunk = (starts >> MARGIN | u64::from(position == 0)) & (end - 1) | end;
        Self {
            starts: in_chunk % (1 << CHUNK_BYTES),
            words: words >> MARGIN,
            carry: starts >> CHUNK_BYTES & MARGIN_MASK,
        }
    }
}

/// Calls `visit` with a bitmap for each [`CHUNK_BYTES`] of `text`. A bit is set where a token starts, and
/// where the text ends.
#[inline(always)]
pub fn for_each_chunk(text: &[u8], mut visit: impl FnMut(u64)) {
    let mut boundaries = Boundaries::default();
    for position in (0..=text.len()).step_by(CHUNK_BYTES) {
        boundaries = boundaries.next(text, position);
        visit(boundaries.starts);
    }
}

/// The lead and continuation bytes of the UTF-8 characters that are each a token: symbols, and scripts that
/// are written without spaces. Any other non-ASCII byte counts as a lower-case letter, which suits both
/// alphabets and legacy code pages.
#[inline(always)]
fn single_character_tokens(window: Window) -> (u64, u64) {
    if window.non_ascii() == 0 {
        return (0, 0);
    }
    let tails = window.within(0x80..=0xBF);
    let of_two = window.is(0xC2) & tails >> 1;
    let thai_to_tibetan = window.is(0xE0) & window.within(0xB8..=0xBF) >> 1;
    let burmese_or_khmer = window.is(0xE1) & (window.within(0x80..=0x81) | window.within(0x9E..=0x9F)) >> 1;
    let of_three =
        (window.within(0xE2..=0xEF) | thai_to_tibetan | burmese_or_khmer) & tails >> 1 & tails >> 2;
    let of_four = window.within(0xF0..=0xF4) & tails >> 1 & tails >> 2 & tails >> 3;
    let leads = of_two | of_three | of_four;
    (leads, leads << 1 | (of_three | of_four) << 2 | of_four << 3)
}

/// The first, third, fifth … digit of each number.
#[inline(always)]
fn digit_pairs(digits: u64, carry: u64) -> u64 {
    let mut latest = digits & (!(digits << 1) & !MARGIN_MASK | carry);
    let mut all = latest;
    while latest != 0 {
        latest = latest << 2 & digits & digits << 1 & !all;
        all |= latest;
    }
    all
}
