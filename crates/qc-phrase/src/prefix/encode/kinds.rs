//! Classifies the stretches of a block as words, other bytes or noise, from a sample of each.

use qc_codebook::{BIT, rarity};

/// A block is classified in pieces of this length. Each part has its own tables and codebook, so short parts
/// would be wasteful.
const PIECE_BYTES: usize = 256 << 10;

/// A piece's sample is this many windows of this length.
const WINDOWS: usize = 16;
const WINDOW_BYTES: usize = 128;

/// A piece counts as words if at most this percentage of its bytes are control characters.
const MAX_CONTROLS_PERCENT: usize = 2;
/// At least this percentage must also be blanks, marks or the lead bytes of ideographs.
const MIN_SEPARATORS_PERCENT: usize = 6;

/// A sample is noise if its entropy is at least this many tenths of a bit per byte.
const NOISE_TENTHS: u32 = 78;

fn windows(piece: &[u8]) -> impl Iterator<Item = &[u8]> {
    piece
        .chunks(piece.len().div_ceil(WINDOWS).max(WINDOW_BYTES))
        .map(|chunk| &chunk[..chunk.len().min(WINDOW_BYTES)])
}

fn has_words(piece: &[u8]) -> bool {
    let count = |is_counted: fn(u8) -> bool| -> usize {
        let in_window = |window: &[u8]| window.iter().map(|&byte| u8::from(is_counted(byte))).sum::<u8>();
        windows(piece).map(|window| usize::from(in_window(window))).sum()
    };
    let len = count(|_| true);
    100 * count(|byte| byte < b'\t') <= MAX_CONTROLS_PERCENT * len
        && 100
            * count(|byte| (byte.is_ascii() & !byte.is_ascii_alphanumeric()) | (0xE0..=0xEF).contains(&byte))
            >= MIN_SEPARATORS_PERCENT * len
}

/// The length of the stretch that `data` begins with, and whether it has words. The stretch ends only at two
/// pieces in a row of the other kind.
pub(super) fn first_stretch(data: &[u8]) -> (usize, bool) {
    let kinds: Vec<bool> = data.chunks(PIECE_BYTES).map(has_words).collect();
    let is_words = kinds.iter().take(3).filter(|&&is_words| is_words).count() * 2 > kinds.len().min(3);
    let pieces = kinds.windows(2).skip(1).position(|pair| pair == [!is_words; 2]);
    (pieces.map_or(data.len(), |pieces| (1 + pieces) * PIECE_BYTES), is_words)
}

/// Whether a code for the bytes of `data` would gain next to nothing.
pub(super) fn is_noise(data: &[u8]) -> bool {
    data.chunks(PIECE_BYTES).all(|piece| {
        let mut counts = [0; 256];
        windows(piece).flatten().for_each(|&byte| counts[usize::from(byte)] += 1);
        let total = counts.iter().sum();
        10 * counts.iter().map(|&count| count * rarity(count, total)).sum::<u32>()
            >= NOISE_TENTHS * BIT * total
    })
}
