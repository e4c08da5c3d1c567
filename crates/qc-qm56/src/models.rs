//! The adaptive state of an event stream, which the writer and the reader update in the same way.

use qc_ac::{FenwickModel, SmallModel};
use qc_codebook::qm56::{COPY_LENGTHS, Codebooks, Event, LEVELS};

use crate::recency::{self, Recency};

pub(crate) const WORD_LEVEL: usize = 1;

/// Words from this index on are in the rare tier, which has models of its own.
pub(crate) const COMMON_WORDS: usize = 4096;

/// Each low bit of a distance has its own model. The last model also serves all higher bits.
const DISTANCE_BIT_MODELS: usize = 8;

pub(crate) struct Models {
    pub(crate) is_copy: SmallModel<2>,
    levels: [[SmallModel<LEVELS>; LEVELS]; LEVELS],
    pub(crate) is_miss: [SmallModel<2>; LEVELS],
    pub(crate) ranks: [FenwickModel; LEVELS],
    is_rare: [SmallModel<2>; LEVELS],
    /// Indexed by level and previous level, and made on first use. Escapes have no index, so row 0 is
    /// used for the rare tier.
    indices: [[Option<FenwickModel>; LEVELS]; LEVELS],
    pub(crate) distance_width: FenwickModel,
    distance_bits: [SmallModel<2>; DISTANCE_BIT_MODELS],
    pub(crate) copy_length: FenwickModel,
    pub(crate) recent: [Recency; LEVELS],
    pub(crate) entries: [usize; LEVELS],
    /// The levels of the latest event and the one before.
    previous: [usize; 2],
}

impl Models {
    pub(crate) fn new(codebooks: &Codebooks) -> Self {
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
    pub(crate) fn level(&mut self) -> &mut SmallModel<LEVELS> {
        &mut self.levels[self.previous[0]][self.previous[1]]
    }

    /// The model that chooses the tier, if `level` has two.
    #[inline]
    pub(crate) fn tier(&mut self, level: usize) -> Option<&mut SmallModel<2>> {
        (level == WORD_LEVEL && self.entries[level] > COMMON_WORDS)
            .then(|| &mut self.is_rare[self.previous[0]])
    }

    /// The model of an index at `level`, whose codebook must not be empty.
    #[inline]
    pub(crate) fn index(&mut self, level: usize, is_rare: bool) -> &mut FenwickModel {
        let symbols = || match (level, is_rare) {
            (WORD_LEVEL, true) => self.entries[level] - COMMON_WORDS,
            (WORD_LEVEL, false) => self.entries[level].min(COMMON_WORDS),
            _ => self.entries[level],
        };
        self.indices[if is_rare { 0 } else { level }][self.previous[0]]
            .get_or_insert_with(|| FenwickModel::new(symbols()))
    }

    #[inline]
    pub(crate) fn distance_bit(&mut self, bit: usize) -> &mut SmallModel<2> {
        &mut self.distance_bits[bit.min(DISTANCE_BIT_MODELS - 1)]
    }

    #[inline]
    pub(crate) fn rank_of(&self, event: Event) -> Option<usize> {
        self.recent[event.level()].rank(event.index())
    }

    /// Called for every event, single or copied. Escapes update a recency list too, which saves a branch;
    /// that list never affects the stream.
    #[inline]
    pub(crate) fn update(&mut self, event: Event, rank: Option<usize>) {
        self.recent[event.level()].move_to_front(event.index(), rank);
        self.previous = [event.level(), self.previous[0]];
    }
}
