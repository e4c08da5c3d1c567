//! QM56's tokens: a run of letters or any one other byte, with all the blanks after it.

use std::ops::Range;

use crate::window::{WINDOW_BYTES, Window};

#[inline]
pub(super) fn is_letter(byte: u8) -> bool {
    byte.is_ascii_alphabetic() | !byte.is_ascii()
}

/// Finds where tokens start, 64 bytes at a time and without a branch for each byte. It does not
/// hold the text, so the caller may change the case of its letters between calls.
#[derive(Default)]
pub(super) struct Starts {
    /// The end of the window that `remaining` describes.
    scanned: usize,
    remaining: u64,
    after_letter: bool,
}

impl Starts {
    #[inline(always)]
    pub(super) fn next(&mut self, text: &[u8]) -> Option<usize> {
        while self.remaining == 0 {
            if self.scanned >= text.len() {
                return None;
            }
            self.scan(Window::new(text, self.scanned, 0, b' '));
        }
        let start = self.scanned - WINDOW_BYTES + self.remaining.trailing_zeros() as usize;
        self.remaining &= self.remaining - 1;
        Some(start)
    }

    fn scan(&mut self, window: Window) {
        let letters = window.within(b'a'..=b'z') | window.within(b'A'..=b'Z') | window.non_ascii();
        let blanks = window.is(b' ') | window.is(b'\n') | window.is(b'\r') | window.is(b'\t');
        let continues = letters & (letters << 1 | u64::from(self.after_letter));
        self.remaining = !(blanks | continues) | u64::from(self.scanned == 0);
        self.after_letter = letters >> (WINDOW_BYTES - 1) == 1;
        self.scanned += WINDOW_BYTES;
    }
}

pub(super) fn tokens(text: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let mut starts = Starts::default();
    let mut next = starts.next(text);
    std::iter::from_fn(move || {
        let start = std::mem::replace(&mut next, starts.next(text))?;
        Some(start..next.unwrap_or(text.len()))
    })
}
