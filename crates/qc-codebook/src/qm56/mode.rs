//! Which tilings offer phrases.

use std::fmt;

use qc_tiling::{Pool, Span, Tile, Tiling};

const GOLDEN_PHASES: u64 = 12;

/// √58 − 7, the noble number 62(99 − √5)/9796, and √13 − 3.
const IRRATIONAL_SLOPES: [f64; 3] = [0.615_773_105_863_908_7, 0.612_429_949_509_495, 0.605_551_275_463_989_1];

/// What the paper's greedy search found, in thousandths. These tilings are periodic.
const SEARCHED_SLOPES: [u64; 9] = [502, 619, 617, 616, 620, 614, 621, 622, 612];

/// Three L tiles in five make LLSLS from this tile on.
const PERIOD_5_OFFSET: u64 = 3;

const BITS: usize = u64::BITS as usize;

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
            Self::Period5 => {
                Tiling::periodic(3, 5).iter().map(|tiling| tiling.skip(PERIOD_5_OFFSET)).collect()
            }
            Self::None | Self::All => Vec::new(),
        }
    }

    /// The positions that this mode's tilings offer.
    pub(super) fn offers(self, words: usize) -> Pool {
        let mut pool = Pool::new(words);
        self.rotations().into_iter().for_each(|tiling| pool.add(self.starts(tiling, words)));
        pool
    }

    /// Two neighbouring S tiles merge into an L, except in Period-5. Every slope is above ½, so only
    /// the last two can.
    fn starts(self, tiling: Tiling, words: usize) -> Vec<u64> {
        let mut starts: Vec<u64> = tiling.starts().take(words.div_ceil(BITS)).collect();
        if self != Self::Period5 && words >= Tile::L.words() && is_set(&starts, words - Tile::L.words()) {
            starts[(words - 1) / BITS] &= !(1 << ((words - 1) % BITS));
        }
        starts
    }
}

fn is_set(bitmap: &[u64], word: usize) -> bool {
    bitmap[word / BITS] >> (word % BITS) & 1 == 1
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
    let row = |tiling: Tiling| {
        let starts = mode.starts(tiling, words);
        let span = |start: usize| {
            let tile = if start + 1 == words || is_set(&starts, start + 1) { Tile::S } else { Tile::L };
            Span { tile, start, words: tile.words() }
        };
        (0..words).filter(|&word| is_set(&starts, word)).map(span).collect()
    };
    mode.rotations().into_iter().map(row).collect()
}
