//! The encoder's parameters for each preset, level and length. None of this is part of the format.

use qc_codebook::{ParseOptions, Units};

use super::codebook::STATIC_TABLES;
use super::params::Model;
use super::preset::Preset;
use super::profile::{LONG_SYMBOLS, ONE_LANE_SYMBOLS, Profile};
use crate::params::Parameters;
use crate::softmax::LockstepParams;
use crate::{BinaryContext, BinaryParams, Context, SoftmaxParams, SymbolInfo};

/// Levels up to this use the 15-way model, and higher ones the binary model.
const LAST_SOFTMAX_LEVEL: u8 = 6;
const FIRST_BINARY_LEVEL: u8 = LAST_SOFTMAX_LEVEL + 1;

/// Machine code uses lanes in lockstep from this many symbols. It gains so much from its transform that it
/// can give up a little size to decode three times as fast.
const LOCKSTEP_CODE_SYMBOLS: usize = 1 << 15;

/// From this many symbols the tables are far beyond the caches, and eight lanes hide more of the waiting.
const EIGHT_LANE_SYMBOLS: usize = 1 << 21;

/// A smaller match table is hardly faster, and loses distant repeats, such as revisions of one document.
const MAX_MATCH_BITS: u8 = 20;

/// A context for models with strides: the byte that the best stride expects, and that stride's latest
/// outcomes.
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

/// How the codebook is coded: log₂ of its model's slots, or [`STATIC_TABLES`]. Static tables take a fraction
/// of the time and make the codebook about a sixth larger, which matters little if each entry is used often.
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

/// Whether the tables of `level` are large enough that sizing them by the distinct runs of symbols saves time.
pub(super) fn counts_runs(level: u8) -> bool {
    level > FIRST_BINARY_LEVEL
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

/// Whether to code with sixteen lanes in lockstep, which is faster but compresses worse. A lane cannot match
/// text that another has yet to reach, and the lanes blur each other's counts. Bytes lose more by that than
/// words, so level 6 uses lockstep for plain bytes and tables only if they are long and binary.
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
        // Long machine code takes most of the time when a tar of libraries is unpacked, so it gets a faster
        // model.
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

/// The model for tables and counters, at any level.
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

/// The shape that ends a row: that of a line break or, if those are rare, that of the commonest mark.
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

/// The model for DNA, at any level. Nearly all the gain comes from matches. The other statistics barely
/// change, so they are learnt slowly.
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
