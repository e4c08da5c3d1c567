//! The encoder's choices. None of this is part of the format.

use qc_codebook::Sampling;
use qc_codebook::lz::Reach;

use crate::prefix::numbering::{Detail, MAX_ENTRIES};
use crate::prefix::part;
use crate::prefix::values::Grain;

pub(super) const CODEBOOK_CODE_BITS: u32 = 10;

/// A search for copies among tokens.
pub(super) struct Search {
    /// The number of rounds of joining pairs into phrases, before the search. Each round may double the
    /// phrases' length.
    pub(super) phrase_rounds: usize,
    /// Where pairs of tokens are counted for phrases.
    pub(super) sampling: Sampling,
    pub(super) greedy: Reach<'static>,
    /// The reach of a second parse, if there is one. It uses prices measured on the first.
    pub(super) cheapest: Option<Reach<'static>>,
}

/// How hard a level works.
pub(crate) struct Effort {
    /// If this is `None`, copies are found among the bytes, before any token is looked up.
    pub(super) search: Option<Search>,
    pub(super) max_part_bytes: usize,
    pub(super) max_entries: usize,
    /// Shorter text is coded as bytes, since a codebook would gain too little for its time.
    pub(super) min_words_bytes: usize,
    /// The longest code of an item.
    pub(super) code_bits: u32,
    /// The numbers of items from which a part gets [`Grain::Few`] and [`Grain::Many`].
    grain_items: [usize; 2],
    /// The most entries that get their own class, and their own context. More predict better, but their
    /// tables slow the decoder.
    max_singles: u8,
    max_contexts: u8,
}

impl Effort {
    pub(crate) fn of(level: u8) -> Self {
        let reach = |bits, orders| Reach { orders, bits };
        let (phrase_rounds, greedy, cheapest) = match level {
            0 => return Self::ONE_PASS,
            1 => (0, reach(17, &[4]), None),
            2 => (2, reach(19, &[3, 8]), None),
            _ => (1, reach(17, &[3]), Some(reach(20, &[2, 3, 5, 13]))),
        };
        Self {
            search: Some(Search { phrase_rounds, sampling: Sampling::Tiled, greedy, cheapest }),
            max_part_bytes: part::MAX_BYTES,
            max_entries: MAX_ENTRIES,
            min_words_bytes: 0,
            code_bits: qc_ac::prefix::MAX_CODE_BITS,
            grain_items: [500, 3000],
            max_singles: Detail::MAX_SINGLES,
            max_contexts: Detail::MAX_CONTEXTS,
        }
    }

    /// Counts pairs for phrases as `sampling` says, or with `None` makes no phrases.
    pub(crate) fn with_sampling(mut self, sampling: Option<Sampling>) -> Self {
        if let Some(search) = &mut self.search {
            match sampling {
                Some(sampling) => search.sampling = sampling,
                None => search.phrase_rounds = 0,
            }
        }
        self
    }

    const ONE_PASS: Self = Self {
        search: None,
        max_part_bytes: 4 << 20,
        max_entries: MAX_ENTRIES / 4,
        min_words_bytes: 128 << 10,
        code_bits: 11,
        grain_items: [1500, 12_000],
        max_singles: 5,
        max_contexts: 5,
    };

    pub(super) fn grain(&self, items: usize) -> Grain {
        Grain::EVERY[self.grain_items.partition_point(|&least| least <= items)]
    }

    /// The detail for a part of this many `items`. Each class and context adds to the codes that must be
    /// sent, so their numbers grow only with the square root of `items`.
    pub(super) fn detail(&self, items: usize) -> Detail {
        let count = |root_fraction: usize, most: u8| (items.isqrt() / root_fraction).min(most.into()) as u8;
        Detail {
            grain: self.grain(items),
            singles: count(5, self.max_singles),
            contexts: count(10, self.max_contexts),
        }
    }
}

const _: () = assert!(Effort::ONE_PASS.max_part_bytes <= super::word_copies::MAX_TEXT_BYTES);

pub(super) fn codebook_grain(entries: usize) -> Grain {
    const LEAST_ENTRIES: [usize; 2] = [500, 3000];
    Grain::EVERY[LEAST_ENTRIES.partition_point(|&least| least <= entries)]
}
