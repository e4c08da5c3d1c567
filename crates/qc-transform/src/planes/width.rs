//! Finding the width of records, from how often a byte equals the one at each distance.

use super::predictor::MAX_WIDTH;

const WINDOW_BYTES: usize = 128;
const WINDOWS: usize = 32;

/// If more windows than this show no records of the width, the data is a mixture and is not split.
const MAX_MISFITS: usize = WINDOWS / 8;

/// Shorter data would not repay a header for each plane.
const MIN_BYTES: usize = 2 << 10;

/// Any multiple of the width matches about as well as the width itself. So the shortest distance that has
/// this percentage of the best count is taken.
const NEAR_BEST_PERCENT: usize = 85;

/// The width of the records in `data`, if it has any. The percentage of bytes that match at that distance
/// must exceed chance by `min_percent`. Chance is the median over the distances that are not multiples of the
/// width.
pub(crate) fn find(data: &[u8], min_percent: usize) -> Option<usize> {
    if data.len() < MIN_BYTES {
        return None;
    }
    let step = (data.len() - WINDOW_BYTES - MAX_WIDTH) / WINDOWS;
    let in_windows = |distance: usize| {
        (0..WINDOWS).map(move |window| {
            let pairs = data[window * step..][..WINDOW_BYTES].iter().zip(&data[window * step + distance..]);
            usize::from(pairs.fold(0, |sum: u8, (first, second)| sum.wrapping_add((first == second).into())))
        })
    };
    let matches: Vec<(usize, usize)> =
        (1..=MAX_WIDTH).map(|distance| (distance, in_windows(distance).sum())).collect();
    let best = matches.iter().map(|&(_, count)| count).max()?;
    let &(width, count) = matches.iter().find(|&&(_, count)| 100 * count >= NEAR_BEST_PERCENT * best)?;
    let mut others: Vec<usize> =
        matches.iter().filter(|(distance, _)| distance % width != 0).map(|&(_, count)| count).collect();
    others.sort_unstable();
    let excess = count.saturating_sub(*others.get(others.len() / 2)?);
    let misfits = in_windows(width).filter(|&count| 100 * count < min_percent * WINDOW_BYTES).count();
    (100 * excess >= min_percent * WINDOWS * WINDOW_BYTES && misfits <= MAX_MISFITS).then_some(width)
}
