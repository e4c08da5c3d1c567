//! Predicts rows that repeat with small changes. A lane keeps a few recent *strides*, which are distances
//! back, and predicts the next byte from the stride whose bytes have lately agreed best. So a repeat is
//! resumed right after the bytes that differ.

use std::cell::Cell;
use std::hint::select_unpredictable as select;

use crate::Error;
use crate::table::Table;

const KEPT: usize = 4;
const FIRST_STRIDES: [u32; KEPT] = [1, 2, 4, 8];

/// A stride is scored by comparing this many of the latest bytes with the bytes at its distance.
const COMPARED_BYTES: usize = size_of::<u64>();

/// What each agreeing byte adds to the score, from the latest.
const WEIGHTS: [u8; COMPARED_BYTES] = [32, 20, 14, 10, 8, 6, 5, 4];

/// A stride's *credit* is a moving average of its scores, with this many fractional bits.
const CREDIT_BITS: u32 = 4;
/// The latest score has a weight of `2^-CREDIT_SLOWNESS` in the credit.
const CREDIT_SLOWNESS: u32 = 3;

/// The initial credit of a stride that comes from a short match, and of one that comes from the model's own
/// match.
const FIRST_CREDITS: [u32; 2] = [50 << CREDIT_BITS, 70 << CREDIT_BITS];

const SHORT_MATCH_BYTES: u32 = 3;

/// The place within a word of this many bytes is a context.
const WORD_BYTES: usize = 4;

/// This many of the latest outcomes are a context.
const CONTEXT_OUTCOMES: u32 = 3;

/// The limit of log₂ of the entries in a lane's table of short matches.
pub(crate) const MAX_TABLE_BITS: u8 = 14;

/// The memory that the strides of all lanes use.
pub(crate) struct StrideTables {
    bits: u8,
    bytes: Table,
    latest: Table,
}

/// One lane's strides.
#[derive(Clone, Copy)]
pub(crate) struct Strides<'tables> {
    /// The low byte of each symbol, after [`COMPARED_BYTES`] zeros. It is 0 until some lane has produced it.
    bytes: &'tables [Cell<u8>],
    /// Where each hash of three bytes last ended in this lane.
    latest: &'tables [Cell<u32>],
    /// The lane's last bytes, the latest highest.
    recent: u64,
    short_match: u32,
    /// The distances. They wrap around, so that a stride can lead forwards into a later lane.
    strides: [u32; KEPT],
    credits: [u32; KEPT],
}

/// What the best stride says of the next symbol.
#[derive(Clone, Copy)]
pub(crate) struct Guess {
    pub(crate) stride: u32,
    pub(crate) score: u32,
    /// A bit for each of the last bytes, the latest lowest, which is set if it agreed.
    pub(crate) outcomes: u32,
    pub(crate) byte: u8,
}

impl StrideTables {
    /// `None` if `bits` is 0, which turns strides off.
    pub(crate) fn new(bits: u8, symbols: usize, lanes: usize) -> Result<Option<Self>, Error> {
        if bits == 0 {
            return Ok(None);
        }
        Ok(Some(Self {
            bits,
            bytes: Table::new::<u8>(COMPARED_BYTES + symbols)?,
            latest: Table::new::<u32>(lanes << bits)?,
        }))
    }

    pub(crate) fn memory(bits: u8, symbols: usize) -> u64 {
        const MAX_LANES: usize = 16;
        if bits == 0 { 0 } else { (symbols + size_of::<u32>() * (MAX_LANES << bits)) as u64 }
    }

    /// The strides that each lane starts with.
    pub(crate) fn lanes(&mut self) -> impl Iterator<Item = Strides<'_>> {
        let bytes = self.bytes.cells();
        self.latest.cells().chunks_exact(1 << self.bits).map(move |latest| Strides::new(bytes, latest))
    }
}

impl<'tables> Strides<'tables> {
    fn new(bytes: &'tables [Cell<u8>], latest: &'tables [Cell<u32>]) -> Self {
        Self { bytes, latest, recent: 0, short_match: 0, strides: FIRST_STRIDES, credits: [0; KEPT] }
    }

    /// Fresh strides over the same tables, for a lane that moves to another part of the symbols.
    pub(crate) fn restarted(self) -> Self {
        Self::new(self.bytes, self.latest)
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, position: usize, symbol: u32) {
        const FACTOR: u32 = 0x9E37_79B1;
        self.bytes[COMPARED_BYTES + position].set(symbol as u8);
        self.recent = self.recent >> u8::BITS | u64::from(symbol) << (u64::BITS - u8::BITS);
        let hash = ((self.recent >> (u64::BITS - u8::BITS * SHORT_MATCH_BYTES)) as u32).wrapping_mul(FACTOR);
        let (entry, end) = ((hash >> (u32::BITS - u32::from(MAX_TABLE_BITS))) as usize, position as u32 + 1);
        self.short_match = end.wrapping_sub(self.latest[entry & (self.latest.len() - 1)].replace(end));
    }

    /// The address to prefetch for a match whose next symbol is at `source`.
    #[inline(always)]
    pub(crate) fn address_of(&self, source: usize) -> *const Cell<u8> {
        self.bytes.as_ptr().wrapping_add(source)
    }

    /// Scores the strides for the symbol at `position`, and lets a new one replace the worst. `matched` is the distance of the
    /// model's own match, or 0.
    #[inline(always)]
    pub(crate) fn guess(&mut self, position: usize, matched: u32) -> Guess {
        let (mut best, mut worst) = (Rank(0), Rank(u64::MAX));
        for slot in 0..KEPT {
            let (outcomes, credit) =
                (self.outcomes(position, self.strides[slot]).unwrap_or(0), &mut self.credits[slot]);
            *credit =
                *credit - (*credit >> CREDIT_SLOWNESS) + (score(outcomes) << (CREDIT_BITS - CREDIT_SLOWNESS));
            let rank = Rank::new(self.strides[slot], outcomes, *credit, FIRST_CREDITS.len() + slot);
            (best, worst) = (Rank(best.0.max(rank.0)), Rank(worst.0.min(rank.0)));
        }
        let mut offered = Rank(0);
        for (number, stride) in [(0, self.short_match), (1, matched)] {
            let outcomes = self.outcomes(position, stride);
            let rank = Rank::new(stride, outcomes.unwrap_or(0), FIRST_CREDITS[number], number);
            offered.0 = offered.0.max(select(outcomes.is_some(), rank.0, 0));
        }
        best.0 = best.0.max(offered.0);
        let is_new = self.strides.iter().fold(true, |is_new, &stride| is_new & (stride != offered.stride()));
        let (slot, replaces) =
            ((worst.number() - FIRST_CREDITS.len()) % KEPT, is_new & (offered.0 > worst.0));
        self.strides[slot] = select(replaces, offered.stride(), self.strides[slot]);
        self.credits[slot] =
            select(replaces, FIRST_CREDITS[offered.number() % FIRST_CREDITS.len()], self.credits[slot]);
        // A source before the start is near `u32::MAX`, so the sum can wrap on a 32-bit target. It then reads
        // one of the leading zeros, which gives the same byte as an index beyond the end.
        let byte =
            self.bytes.get(source(position, best.stride()).wrapping_add(COMPARED_BYTES)).map_or(0, Cell::get);
        Guess { stride: best.stride(), score: score(best.outcomes()), outcomes: best.outcomes().into(), byte }
    }

    /// A bit for each of the latest bytes, set if it agrees with the byte `stride` before it. Returns `None`
    /// if the stride is 0 or leads outside the symbols.
    #[inline(always)]
    fn outcomes(&self, position: usize, stride: u32) -> Option<u8> {
        const LOW_BITS: u64 = u64::from_ne_bytes([0x7F; COMPARED_BYTES]);
        /// Multiplying by this gathers the lowest bit of each byte in the top byte, in reverse order.
        const GATHER: u64 = 0x8040_2010_0804_0201;
        let source = source(position, stride);
        let is_valid = (source < self.bytes.len() - COMPARED_BYTES) & (stride != 0);
        let mut theirs = [0; COMPARED_BYTES];
        for (byte, cell) in
            theirs.iter_mut().zip(&self.bytes[select(is_valid, source, 0)..][..COMPARED_BYTES])
        {
            *byte = cell.get();
        }
        let difference = self.recent ^ u64::from_le_bytes(theirs);
        let equal_bytes = !(((difference & LOW_BITS) + LOW_BITS) | difference | LOW_BITS) >> (u8::BITS - 1);
        is_valid.then_some((equal_bytes.wrapping_mul(GATHER) >> (u64::BITS - u8::BITS)) as u8)
    }
}

impl Guess {
    /// The values that replace the bracket, the column and the indentation in the contexts of the symbol at
    /// `position`.
    #[inline(always)]
    pub(crate) fn layout(self, position: usize, is_ruled_out: bool) -> [u8; 3] {
        let outcomes =
            (self.outcomes % (1 << CONTEXT_OUTCOMES)) | (u32::from(is_ruled_out) << CONTEXT_OUTCOMES);
        [self.byte, (position % WORD_BYTES) as u8, outcomes as u8]
    }
}

/// The position that `stride` leads to. It may be beyond the symbols.
#[inline(always)]
pub(crate) fn source(position: usize, stride: u32) -> usize {
    (position as u32).wrapping_sub(stride) as usize
}

#[inline(always)]
fn score(outcomes: u8) -> u32 {
    const SCORES: [u8; 1 << COMPARED_BYTES] = {
        let (mut scores, mut outcomes) = ([0; _], 1_usize);
        while outcomes < scores.len() {
            scores[outcomes] =
                scores[outcomes & (outcomes - 1)] + WEIGHTS[outcomes.trailing_zeros() as usize];
            outcomes += 1;
        }
        scores
    };
    SCORES[usize::from(outcomes)].into()
}

/// A stride and its statistics, packed so that the best can be chosen without a branch. From the top bits
/// down: the sum of its score and credit, a number that breaks ties, its outcomes, and the stride.
#[derive(Clone, Copy)]
struct Rank(u64);

impl Rank {
    #[inline(always)]
    fn new(stride: u32, outcomes: u8, credit: u32, number: usize) -> Self {
        let merit = score(outcomes) + (credit >> CREDIT_BITS);
        let high = (merit << u8::BITS | number as u32) << u8::BITS | u32::from(outcomes);
        Self(u64::from(high) << u32::BITS | u64::from(stride))
    }

    #[inline(always)]
    fn stride(self) -> u32 {
        self.0 as u32
    }

    #[inline(always)]
    fn outcomes(self) -> u8 {
        (self.0 >> u32::BITS) as u8
    }

    #[inline(always)]
    fn number(self) -> usize {
        usize::from((self.0 >> (u32::BITS + u8::BITS)) as u8)
    }
}
