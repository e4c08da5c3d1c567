//! The encoder's choices. None of this is part of the format.

use qc_codebook::{Codebook, ParseOptions, Role, Symbol};
use qc_mix::{BinaryParams, Clues, Context, WideParams};

use super::params::Model;
use crate::method::group::FIRST_IDEOGRAPH_LEAD;
use crate::method::units::Units;

pub(super) const FASTEST_LEVEL: u8 = 4;

/// Not a level that can be asked for: the fastest, with tables that fit the caches.
const HURRIED_LEVEL: u8 = 0;

/// Higher levels take binary steps.
pub(super) const BEST_WIDE_LEVEL: u8 = 6;

/// Below this many symbols the tables fit the caches, so lanes would only cost compression.
const ONE_LANE_SYMBOLS: usize = 1 << 17;

/// From this many symbols the tables are far beyond the caches, and a second team of lanes pays.
const EIGHT_LANE_SYMBOLS: usize = 1 << 21;

/// From this many symbols, a context must earn its time.
const LONG_SYMBOLS: usize = 1 << 20;

/// A smaller table of matches is hardly quicker, and forgets a text before its next revision comes.
const MAX_MATCH_BITS: u8 = 20;

/// More phrases mean fewer steps, and blunter contexts.
pub(super) fn phrase_options(level: u8) -> ParseOptions {
    let mut options = ParseOptions::default();
    (options.min_phrase_uses, options.min_phrase_share) = match level {
        ..=7 => (16, 50),
        _ => (32, 80),
    };
    options
}

pub(super) fn codebook_bits(level: u8, entries: usize) -> u8 {
    (entries.max(1).ilog2() as u8 + 5).clamp(10, if level > BEST_WIDE_LEVEL { 18 } else { 16 })
}

/// Whether a long text does as well with a short match as with the context of two symbols. Pairs from
/// a large vocabulary seldom recur, unless they are ideographs, of which a pair is only a word.
pub(super) fn can_spare_pairs(codebook: &Codebook, symbols: usize) -> bool {
    const MAX_USES_PER_ENTRY: usize = 128;
    const MAX_IDEOGRAPH_FRACTION: usize = 8;
    let is_ideograph =
        |symbol: &Symbol<'_>| symbol.role == Role::Mark && symbol.text[0] >= FIRST_IDEOGRAPH_LEAD;
    let ideographs = || codebook.symbols().filter(is_ideograph).map(|symbol| (1 << symbol.weight_class) / 2);
    (LONG_SYMBOLS..MAX_USES_PER_ENTRY * codebook.len()).contains(&symbols)
        && ideographs().sum::<usize>() <= symbols / MAX_IDEOGRAPH_FRACTION
}

/// Whether a long text is a list of words, which each come once or so.
pub(super) fn is_a_list(codebook: &Codebook, symbols: usize) -> bool {
    const MAX_USES_PER_ENTRY: usize = 4;
    (ONE_LANE_SYMBOLS..MAX_USES_PER_ENTRY * codebook.len()).contains(&symbols)
}

/// The level for lists and gibberish, which are slow and in which long contexts find nothing.
pub(super) fn hurried(level: u8) -> u8 {
    if level > BEST_WIDE_LEVEL { level } else { HURRIED_LEVEL }
}

pub(super) fn model(level: u8, units: Units, symbols: usize, spares_pairs: bool) -> Model {
    if units == Units::Bases {
        Model::Wide(for_bases(symbols))
    } else if level > BEST_WIDE_LEVEL {
        Model::Binary(binary(level, units, symbols))
    } else {
        Model::Wide(wide(level, units, symbols, spares_pairs))
    }
}

fn wide(level: u8, units: Units, symbols: usize, spares_pairs: bool) -> WideParams {
    let bits = symbols.max(1).ilog2() as u8;
    let (mut params, is_hurried) = (WideParams::default(), level < BEST_WIDE_LEVEL);
    let max_slot_bits = match level {
        HURRIED_LEVEL => 14,
        1..=4 => 18,
        5 => 19,
        _ if spares_pairs => 20,
        _ => 21,
    };
    params.slot_bits = (bits + 4).min((bits + 21) / 2).clamp(8, max_slot_bits);
    params.match_bits = bits.clamp(8, MAX_MATCH_BITS);
    if symbols < ONE_LANE_SYMBOLS {
        // So little text is soon done, and every step of it has something to teach.
        (params.lanes, params.match_order) = (1, 3);
        (params.weight_sampling, params.weight_slowness, params.node_slowness) = (0, 3, [11, 10]);
        if !is_hurried {
            params.contexts[3] = Context::SHAPES | Context::BRACKET;
        }
    } else if symbols >= EIGHT_LANE_SYMBOLS {
        // The weights have so long to learn that they can do with fewer lessons.
        (params.lanes, params.weight_sampling) = (8, 4);
    }
    if units != Units::Words {
        suit_bytes(&mut params, is_hurried, symbols);
    } else if is_hurried || spares_pairs {
        // A shorter match stands in for the context of two words.
        (params.contexts[1], params.contexts[2], params.match_order) = (params.contexts[2], Context::NONE, 3);
    }
    params
}

fn suit_bytes(params: &mut WideParams, is_hurried: bool, symbols: usize) {
    if is_hurried {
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

const CONTEXTS_OF_BYTES: [Clues; 8] = [
    Clues::LAST,
    Clues::all(&[Clues::LAST, Clues::SECOND_LAST]),
    Clues::all(&[Clues::LAST, Clues::SECOND_LAST, Clues::THIRD_LAST]),
    Clues::all(&[Clues::SECOND_LAST, Clues::THIRD_LAST]),
    Clues::all(&[Clues::LAST, Clues::SECOND_LAST, Clues::THIRD_LAST, Clues::FOURTH_LAST]),
    Clues::PASSAGE,
    Clues::SECOND_LAST,
    Clues::all(&[Clues::THIRD_LAST, Clues::FOURTH_LAST]),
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
    if level == BEST_WIDE_LEVEL + 1 {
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
pub(super) fn for_rows(row_end: u8, symbols: usize) -> Model {
    /// Few pieces make few contexts.
    const MAX_SLOT_BITS: u8 = 18;
    let mut params = wide(BEST_WIDE_LEVEL, Units::Words, symbols, false);
    params.row_end = row_end;
    params.contexts = [
        Context::LAST,
        Context::THIRD_LAST,
        Context::LAST | Context::SECOND_LAST | Context::THIRD_LAST,
        Context::SHAPES | Context::OLDER_SHAPES | Context::BRACKET,
    ];
    params.slot_bits = params.slot_bits.min(MAX_SLOT_BITS);
    Model::Wide(params)
}

/// For DNA, at any level. Nearly all that can be gained is in the matches, and the rest barely drifts.
fn for_bases(symbols: usize) -> WideParams {
    const MAX_SLOT_BITS: u8 = 14;
    /// A base fills as much of the table as a word would.
    const MAX_MATCH_BITS: u8 = 22;
    let mut params = wide(BEST_WIDE_LEVEL, Units::Bases, symbols, false);
    let last_three = Context::LAST | Context::SECOND_LAST | Context::THIRD_LAST;
    params.contexts = [last_three, Context::SHAPES | Context::OLDER_SHAPES, Context::NONE, Context::NONE];
    params.slot_bits = params.slot_bits.min(MAX_SLOT_BITS);
    params.match_bits = (symbols.max(1).ilog2() as u8 + 1).clamp(8, MAX_MATCH_BITS);
    (params.match_order, params.match_slowness) = (16, 6);
    (params.slot_rates[0].floor, params.recency_rates[0], params.node_slowness[0]) = (1, 2, 12);
    params
}
