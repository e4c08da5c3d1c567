//! The facts about a parse from which the encoder chooses its parameters. None of this is part of the format.

use qc_codebook::{Codebook, Role, Size, Symbol};

use super::preset::Preset;
use crate::hash::GOLDEN;

/// Below this many symbols the tables fit the caches, so lanes would only cost compression.
pub(super) const ONE_LANE_SYMBOLS: usize = 1 << 17;

/// From this many symbols, a context that gains little is dropped for speed.
pub(super) const LONG_SYMBOLS: usize = 1 << 20;

/// Data counts as binary if more than one byte in this many is zero.
const MAX_BYTES_PER_ZERO: u64 = 64;

/// The counts that size a model's tables and pick its contexts.
#[derive(Clone, Copy)]
pub(super) struct Profile {
    pub(super) symbols: usize,
    /// The number of entries in the codebook, which is at least 1.
    pub(super) entries: usize,
    /// Whether pairs of symbols recur so seldom that a short match does as well as an order-2 context.
    pub(super) has_sparse_pairs: bool,
    /// Whether each word comes only once or so, which leaves nothing for large tables to learn.
    pub(super) is_word_list: bool,
    /// Whether the symbols are bytes and zeros are common, as in tables and code and in no text.
    pub(super) is_binary: bool,
    /// Whether strides gain enough on these symbols to be worth their time.
    pub(super) has_strides: bool,
    /// About how many different runs of symbols there are, which bounds the contexts of any order.
    pub(super) runs: usize,
}

impl Profile {
    pub(super) fn ordinary(symbols: usize) -> Self {
        Self {
            symbols,
            entries: 1,
            has_sparse_pairs: false,
            is_word_list: false,
            is_binary: false,
            has_strides: false,
            runs: symbols,
        }
    }

    /// The profile of a parse of this `size`. `codebook` may be that of a sample.
    pub(super) fn of(codebook: &Codebook, preset: Preset, size @ Size { symbols, entries }: Size) -> Self {
        const MAX_LIST_USES_PER_ENTRY: usize = 4;
        let is_word_list = (ONE_LANE_SYMBOLS..MAX_LIST_USES_PER_ENTRY * entries).contains(&symbols);
        Self {
            symbols,
            entries: entries.max(1),
            has_sparse_pairs: are_pairs_sparse(codebook, size),
            is_word_list,
            is_binary: matches!(preset, Preset::Code | Preset::Table)
                || (preset == Preset::Bytes && has_many_zeros(codebook)),
            has_strides: preset == Preset::Table,
            runs: symbols,
        }
    }

    /// Adds the facts that need the `symbols` themselves. Counting their distinct runs takes a pass over
    /// them, so it is done only if `counts_runs` is set.
    pub(super) fn with_symbols(self, symbols: &[u32], preset: Preset, counts_runs: bool) -> Self {
        let zeros = || symbols.iter().filter(|&&byte| byte == 0).count() as u64;
        let is_short_table =
            preset == Preset::FixedBytes && MAX_BYTES_PER_ZERO * zeros() > symbols.len() as u64;
        Self {
            runs: if counts_runs { distinct_runs(symbols) } else { self.runs },
            has_strides: self.has_strides || is_short_table,
            ..self
        }
    }
}

/// Estimates the number of distinct runs of symbols, by counting the bits that their hashes set in a bitmap.
/// Collisions make the estimate a little low.
fn distinct_runs(symbols: &[u32]) -> usize {
    /// Longer than any context.
    const RUN_SYMBOLS: usize = 10;
    const BITS_PER_RUN: usize = 8;
    const MAX_BITS: usize = 1 << 24;
    let bits = (BITS_PER_RUN * symbols.len()).next_power_of_two().clamp(u64::BITS as usize, MAX_BITS);
    let mut seen = vec![0_u64; bits / u64::BITS as usize];
    for run in symbols.windows(RUN_SYMBOLS) {
        let hash =
            run.iter().fold(0, |hash: u64, &symbol| (hash ^ u64::from(symbol + 1)).wrapping_mul(GOLDEN));
        let bit = hash >> (u64::BITS - bits.ilog2());
        seen[(bit / u64::from(u64::BITS)) as usize] |= 1 << (bit % u64::from(u64::BITS));
    }
    seen.iter().map(|word| word.count_ones() as usize).sum()
}

/// Roughly how often the `wanted` symbols are used.
fn uses(codebook: &Codebook, wanted: impl Fn(&Symbol<'_>) -> bool) -> u64 {
    codebook.symbols().filter(wanted).map(|symbol| 1 << symbol.weight_class).sum()
}

fn has_many_zeros(codebook: &Codebook) -> bool {
    MAX_BYTES_PER_ZERO * uses(codebook, |symbol| symbol.text.contains(&0)) > uses(codebook, |_| true)
}

/// Whether pairs of symbols seldom recur. That is so in a large vocabulary, except one of ideographs, where a
/// pair is often just one word.
fn are_pairs_sparse(codebook: &Codebook, Size { symbols, entries }: Size) -> bool {
    const MAX_USES_PER_ENTRY: usize = 128;
    const MAX_IDEOGRAPH_FRACTION: u64 = 6;
    let is_ideograph = |symbol: &Symbol<'_>| symbol.role == Role::Mark && symbol.opens_with_ideograph();
    (LONG_SYMBOLS..MAX_USES_PER_ENTRY * entries).contains(&symbols)
        && uses(codebook, is_ideograph) <= uses(codebook, |_| true) / MAX_IDEOGRAPH_FRACTION
}
