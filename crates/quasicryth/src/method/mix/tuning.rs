//! The encoder's choices. None of this is part of the format.

use qc_codebook::ParseOptions;
use qc_mix::{Context, WideParams};

use crate::survey::Content;

/// Below this many bytes a codebook may cost more than it saves, and trying both ways is quick.
const SMALL_BYTES: usize = 48 << 10;

/// Below this many symbols the tables fit the caches, so lanes would only cost compression.
const ONE_LANE_SYMBOLS: usize = 1 << 17;

/// From this many symbols the tables are far beyond the caches, and a second team of lanes pays.
const EIGHT_LANE_SYMBOLS: usize = 1 << 21;

/// What a symbol is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Units {
    Words,
    /// Bytes, with their weights in a codebook.
    CountedBytes,
    /// Bytes, with no codebook.
    PlainBytes,
}

/// How to take a block, and another way that is worth trying.
pub(super) fn units(content: Content, len: usize) -> (Units, Option<Units>) {
    match (content, len < SMALL_BYTES) {
        (Content::Text, true) => (Units::Words, Some(Units::PlainBytes)),
        (Content::Text, false) => (Units::Words, None),
        (_, true) => (Units::PlainBytes, None),
        (_, false) => (Units::CountedBytes, None),
    }
}

pub(super) fn parse_options(_level: u8) -> ParseOptions {
    ParseOptions::default()
}

pub(super) fn codebook_bits(entries: usize) -> u8 {
    (entries.max(1).ilog2() as u8 + 5).clamp(10, 18)
}

pub(super) fn model(_level: u8, units: Units, symbols: usize) -> WideParams {
    let bits = symbols.max(1).ilog2() as u8;
    let mut params = WideParams::default();
    params.slot_bits = (bits + 4).min((bits + 21) / 2).clamp(8, 21);
    params.match_bits = bits.clamp(8, 20);
    if symbols < ONE_LANE_SYMBOLS {
        // So little text is soon done, and every step of it has something to teach.
        (params.lanes, params.match_order) = (1, 3);
        (params.weight_sampling, params.weight_slowness, params.node_slowness) = (0, 3, [11, 10]);
        params.contexts[3] = Context::SHAPES | Context::BRACKET;
    } else if symbols >= EIGHT_LANE_SYMBOLS {
        params.lanes = 8;
    }
    if units != Units::Words {
        let order2 = Context::LAST | Context::SECOND_LAST;
        params.contexts[2] = order2 | Context::THIRD_LAST;
        params.match_order = 6;
    }
    params
}
