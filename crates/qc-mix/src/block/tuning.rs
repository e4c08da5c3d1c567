//! The encoder's parameters for each preset, level and length. None of this is part of the format.

use qc_codebook::{Codebook, ParseOptions, Role, Size, Symbol, Units};

use super::codebook::STATIC_TABLES;
use super::params::Model;
use super::preset::Preset;
use crate::params::Parameters;
use crate::softmax::LockstepParams;
use crate::{BinaryContext, BinaryParams, Context, SoftmaxParams, SymbolInfo};

/// Levels up to this use the 15-way model, and higher ones the binary model.
const LAST_SOFTMAX_LEVEL: u8 = 6;
const FIRST_BINARY_LEVEL: u8 = LAST_SOFTMAX_LEVEL + 1;

/// Below this many symbols the tables fit the caches, so lanes would only cost compression.
const ONE_LANE_SYMBOLS: usize = 1 << 17;

/// Machine code gains so much from its transform that it can spend a little on decoding three times as fast.
const LOCKSTEP_CODE_SYMBOLS: usize = 1 << 15;

/// From this many symbols the tables are far beyond the caches, and eight lanes hide more of the waiting.
const EIGHT_LANE_SYMBOLS: usize = 1 << 21;

/// From this many symbols, a context that gains little is dropped for speed.
const LONG_SYMBOLS: usize = 1 << 20;

/// A smaller match table is hardly faster, and loses distant repeats, such as revisions of one document.
const MAX_MATCH_BITS: u8 = 20;

/// Binary data has a zero in this many bytes.
const MAX_BYTES_PER_ZERO: u64 = 64;

/// With strides: the byte that the best of them expects, and how well it has done.
const STRIDE_CONTEXT: Context = Context::BRACKET.with(Context::INDENT);

/// More phrases mean fewer steps, but less precise contexts.
pub(super) fn phrase_options(level: u8) -> ParseOptions {
    let mut options = ParseOptions::default();
    (options.min_phrase_uses, options.min_phrase_share) = match level {
        ..=7 => (16, 50),
        _ => (32, 80),
    };
    options
}

/// How the codebook is coded: log₂ of its model's slots, or [`STATIC_TABLES`]. Those take a fraction of the time and
/// make it about a sixth larger, which matters little if each entry is used often.
pub(super) fn codebook_bits(level: u8, Profile { symbols, entries, .. }: Profile) -> u8 {
    let (min_static_uses, max_bits) = match level {
        ..=4 => (8, 14),
        5 => (12, 16),
        6 => (24, 17),
        _ => (usize::MAX, 18),
    };
    if symbols >= LONG_SYMBOLS >> (LAST_SOFTMAX_LEVEL.saturating_sub(level) * 2)
        && symbols / entries >= min_static_uses
    {
        STATIC_TABLES
    } else {
        (entries.ilog2() as u8 + 5).clamp(10, max_bits)
    }
}

/// The counts that size a model's tables and pick its contexts.
#[derive(Clone, Copy)]
pub(super) struct Profile {
    symbols: usize,
    /// Of the codebook, and at least 1.
    entries: usize,
    /// Whether pairs of symbols recur so seldom that a short match does as well as an order-2 context.
    has_sparse_pairs: bool,
    /// Whether each word comes only once or so, which leaves nothing for large tables to learn.
    is_word_list: bool,
    /// Whether the symbols are bytes and zeros are common, as in tables and code and in no text.
    is_binary: bool,
    /// Whether they repay the time that strides take.
    has_strides: bool,
    /// About how many different runs of symbols there are, which bounds the contexts of any order.
    runs: usize,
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

    /// `codebook` may be that of a sample.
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

    /// Adds what only the `symbols` themselves show. Their runs are counted at the levels whose tables are large enough for it to matter.
    pub(super) fn with_symbols(self, symbols: &[u32], preset: Preset, level: u8) -> Self {
        let zeros = || symbols.iter().filter(|&&byte| byte == 0).count() as u64;
        let is_short_table =
            preset == Preset::FixedBytes && MAX_BYTES_PER_ZERO * zeros() > symbols.len() as u64;
        Self {
            runs: if level > FIRST_BINARY_LEVEL { distinct_runs(symbols) } else { self.runs },
            has_strides: self.has_strides || is_short_table,
            ..self
        }
    }
}

/// It counts the bits that their hashes set in a table of several bits for each, so it is a little low.
fn distinct_runs(symbols: &[u32]) -> usize {
    /// Longer than any context.
    const RUN_SYMBOLS: usize = 10;
    const BITS_PER_RUN: usize = 8;
    const MAX_BITS: usize = 1 << 24;
    const GOLDEN: u64 = 0x9E37_79B9_7F4A_7C15;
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

/// Pairs from a large vocabulary seldom recur, unless they are ideographs, of which a pair is only a word.
fn are_pairs_sparse(codebook: &Codebook, Size { symbols, entries }: Size) -> bool {
    const MAX_USES_PER_ENTRY: usize = 128;
    const MAX_IDEOGRAPH_FRACTION: u64 = 6;
    let is_ideograph = |symbol: &Symbol<'_>| symbol.role == Role::Mark && symbol.opens_with_ideograph();
    (LONG_SYMBOLS..MAX_USES_PER_ENTRY * entries).contains(&symbols)
        && uses(codebook, is_ideograph) <= uses(codebook, |_| true) / MAX_IDEOGRAPH_FRACTION
}

pub(super) fn model(level: u8, preset: Preset, profile: Profile) -> Model {
    if preset == Preset::Bases {
        Model::Softmax(for_bases(profile.symbols))
    } else if level >= FIRST_BINARY_LEVEL {
        Model::Binary(binary(level, preset.units(), profile))
    } else if uses_lockstep(level, preset, profile) {
        Model::Lockstep(lockstep(level, preset, profile))
    } else {
        Model::Softmax(softmax(level, preset, profile))
    }
}

/// Sixteen lanes each start without the repeats that the others have yet to reach, and blur each other's counts. That
/// costs bytes more than words, so the default pays it only on long binary data.
fn uses_lockstep(level: u8, preset: Preset, Profile { symbols, is_binary, .. }: Profile) -> bool {
    match (preset, level) {
        (Preset::Bytes | Preset::Table, LAST_SOFTMAX_LEVEL) => is_binary && symbols >= LONG_SYMBOLS,
        (Preset::Code, _) => symbols >= LOCKSTEP_CODE_SYMBOLS,
        _ => symbols >= ONE_LANE_SYMBOLS,
    }
}

fn lockstep(level: u8, preset: Preset, profile: Profile) -> LockstepParams {
    let mut params = LockstepParams::BASELINE;
    let [last, layout, pair] = params.contexts;
    let (none, triple) = (Context::NONE, pair | Context::THIRD_LAST);
    // Keys and word lists are slow to code and gain nothing from tables beyond the caches.
    let is_unpredictable = preset == Preset::Keys || profile.is_word_list;
    (params.contexts, params.slot_bits, params.match_order) = match (preset.units(), level) {
        (Units::Words, ..=4) => ([last, none, none], 15, 3),
        (Units::Words, 5) => ([last, layout, none], 16, 3),
        (Units::Words, _) if profile.has_sparse_pairs || is_unpredictable => ([last, layout, none], 19, 4),
        (Units::Words, _) => ([last, layout, pair], 21, 5),
        (_, ..=4) => ([last, pair, none], 15, 5),
        _ if level == 5 || is_unpredictable => ([last, pair, none], 17, 5),
        _ => ([last, pair, triple], 19, 6),
    };
    (params.match_bits, params.recency_bits, params.weight_sampling) = match level {
        ..=4 => (17, 6, 6),
        5 => (18, 8, 5),
        _ if profile.has_sparse_pairs => (MAX_MATCH_BITS, params.recency_bits, 5),
        _ => (MAX_MATCH_BITS, params.recency_bits, 4),
    };
    if profile.is_binary && level == LAST_SOFTMAX_LEVEL {
        // In tables and code the last byte is often the one that varies, and a repeat goes on after it.
        (params.contexts[2], params.recovery) = (Context::SECOND_LAST | Context::THIRD_LAST, 1);
    }
    match (preset, level) {
        // Larger tables gain under 1% here, and no longer fit the caches.
        (Preset::Table, LAST_SOFTMAX_LEVEL) => {
            (params.contexts[2], params.stride_bits, params.slot_bits) = (STRIDE_CONTEXT, 10, 17)
        }
        // Long code is most of the time that a tar of libraries takes to unpack.
        (Preset::Code, LAST_SOFTMAX_LEVEL) if profile.symbols >= LONG_SYMBOLS => {
            (params.contexts[2], params.slot_bits, params.weight_sampling) = (none, 16, 6);
            (params.match_bits, params.match_order) = (19, 5);
        }
        (Preset::Code, LAST_SOFTMAX_LEVEL) => (params.slot_bits, params.weight_sampling) = (17, 5),
        _ => {}
    }
    if is_unpredictable {
        params.slot_bits = 14;
    }
    if profile.is_word_list {
        // In a sorted list the next word is a neighbour of the last.
        params.recency_rates[1] = 90;
    }
    let bits = profile.symbols.ilog2() as u8;
    params.slot_bits = params.slot_bits.min(bits + 1);
    params.match_bits = params.match_bits.min(bits);
    params
}

fn softmax(
    level: u8,
    preset: Preset,
    Profile { symbols, is_binary, has_strides, .. }: Profile,
) -> SoftmaxParams {
    let bits = symbols.max(1).ilog2() as u8;
    let (mut params, is_light) = (SoftmaxParams::default(), level < LAST_SOFTMAX_LEVEL);
    params.slot_bits = (bits + 4).min((bits + 21) / 2).clamp(8, params.slot_bits);
    params.match_bits = bits.clamp(8, MAX_MATCH_BITS);
    if symbols < ONE_LANE_SYMBOLS {
        // A short text is quick to code anyway, so the weights learn from every step.
        (params.lanes, params.match_order) = (1, 3);
        (params.weight_sampling, params.weight_slowness, params.node_slowness) = (0, 3, [11, 10]);
        if !is_light {
            params.contexts[3] = Context::SHAPES | Context::BRACKET;
        }
    } else if symbols >= EIGHT_LANE_SYMBOLS {
        // A long text trains the weights well enough from a sample of its steps.
        (params.lanes, params.weight_sampling) = (8, 4);
    }
    match (preset.units(), is_light) {
        // A shorter match stands in for the context of two words.
        (Units::Words, true) => {
            (params.contexts[1], params.contexts[2]) = (params.contexts[2], Context::NONE)
        }
        (Units::Words, false) => {}
        (_, true) => (params.contexts[2], params.match_order) = (Context::NONE, 4),
        (_, false) => {
            (params.contexts[2], params.match_order) = (params.contexts[1] | Context::THIRD_LAST, 7);
            params.weight_sampling = params.weight_sampling.min(1);
        }
    }
    if is_binary && !is_light {
        // Binary data has no shapes or brackets, and its repeats are short.
        (params.contexts[3], params.match_order) =
            (Context::SECOND_LAST, if symbols < ONE_LANE_SYMBOLS { 4 } else { 6 });
    }
    if has_strides && !is_light {
        params.contexts[2..].copy_from_slice(&[Context::SECOND_LAST | Context::THIRD_LAST, STRIDE_CONTEXT]);
        (params.stride_bits, params.match_order) = (12, if symbols < ONE_LANE_SYMBOLS { 4 } else { 5 });
        // Lanes in different sections of a file blur each other's counts.
        (params.lanes, params.weight_sampling) = (1, 0);
        params.match_bits = (bits + 1).clamp(8, MAX_MATCH_BITS);
    }
    params
}

const CONTEXTS_OF_BYTES: [BinaryContext; 8] = [
    BinaryContext::LAST,
    BinaryContext::all(&[BinaryContext::LAST, BinaryContext::SECOND_LAST]),
    BinaryContext::all(&[BinaryContext::LAST, BinaryContext::SECOND_LAST, BinaryContext::THIRD_LAST]),
    BinaryContext::all(&[BinaryContext::SECOND_LAST, BinaryContext::THIRD_LAST]),
    BinaryContext::all(&[
        BinaryContext::LAST,
        BinaryContext::SECOND_LAST,
        BinaryContext::THIRD_LAST,
        BinaryContext::FOURTH_LAST,
    ]),
    BinaryContext::PASSAGE,
    BinaryContext::SECOND_LAST,
    BinaryContext::all(&[BinaryContext::THIRD_LAST, BinaryContext::FOURTH_LAST]),
];

fn binary(level: u8, units: Units, Profile { symbols, runs, .. }: Profile) -> BinaryParams {
    let bits = symbols.max(1).ilog2() as u8;
    let mut params = BinaryParams::default();
    let max_slot_bits;
    (params.context_count, max_slot_bits, params.tolerance, params.flag_risk) = match level {
        7 => (4, 20, 48, 120),
        8 => (8, 23, 14, 40),
        _ => (13, 24, params.tolerance, 30),
    };
    params.slot_bits = (bits + 5).min(runs.max(1).ilog2() as u8 + 6).clamp(8, max_slot_bits);
    params.match_bits = (bits + 1).clamp(8, max_slot_bits - 2);
    if level == FIRST_BINARY_LEVEL {
        // With four contexts there is only this match.
        params.match_orders[0] = 3;
    }
    if symbols < ONE_LANE_SYMBOLS {
        // A short text is quick to code anyway, and each parameter takes two bytes.
        (params.lanes, params.flag_risk) = (1, 0);
    } else {
        // The state maps and the mixer need higher rates when they learn from only a sample of the steps.
        (params.recency_by_lane, params.prior, params.map_sampling, params.map_slowness) = (1, 10, 3, 7);
        if level == FIRST_BINARY_LEVEL {
            (params.mixer_sampling, params.mixer_floor, params.mixer_boost) = (3, 60, 240);
        }
    }
    if units != Units::Words {
        params.contexts[..CONTEXTS_OF_BYTES.len()].copy_from_slice(&CONTEXTS_OF_BYTES);
        params.match_orders = [5, 13];
        // A byte takes few steps, so a flag saves little.
        params.flag_risk /= 3;
    }
    params
}

/// For tables and counters, at any level.
pub(super) fn for_rows(alphabet: &[SymbolInfo], symbols: &[u32]) -> Model {
    /// A small vocabulary makes few contexts.
    const MAX_SLOT_BITS: u8 = 18;
    let mut params = softmax(LAST_SOFTMAX_LEVEL, Preset::Words, Profile::ordinary(symbols.len()));
    params.row_end = row_end(alphabet, symbols);
    params.contexts = [
        Context::LAST,
        Context::THIRD_LAST,
        Context::LAST | Context::SECOND_LAST | Context::THIRD_LAST,
        Context::SHAPES | Context::OLDER_SHAPES | Context::BRACKET,
    ];
    params.slot_bits = params.slot_bits.min(MAX_SLOT_BITS);
    Model::Softmax(params)
}

/// The shape of a line break, or where those are rare, that of the commonest mark.
fn row_end(alphabet: &[SymbolInfo], symbols: &[u32]) -> u8 {
    /// Lines are taken for rows if they average at most this many symbols.
    const MAX_ROW_SYMBOLS: u64 = 256;
    const SAMPLE_SYMBOLS: usize = 64 << 10;
    let sample = &symbols[symbols.len().saturating_sub(SAMPLE_SYMBOLS) / 2..];
    let sample = &sample[..sample.len().min(SAMPLE_SYMBOLS)];
    let (mut uses, mut line_breaks) = ([0_u64; 1 << u8::BITS], 0);
    for info in sample.iter().filter_map(|&symbol| alphabet.get(symbol as usize)) {
        uses[usize::from(info.shape)] += u64::from(!info.shape.is_ascii_alphanumeric());
        line_breaks += u64::from(info.line_breaks > 0);
    }
    let commonest = (1..=u8::MAX).max_by_key(|&shape| uses[usize::from(shape)]);
    commonest.filter(|_| MAX_ROW_SYMBOLS * line_breaks < sample.len() as u64).unwrap_or(b'\n')
}

/// For DNA, at any level. Nearly all that can be gained is in the matches, and the rest barely drifts.
fn for_bases(symbols: usize) -> SoftmaxParams {
    const MAX_SLOT_BITS: u8 = 14;
    /// Every base takes an entry, so DNA needs a larger match table than text of the same length.
    const MAX_MATCH_BITS: u8 = 22;
    let mut params = softmax(LAST_SOFTMAX_LEVEL, Preset::Bases, Profile::ordinary(symbols));
    let last_three = Context::LAST | Context::SECOND_LAST | Context::THIRD_LAST;
    params.contexts = [last_three, Context::SHAPES | Context::OLDER_SHAPES, Context::NONE, Context::NONE];
    params.slot_bits = params.slot_bits.min(MAX_SLOT_BITS);
    params.match_bits = (symbols.max(1).ilog2() as u8 + 1).clamp(8, MAX_MATCH_BITS);
    (params.match_order, params.match_slowness) = (16, 6);
    (params.slot_rates[0].floor, params.recency_rates[0], params.node_slowness[0]) = (1, 2, 12);
    params
}
