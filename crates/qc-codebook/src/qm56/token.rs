//! QM56's tokens: a run of letters or any one other byte, with all the blanks after it.

use std::ops::Range;

const CHUNK: usize = u64::BITS as usize;

#[inline]
pub(super) fn is_letter(byte: u8) -> bool {
    byte.is_ascii_alphabetic() | !byte.is_ascii()
}

#[inline]
fn is_blank(byte: u8) -> bool {
    (byte == b' ') | (byte == b'\n') | (byte == b'\r') | (byte == b'\t')
}

/// Finds where tokens start, 64 bytes at a time and without a branch for each byte. It does not
/// hold the text, so the caller may change the case of its letters on the way.
#[derive(Default)]
pub(super) struct Starts {
    /// The end of the chunk that `unseen` describes.
    scanned: usize,
    unseen: u64,
    after_letter: bool,
}

impl Starts {
    #[inline]
    pub(super) fn next(&mut self, text: &[u8]) -> Option<usize> {
        while self.unseen == 0 {
            let rest = text.get(self.scanned..).filter(|rest| !rest.is_empty())?;
            let chunk = rest
                .first_chunk()
                .copied()
                .unwrap_or_else(|| std::array::from_fn(|at| rest.get(at).copied().unwrap_or(b' ')));
            let letters = mask(&chunk, is_letter);
            let continues = letters & (letters << 1 | u64::from(self.after_letter));
            self.unseen = !(mask(&chunk, is_blank) | continues) | u64::from(self.scanned == 0);
            self.after_letter = letters >> (CHUNK - 1) == 1;
            self.scanned += CHUNK;
        }
        let start = self.scanned - CHUNK + self.unseen.trailing_zeros() as usize;
        self.unseen &= self.unseen - 1;
        Some(start)
    }
}

#[inline(always)]
fn mask(chunk: &[u8; CHUNK], test: fn(u8) -> bool) -> u64 {
    /// Moves the low bit of each of eight bytes into the top byte.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    let flags: [u8; CHUNK] = std::array::from_fn(|at| test(chunk[at]).into());
    let eights =
        flags.as_chunks().0.iter().map(|&eight| u64::from_le_bytes(eight).wrapping_mul(GATHER) >> 56);
    eights.rev().fold(0, |mask, bits| mask << 8 | bits)
}

pub(super) fn tokens(text: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let mut starts = Starts::default();
    let mut next = starts.next(text);
    std::iter::from_fn(move || {
        let start = std::mem::replace(&mut next, starts.next(text))?;
        Some(start..next.unwrap_or(text.len()))
    })
}
