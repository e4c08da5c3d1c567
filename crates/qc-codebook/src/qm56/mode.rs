//! Which tilings offer phrases.

use std::fmt;

use qc_tiling::{Pool, Span, Tile, Tiling, cover};

const GOLDEN_PHASES: u64 = 12;

/// √58 − 7, the noble number 62(99 − √5)/9796, and √13 − 3.
const IRRATIONAL_SLOPES: [f64; 3] = [0.615_773_105_863_908_7, 0.612_429_949_509_495, 0.605_551_275_463_989_1];

/// What the paper's greedy search found, in thousandths. These tilings are periodic.
const SEARCHED_SLOPES: [u64; 9] = [502, 619, 617, 616, 620, 614, 621, 622, 612];

const PERIOD_5: [Tile; 5] = [Tile::L, Tile::L, Tile::S, Tile::L, Tile::S];

/// Where QM56's encoder may use a phrase of three words or more. A decoder does not need to know.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TilingMode {
    /// Where any of the paper's 36 tilings offers it.
    #[default]
    Multi,
    /// Where any of its 12 golden tilings does.
    Fib,
    /// Where the periodic tiling LLSLS does.
    Period5,
    /// Nowhere, and no pairs either.
    None,
    /// Everywhere: the control for all the others.
    All,
}

impl TilingMode {
    /// Every mode.
    pub const EVERY: &[Self] = &[Self::Multi, Self::Fib, Self::Period5, Self::None, Self::All];

    fn rotations(self) -> Vec<Tiling> {
        let golden = (0..GOLDEN_PHASES).map(|phase| Tiling::GOLDEN.skip(phase));
        let others = IRRATIONAL_SLOPES
            .map(Tiling::with_slope)
            .into_iter()
            .chain(SEARCHED_SLOPES.map(|long| Tiling::periodic(long, 1000)));
        match self {
            Self::Multi => golden
                .chain(others.flatten().flat_map(|tiling| [Ok(tiling), tiling.at_phase(0.5)]).flatten())
                .collect(),
            Self::Fib => golden.collect(),
            Self::Period5 | Self::None | Self::All => Vec::new(),
        }
    }

    /// The positions that this mode's tilings offer.
    pub(super) fn offers(self, words: usize) -> Pool {
        let mut pool = Pool::new(words);
        if self == Self::Period5 {
            pool.add(period_5(words));
        }
        self.rotations().into_iter().for_each(|tiling| pool.add(bottom_row(tiling, words)));
        pool
    }
}

/// Two neighbouring S tiles merge into an L. Every slope is above ½, so only the last two can.
fn bottom_row(tiling: Tiling, words: usize) -> impl Iterator<Item = Span> {
    let mut left = words;
    let merge_last = move |tile: Tile| {
        let tile = if left == Tile::L.words() { Tile::L } else { tile };
        left = left.saturating_sub(tile.words());
        tile
    };
    cover(tiling.tiles().map(merge_last), words)
}

fn period_5(words: usize) -> impl Iterator<Item = Span> {
    cover(PERIOD_5.into_iter().cycle(), words)
}

impl fmt::Display for TilingMode {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Multi => "multi",
            Self::Fib => "fib",
            Self::Period5 => "period5",
            Self::None => "none",
            Self::All => "all",
        })
    }
}

/// The bottom row of each of the tilings of `mode` over `words` words.
pub fn bottom_rows(mode: TilingMode, words: usize) -> Vec<Vec<Span>> {
    match mode {
        TilingMode::Period5 => vec![period_5(words).collect()],
        _ => mode.rotations().into_iter().map(|tiling| bottom_row(tiling, words).collect()).collect(),
    }
}
