//! The adaptive state of an event stream, which its writer and reader keep alike.

use qc_ac::{FenwickModel, SmallModel};
use qc_codebook::qm56::{COPY_LENGTHS, Codebooks, Event, LEVELS};

use super::recency::{self, Recency};

pub(super) const WORD_LEVEL: usize = 1;

/// Words from this index on are in the rare tier, which has models of its own.
pub(super) const COMMON_WORDS: usize = 4096;

/// Bits of a distance from this weight on share a model.
const DISTANCE_BIT_MODELS: usize = 8;

pub(super) struct Models {
    pub(super) is_copy: SmallModel<2>,
    levels: [[SmallModel<LEVELS>; LEVELS]; LEVELS],
    pub(super) is_miss: [SmallModel<2>; LEVELS],
    pub(super) ranks: [FenwickModel; LEVELS],
    is_rare: [SmallModel<2>; LEVELS],
    /// By level, then previous level, made when first used. Escapes have none, so their row holds the rare tier.
    indices: [[Option<FenwickModel>; LEVELS]; LEVELS],
    pub(super) distance_width: FenwickModel,
    distance_bits: [SmallModel<2>; DISTANCE_BIT_MODELS],
    pub(super) copy_length: FenwickModel,
    pub(super) recent: [Recency; LEVELS],
    pub(super) entries: [usize; LEVELS],
    /// The levels of the latest event and the one before.
    previous: [usize; 2],
}

impl Models {
    pub(super) fn new(codebooks: &Codebooks) -> Self {
        Self {
            is_copy: SmallModel::default(),
            levels: Default::default(),
            is_miss: Default::default(),
            ranks: std::array::from_fn(|_| FenwickModel::new(recency::CAPACITY)),
            is_rare: Default::default(),
            indices: Default::default(),
            distance_width: FenwickModel::new(u32::BITS as usize),
            distance_bits: Default::default(),
            copy_length: FenwickModel::new(COPY_LENGTHS.count()),
            recent: [Recency::EMPTY; LEVELS],
            entries: std::array::from_fn(|level| codebooks.len(level)),
            previous: [WORD_LEVEL; 2],
        }
    }

    #[inline]
    pub(super) fn level(&mut self) -> &mut SmallModel<LEVELS> {
        &mut self.levels[self.previous[0]][self.previous[1]]
    }

    /// The model that chooses the tier, if `level` has two.
    #[inline]
    pub(super) fn tier(&mut self, level: usize) -> Option<&mut SmallModel<2>> {
        (level == WORD_LEVEL && self.entries[level] > COMMON_WORDS)
            .then(|| &mut self.is_rare[self.previous[0]])
    }

    /// `level` has entries.
    #[inline]
    pub(super) fn index(&mut self, level: usize, is_rare: bool) -> &mut FenwickModel {
        let symbols = || match (level, is_rare) {
            (WORD_LEVEL, true) => self.entries[level] - COMMON_WORDS,
            (WORD_LEVEL, false) => self.entries[level].min(COMMON_WORDS),
            _ => self.entries[level],
        };
        self.indices[if is_rare { 0 } else { level }][self.previous[0]]
            .get_or_insert_with(|| FenwickModel::new(symbols()))
    }

    #[inline]
    pub(super) fn distance_bit(&mut self, bit: usize) -> &mut SmallModel<2> {
        &mut self.distance_bits[bit.min(DISTANCE_BIT_MODELS - 1)]
    }

    #[inline]
    pub(super) fn rank_of(&self, event: Event) -> Option<usize> {
        self.recent[event.level()].rank(event.index())
    }

    /// The effect of every event, single or copied. The escapes' list is kept too, and never read.
    #[inline]
    pub(super) fn note(&mut self, event: Event, rank: Option<usize>) {
        self.recent[event.level()].promote(event.index(), rank);
        self.previous = [event.level(), self.previous[0]];
    }
}
