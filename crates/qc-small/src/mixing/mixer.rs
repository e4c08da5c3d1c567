//! The mixer. Its weights are the sum of three sets, each chosen by something that is known of the decision.

use wide::{i16x8, i32x4};

use super::history::SITUATIONS;
use super::logistic::{PROBABILITY_BITS, probability};
use super::tree::BYTES;

pub(super) const LANES: usize = 8;

/// A weight of 1 is stored as `2^WEIGHT_BITS`.
pub(super) const WEIGHT_BITS: u32 = 14;

/// An error is shifted by this much before it is scaled by an input.
const RATE_SHIFT: u32 = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stage {
    Flag,
    Node,
    NodeAfterFlag,
}

impl Stage {
    const COUNT: usize = 3;

    /// Selects the gains: 0 for a flag, and 1 for a node.
    #[inline(always)]
    pub(super) fn kind(self) -> usize {
        usize::from(self != Self::Flag)
    }
}

/// To select weights, a match's length is reduced to one of this many values.
const LENGTHS: usize = 3;
/// To select weights, the number of contexts that have seen a decision is reduced to one of this many values.
pub(super) const COVERAGES: usize = 4;

pub(super) const SELECTORS: usize = 3;
const SETS_PER_STAGE: usize = LENGTHS * LENGTHS + COVERAGES * COVERAGES + SITUATIONS;
pub(super) const SETS: usize = Stage::COUNT * SETS_PER_STAGE;

/// Each node has an offset for each situation. The flag has them too, under the one number that no node uses.
/// An offset can be more exact than the counts, which matters in long random keys.
pub(super) const OFFSETS: usize = SITUATIONS * BYTES;

/// An offset has this many more bits after the point than a logit.
pub(super) const OFFSET_BITS: u32 = 4;
/// An error is shifted by this much before it is added to an offset.
const OFFSET_RATE_SHIFT: u32 = 9;

/// The sets of weights and the offset with which a decision is mixed.
#[derive(Clone, Copy)]
pub(crate) struct Selection {
    pub(super) sets: [u8; SELECTORS],
    pub(super) offset: u16,
}

impl Selection {
    /// `classes` are those of the two matches' lengths.
    #[inline(always)]
    pub(super) fn new(
        stage: Stage,
        node: u8,
        classes: [u8; 2],
        coverages: [usize; 2],
        situation: usize,
    ) -> Self {
        let length = |class: u8| usize::from(class).div_ceil(LENGTHS);
        let first = SETS_PER_STAGE * stage as usize;
        let sets = [
            (first + LENGTHS * length(classes[0]) + length(classes[1])) as u8,
            (first + LENGTHS * LENGTHS + COVERAGES * coverages[0] + coverages[1]) as u8,
            (first + SETS_PER_STAGE - SITUATIONS + situation) as u8,
        ];
        Self { sets, offset: (BYTES * situation) as u16 + u16::from(node) }
    }
}

#[derive(Default)]
pub(super) struct Mixer {
    /// Each set has as many vectors as the two halves of the inputs.
    pub(super) weights: Vec<i16x8>,
    pub(super) offsets: Vec<i16>,
}

impl Mixer {
    /// Copies `other` into the existing buffers, so only the first call allocates.
    pub(super) fn copy_from(&mut self, other: &Self) {
        self.weights.clone_from(&other.weights);
        self.offsets.clone_from(&other.offsets);
    }

    #[inline(always)]
    pub(super) fn predict(&self, selection: Selection, [own, shared]: [&[i16x8]; 2]) -> u32 {
        let width = own.len() + shared.len();
        let set = |number: usize| &self.weights[usize::from(selection.sets[number]) * width..][..width];
        let (first, second, third, mut sum) = (set(0), set(1), set(2), i32x4::ZERO);
        for (at, input) in own.iter().chain(shared).enumerate() {
            sum += input.dot(first[at].saturating_add(second[at]).saturating_add(third[at]));
        }
        let offset = i32::from(self.offsets[usize::from(selection.offset)] >> OFFSET_BITS);
        probability((sum.to_array().into_iter().fold(0, i32::wrapping_add) >> WEIGHT_BITS) + offset)
    }

    #[inline(always)]
    pub(super) fn learn(
        &mut self,
        selection: Selection,
        [own, shared]: [&[i16x8]; 2],
        probability: u32,
        bit: bool,
    ) {
        let (error, width) =
            ((i32::from(bit) << PROBABILITY_BITS) - probability as i32, own.len() + shared.len());
        let offset = &mut self.offsets[usize::from(selection.offset)];
        *offset = offset.saturating_add((error / (1 << OFFSET_RATE_SHIFT)) as i16);
        let error = i16x8::splat((error >> RATE_SHIFT) as i16);
        for set in selection.sets {
            let weights = &mut self.weights[usize::from(set) * width..][..width];
            for (weight, input) in weights.iter_mut().zip(own.iter().chain(shared)) {
                *weight = weight.saturating_add(input.mul_scale_round(error));
            }
        }
    }
}
