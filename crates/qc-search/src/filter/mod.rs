//! A block's filter, which can show that a pattern does not match in it.

mod bloom;
mod grams;
mod names;
mod needs;
mod set;

use qc_ac::field::FieldError;

use self::bloom::Bloom;
use self::grams::{KINDS, Kind, Recent};
use self::set::GramSet;

/// What a kind of gram may take.
struct Budget {
    /// The bits for each gram, if there is room for that many.
    bits: usize,
    /// With fewer bits for each gram, the filter rules out too little and is dropped.
    min_bits: usize,
    /// The most that this kind and the kinds before it take together, as a percentage of the coded block.
    percent: usize,
}

/// The budgets, in the order of [`Kind`]. A long identifier has many long grams, so few bits for each are
/// enough. Short grams are the most numerous, and get only what the other kinds leave of a small share.
const BUDGETS: [Budget; KINDS] = [
    Budget { bits: 6, min_bits: 1, percent: 8 },
    Budget { bits: 2, min_bits: 1, percent: 30 },
    Budget { bits: 6, min_bits: 2, percent: 8 },
];

/// Any block may have this much for each kind, however well it was coded.
const MIN_ROOM_BYTES: usize = 256;

/// The most for each kind. It bounds the memory for building the filter of a very long block.
const MAX_ROOM_BYTES: usize = 256 << 10;

#[derive(Clone, Debug)]
pub(crate) struct Filter([Bloom; KINDS]);

impl Budget {
    /// The bytes that this kind may take, when the kinds before it have taken `used` bytes.
    fn room(&self, coded_len: usize, used: usize) -> usize {
        (coded_len / 100 * self.percent).saturating_sub(used).clamp(MIN_ROOM_BYTES, MAX_ROOM_BYTES)
    }

    fn max_grams(&self, room: usize) -> usize {
        u8::BITS as usize * room / self.min_bits
    }
}

impl Filter {
    /// The most memory that [`new`](Self::new) takes for a text of `len` bytes.
    pub(crate) fn working_bytes(len: usize) -> usize {
        // A hash set that has just doubled is under half full, and its old table is still allocated.
        const BYTES_PER_GRAM: usize = 32;
        BUDGETS.iter().map(|budget| BYTES_PER_GRAM * budget.max_grams(budget.room(len, 0)).min(len)).sum()
    }

    /// The most bytes that the Bloom filters of this many `blocks` take, if the blocks take `coded_len` bytes
    /// without their headers.
    pub(crate) fn max_len(coded_len: u64, blocks: u64) -> u64 {
        let percent = BUDGETS.iter().map(|budget| budget.percent).fold(0, usize::max);
        (coded_len.div_ceil(100) * percent as u64)
            .saturating_add(blocks.saturating_mul((KINDS * MIN_ROOM_BYTES) as u64))
    }

    /// The filter of `text`, which takes `coded_len` bytes in its archive.
    pub(crate) fn new(text: &[u8], coded_len: usize) -> Self {
        let mut sets =
            BUDGETS.each_ref().map(|budget| GramSet::new(budget.max_grams(budget.room(coded_len, 0))));
        names::for_each_new(text, |name| {
            let mut recent = Recent::default();
            for &byte in name {
                for (set, (is_gram, gram)) in sets.iter_mut().zip(recent.extend_name(byte)) {
                    set.insert_if(is_gram, gram);
                }
            }
        });
        let mut used = 0;
        Self(std::array::from_fn(|kind| {
            let budget = &BUDGETS[kind];
            let room = budget.room(coded_len, used);
            let Some(grams) = sets[kind].finish().filter(|grams| grams.len() <= budget.max_grams(room))
            else {
                return Bloom::default();
            };
            let bloom = Bloom::new(
                grams.iter().copied(),
                room.min((grams.len() * budget.bits).div_ceil(u8::BITS as usize)),
            );
            used += bloom.len();
            bloom
        }))
    }

    fn may_have(&self, kind: Kind, gram: u64) -> bool {
        self.0[kind as usize].may_have(gram)
    }

    pub(crate) fn write(&self, bytes: &mut Vec<u8>) {
        self.0.iter().for_each(|bloom| bloom.write(bytes));
    }

    pub(crate) fn read(bytes: &mut &[u8]) -> Result<Self, FieldError> {
        Ok(Self([Bloom::read(bytes)?, Bloom::read(bytes)?, Bloom::read(bytes)?]))
    }
}
