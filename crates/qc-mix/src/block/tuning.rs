//! The encoder's parameters for each preset, level and length. None of this is part of the format.

use qc_codebook::{Codebook, ParseOptions, Role, Symbol, Units};

use super::params::Model;
use crate::{BinaryContext, BinaryParams, Context, SoftmaxParams, SymbolInfo};

/// The kind of data that a model is set up for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Preset {
    /// Text, as words and phrases.
    Words,
    /// Tables and counters, as words predicted from the row above.
    Rows,
    /// Data without words.
    Bytes,
    /// Random keys or hashes, in which long contexts find nothing.
    Keys,
    /// Data too short to repay a codebook.
    FixedBytes,
    /// The letters of DNA.
    Bases,
}

impl Preset {
    /// What its symbols stand for.
    pub fn units(self) -> Units {
        match self {
            Self::Words | Self::Rows => Units::Words,
            Self::Bytes | Self::Keys | Self::Bases => Units::Bytes,
            Self::FixedBytes => Units::FixedBytes,
        }
    }
}

/// Higher levels take binary steps.
const LAST_SOFTMAX_LEVEL: u8 = 6;

/// Below this many symbols the tables fit the caches, so lanes would only cost compression.
const ONE_LANE_SYMBOLS: usize = 1 << 17;

/// From this many symbols the tables are far beyond the caches, and eight lanes hide more of the waiting.
const EIGHT_LANE_SYMBOLS: usize = 1 << 21;

/// From this many symbols, a context that gains little is dropped for speed.
const LONG_SYMBOLS: usize = 1 << 20;

/// A smaller table of matches is hardly quicker, and forgets a text before its next revision comes.
const MAX_MATCH_BITS: u8 = 20;

/// More phrases mean fewer steps, but less precise contexts.
pub(super) fn phrase_options(level: u8) -> ParseOptions {
    let mut options = ParseOptions::default();
    (options.min_phrase_uses, options.min_phrase_share) = match level {
        ..=7 => (16, 50),
        _ => (32, 80),
    };
    options
}

pub(super) fn codebook_bits(level: u8, entries: usize) -> u8 {
    (entries.max(1).ilog2() as u8 + 5).clamp(10, if level > LAST_SOFTMAX_LEVEL { 18 } else { 16 })
}

/// The counts that size a model's tables and pick its contexts.
#[derive(Clone, Copy)]
pub(super) struct Profile {
    symbols: usize,
    /// Whether a short match does as well as the context of two symbols.
    spares_pairs: bool,
    /// Whether each word comes only once or so, which leaves nothing for large tables to learn.
    is_word_list: bool,
}

impl Profile {
    pub(super) fn ordinary(symbols: usize) -> Self {
        Self { symbols, spares_pairs: false, is_word_list: false }
    }

    pub(super) fn of(codebook: &Codebook, symbols: usize) -> Self {
        const MAX_LIST_USES_PER_ENTRY: usize = 4;
        let is_word_list = (ONE_LANE_SYMBOLS..MAX_LIST_USES_PER_ENTRY * codebook.len()).contains(&symbols);
        Self { symbols, spares_pairs: can_spare_pairs(codebook, symbols), is_word_list }
    }
}

/// Pairs from a large vocabulary seldom recur, unless they are ideographs, of which a pair is only a word.
fn can_spare_pairs(codebook: &Codebook, symbols: usize) -> bool {
    const MAX_USES_PER_ENTRY: usize = 128;
    const MAX_IDEOGRAPH_FRACTION: usize = 8;
    let is_ideograph = |symbol: &Symbol<'_>| symbol.role == Role::Mark && symbol.opens_with_ideograph();
    let ideographs = || codebook.symbols().filter(is_ideograph).map(|symbol| (1 << symbol.weight_class) / 2);
    (LONG_SYMBOLS..MAX_USES_PER_ENTRY * codebook.len()).contains(&symbols)
        && ideographs().sum::<usize>() <= symbols / MAX_IDEOGRAPH_FRACTION
}

pub(super) fn model(level: u8, preset: Preset, profile: Profile) -> Model {
    if preset == Preset::Bases {
        Model::Softmax(for_bases(profile.symbols))
    } else if level > LAST_SOFTMAX_LEVEL {
        Model::Binary(binary(level, preset.units(), profile.symbols))
    } else {
        Model::Softmax(softmax(level, preset, profile))
    }
}

fn softmax(
    level: u8,
    preset: Preset,
    Profile { symbols, spares_pairs, is_word_list }: Profile,
) -> SoftmaxParams {
    let bits = symbols.max(1).ilog2() as u8;
    // Keys and word lists are slow to code and gain nothing from tables beyond the caches.
    let is_unpredictable = preset == Preset::Keys || is_word_list;
    let (mut params, is_light) = (SoftmaxParams::default(), level < LAST_SOFTMAX_LEVEL || is_unpredictable);
    let max_slot_bits = match level {
        _ if is_unpredictable => 14,
        ..=4 => 18,
        5 => 19,
        _ if spares_pairs => 20,
        _ => 21,
    };
    params.slot_bits = (bits + 4).min((bits + 21) / 2).clamp(8, max_slot_bits);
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
    if preset.units() != Units::Words {
        suit_bytes(&mut params, is_light, symbols);
    } else if is_light || spares_pairs {
        // A shorter match stands in for the context of two words.
        (params.contexts[1], params.contexts[2], params.match_order) = (params.contexts[2], Context::NONE, 3);
    }
    params
}

fn suit_bytes(params: &mut SoftmaxParams, is_light: bool, symbols: usize) {
    if is_light {
        (params.contexts[2], params.match_order) = (Context::NONE, 4);
    } else {
        (params.contexts[2], params.match_order) = (params.contexts[1] | Context::THIRD_LAST, 7);
        params.weight_sampling = params.weight_sampling.min(1);
    }
    if symbols >= EIGHT_LANE_SYMBOLS {
        // There are several steps to a byte, so misses of the cache count for more.
        params.slot_bits = params.slot_bits.min((symbols.ilog2() as u8 + 19) / 2);
    }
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

fn binary(level: u8, units: Units, symbols: usize) -> BinaryParams {
    let bits = symbols.max(1).ilog2() as u8;
    let mut params = BinaryParams::default();
    let max_slot_bits;
    (params.context_count, max_slot_bits, params.tolerance) = match level {
        7 => (4, 20, 48),
        8 => (8, 23, 12),
        _ => (13, 24, params.tolerance),
    };
    params.slot_bits = (bits + 5).clamp(8, max_slot_bits);
    params.match_bits = (bits + 1).clamp(8, max_slot_bits - 2);
    if symbols < ONE_LANE_SYMBOLS {
        params.lanes = 1;
    }
    if level == LAST_SOFTMAX_LEVEL + 1 {
        // With four contexts there is only this match.
        params.match_orders[0] = 3;
    }
    if units != Units::Words {
        params.contexts[..CONTEXTS_OF_BYTES.len()].copy_from_slice(&CONTEXTS_OF_BYTES);
        params.match_orders = [5, 13];
    }
    params
}

/// For tables and counters, at any level.
pub(super) fn for_rows(alphabet: &[SymbolInfo], symbols: &[u32]) -> Model {
    /// A small vocabulary makes few contexts.
    const MAX_SLOT_BITS: u8 = 18;
    let mut params = softmax(LAST_SOFTMAX_LEVEL, Preset::Rows, Profile::ordinary(symbols.len()));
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
    /// A base fills as much of the table as a word would.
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
