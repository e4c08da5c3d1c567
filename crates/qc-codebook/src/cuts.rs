//! Where the native tokeniser cuts, found for many bytes at once and with no branch for each.
//!
//! A word is capitals and then small letters, or up to two digits. A mark is a run of one byte, a run of
//! CRLFs or a character that stands alone. Spaces go with the mark before them, and a single one
//! between two words with the first. Any others open a mark.

use crate::window::{WINDOW_BYTES, Window};

/// Bytes at each end of a window that are only there as the neighbours of others.
const MARGIN: usize = 4;

/// The bytes that one [`Cuts`] describes.
pub(crate) const STRETCH: usize = WINDOW_BYTES - 2 * MARGIN;

/// A bit for each byte of a stretch.
#[derive(Clone, Copy, Default)]
pub(crate) struct Cuts {
    /// Where a token starts, and where the text ends.
    pub(crate) starts: u64,
    /// The bytes of words.
    pub(crate) words: u64,
    /// The starts of the last bytes, as the next window's margin has them.
    carried: u64,
}

impl Cuts {
    /// Those of the stretch from `position`, which follows this one and is at most the text's end.
    #[inline(always)]
    pub(crate) fn next(self, text: &[u8], position: usize) -> Self {
        let window = Window::new(text, position, MARGIN, 0);
        let (upper, digits, spaces) =
            (window.within(b'A'..=b'Z'), window.within(b'0'..=b'9'), window.is(b' '));
        let (loners, loner_tails) = lone_characters(window);
        let lower = window.within(b'a'..=b'z') | window.beyond_ascii() & !(loners | loner_tails);
        let words = upper | lower | digits;

        let repeats = window.agrees_with(Window::new(text, position, MARGIN + 1, 0));
        let crlfs = window.is(b'\r') & window.is(b'\n') >> 1;
        let continued =
            repeats & !(crlfs | crlfs << 2 | loners) | crlfs << 1 | crlfs & crlfs << 2 | loner_tails;
        let starts = upper & !(upper << 1)
            | lower & !((upper | lower) << 1)
            | digit_pairs(digits, self.carried)
            | !(words | spaces | continued)
            | spaces & words << 1 & !(words >> 1);

        let end = 1 << (text.len() - position).min(STRETCH);
        let own = (starts >> MARGIN | u64::from(position == 0)) & (end - 1) | end;
        Self {
            starts: own % (1 << STRETCH),
            words: words >> MARGIN,
            carried: starts >> STRETCH & MARGIN_BITS,
        }
    }
}

const MARGIN_BITS: u64 = (1 << MARGIN) - 1;

/// The first and the later bytes of whole UTF-8 characters that stand alone: signs, and scripts that are
/// written without spaces. All other bytes beyond ASCII count as small letters, of an alphabet or a legacy code page.
#[inline(always)]
fn lone_characters(window: Window) -> (u64, u64) {
    if window.beyond_ascii() == 0 {
        return (0, 0);
    }
    let tails = window.within(0x80..=0xBF);
    let of_two = window.is(0xC2) & tails >> 1;
    let thai_to_tibetan = window.is(0xE0) & window.within(0xB8..=0xBF) >> 1;
    let burmese_or_khmer = window.is(0xE1) & (window.within(0x80..=0x81) | window.within(0x9E..=0x9F)) >> 1;
    let of_three =
        (window.within(0xE2..=0xEF) | thai_to_tibetan | burmese_or_khmer) & tails >> 1 & tails >> 2;
    let of_four = window.within(0xF0..=0xF4) & tails >> 1 & tails >> 2 & tails >> 3;
    let heads = of_two | of_three | of_four;
    (heads, heads << 1 | (of_three | of_four) << 2 | of_four << 3)
}

/// The first, third, fifth … digit of each number.
#[inline(always)]
fn digit_pairs(digits: u64, carried: u64) -> u64 {
    let mut latest = digits & (!(digits << 1) & !MARGIN_BITS | carried);
    let mut all = latest;
    while latest != 0 {
        latest = latest << 2 & digits & digits << 1 & !all;
        all |= latest;
    }
    all
}
