//! Indices and residuals as trees of binary decisions.

use super::contexts::Hashes;
use super::mixer::{LINE, Mixer};
use crate::hash::combine;
use crate::model::io::Intervals;

/// The most decisions that share a line of counters.
const TREE_BITS: u32 = LINE.ilog2();

/// A bit length of `LONG` or more continues in a further tree. Only a damaged stream reaches `MAX_LENGTH`.
const LONG: u32 = (1 << TREE_BITS) - 1;
const MAX_LENGTH: u32 = 4 * LONG;

/// This many bits after a residual's leading 1 are coded in the same tree as its sign.
const SIGNED_BITS: u32 = TREE_BITS - 1;

/// If a residual has at most `SHORT_BITS` after its leading 1, all of them are modelled. The low bits of a
/// longer residual are mostly noise, so only `MODELLED_BITS` are modelled.
const SHORT_BITS: u32 = SIGNED_BITS + 2 * TREE_BITS;
const MODELLED_BITS: u32 = SIGNED_BITS + TREE_BITS;

/// What a decision is about. Each column has a set of weights for each stage.
#[derive(Clone, Copy)]
pub(super) enum Stage {
    FirstGuess,
    LaterGuess,
    IsEntry,
    Entry,
    DeepEntry,
    Shape,
    Length,
    HighBits,
    LowBits,
}

pub(super) const STAGES: usize = Stage::LowBits as usize + 1;

impl Stage {
    pub(super) fn weights(self, column: usize) -> usize {
        column * STAGES + self as usize
    }
}

/// The coding of one value that no guess has.
pub(super) struct Numbers<'model, I> {
    pub(super) mixer: &'model mut Mixer<I>,
    pub(super) column: usize,
    pub(super) hashes: Hashes,
}

impl<I: Intervals> Numbers<'_, I> {
    #[inline(always)]
    fn hashes(&self, stage: Stage, detail: u64) -> Hashes {
        let mut hashes = self.hashes;
        hashes.iter_mut().for_each(|hash| *hash = combine(*hash, detail << TREE_BITS | stage as u64));
        hashes
    }

    #[inline(never)]
    pub(super) fn flag(&mut self, stage: Stage, detail: u64, bit: bool) -> bool {
        self.mixer.flag(&self.hashes(stage, detail), stage.weights(self.column), bit)
    }

    /// Codes the low `count` of `bits`, highest first, as one tree of at most [`TREE_BITS`] decisions. The
    /// tree is entered as if `skipped` zeros had been coded before.
    #[inline(never)]
    fn tree(&mut self, stage: Stage, detail: u64, bits: u64, [skipped, count]: [u32; 2]) -> u64 {
        let (lines, mut node) = (self.mixer.lines(&self.hashes(stage, detail)), 1 << skipped);
        for shift in (0..count).rev() {
            node = 2 * node
                + usize::from(self.mixer.decide(
                    &lines,
                    node,
                    stage.weights(self.column),
                    bits >> shift & 1 == 1,
                ));
        }
        node as u64 % (1 << count)
    }

    /// Codes an `index` below `len`. The bits are grouped into trees from the low end, so that the trees keep
    /// their contexts as `len` grows.
    pub(super) fn index(&mut self, stages: [Stage; 2], index: usize, len: usize) -> u64 {
        let (mut left, mut coded) = (usize::BITS - (len - 1).leading_zeros(), 0);
        while left > 0 {
            let count = (left - 1) % TREE_BITS + 1;
            left -= count;
            let (stage, detail) = (stages[usize::from(coded > 0)], coded << u8::BITS | u64::from(left));
            coded =
                coded << count | self.tree(stage, detail, index as u64 >> left, [TREE_BITS - count, count]);
        }
        coded
    }

    /// Codes a residual as its bit length, its sign, and its bits after the first.
    pub(super) fn residual(&mut self, class: u64, residual: i64) -> i64 {
        let size = residual.unsigned_abs();
        let length = self.length(class, u64::BITS - size.leading_zeros());
        let Some(mut left) = length.checked_sub(1) else { return 0 };
        let (detail, count) = (class << u8::BITS | u64::from(length), left.min(SIGNED_BITS));
        let plain = if left <= SHORT_BITS { 0 } else { left - MODELLED_BITS };
        left -= count;
        let signed = u64::from(residual < 0) << count | ((size >> left) % (1 << count));
        let signed = self.tree(Stage::HighBits, detail, signed, [0, count + 1]);
        let (is_negative, mut coded) = (signed >> count, 1 << count | (signed % (1 << count)));
        while left > plain {
            let count = left.min(TREE_BITS);
            left -= count;
            let detail = (2 * coded + is_negative) << (3 * u8::BITS) | detail;
            coded = coded << count | self.tree(Stage::LowBits, detail, size >> left, [0, count]);
        }
        let size = (coded << left | self.mixer.io.plain(size, left)) as i64;
        if is_negative == 1 { -size } else { size }
    }

    fn length(&mut self, class: u64, length: u32) -> u32 {
        let mut coded = 0;
        loop {
            let more = length.saturating_sub(coded).min(LONG);
            let more =
                self.tree(Stage::Length, class << u8::BITS | u64::from(coded), more.into(), [0, TREE_BITS])
                    as u32;
            coded += more;
            if more < LONG || coded == MAX_LENGTH {
                return coded;
            }
        }
    }
}
