//! Measures of a word's factors, which are its runs of consecutive tiles.

use std::collections::HashSet;

use crate::Tile;

/// How many different factors of `len` tiles `word` has. A Sturmian word has `len + 1`.
pub fn factor_complexity(word: &[Tile], len: usize) -> usize {
    if len == 0 { 1 } else { word.windows(len).collect::<HashSet<&[Tile]>>().len() }
}

/// The most by which two factors of `len` tiles differ in their number of L tiles. A word is
/// balanced if this is at most 1 for every length.
pub fn imbalance(word: &[Tile], len: usize) -> usize {
    let long = |tile: &Tile| isize::from(*tile == Tile::L);
    let (mut count, mut least, mut most) = (0, 0, 0);
    for (leaving, entering) in word.iter().zip(word.iter().skip(len)) {
        count += long(entering) - long(leaving);
        (least, most) = (least.min(count), most.max(count));
    }
    most.abs_diff(least)
}
