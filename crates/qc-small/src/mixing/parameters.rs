//! The trained parameters of one effort: the gains of the inputs and the mixer's first weights.

use qc_ac::field::FieldError;
use wide::i16x8;

use super::counts::STATES;
use super::inputs::{self, CLASSES, FIRST_CONTEXT, KINDS, UNIT_GAIN};
use super::logistic::LOGIT_BITS;
use super::mixer::{Mixer, OFFSET_BITS, OFFSETS, SELECTORS, SETS, WEIGHT_BITS};
use super::{Effort, untrained};

/// A weight is stored as its difference from the untrained weight, in units of `1 / WEIGHT_STEPS`.
pub(super) const WEIGHT_STEPS: i32 = 128;

/// An offset is stored in units of `1 / OFFSET_STEPS` of a bit.
pub(super) const OFFSET_STEPS: i32 = 16;

/// The sum of a decision's three untrained weights for an input, in steps.
pub(super) const USUAL_WEIGHT: i32 = SELECTORS as i32 * USUAL_STEPS;
const USUAL_STEPS: i32 = 12;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Parameters {
    /// The gains, indexed by kind of decision, input and class.
    pub(super) gains: Vec<i8>,
    /// The weights, indexed by set and input.
    pub(super) weights: Vec<i8>,
    pub(super) offsets: Vec<i8>,
}

fn input_count(effort: Effort) -> usize {
    2 * (FIRST_CONTEXT + effort.contexts())
}

impl Parameters {
    /// The default parameters. Both halves of the mixer's inputs get the same gains.
    pub(crate) fn untrained(effort: Effort) -> Self {
        let by_kind = untrained::gains(effort).chunks(input_count(effort) / 2);
        let gains = by_kind.flat_map(|half| [half, half]).flatten().flatten().copied().collect();
        Self { gains, weights: vec![0; SETS * input_count(effort)], offsets: vec![0; OFFSETS] }
    }

    /// Takes the parameters from the front of `bytes`. Any values are valid, so this fails only if they are
    /// cut off.
    pub(crate) fn read(bytes: &mut &[u8], effort: Effort) -> Result<Self, FieldError> {
        let inputs = input_count(effort);
        let mut take = |len: usize| {
            let taken = bytes.split_off(..len).ok_or(FieldError::Unreadable("table of weights"));
            taken.map(|taken| bytemuck::cast_slice(taken).to_vec())
        };
        Ok(Self {
            gains: take(KINDS * inputs * CLASSES)?,
            weights: take(SETS * inputs)?,
            offsets: take(OFFSETS)?,
        })
    }

    pub(crate) fn write(&self, bytes: &mut Vec<u8>) {
        bytes.extend(self.gains.iter().chain(&self.weights).chain(&self.offsets).map(|&number| number as u8));
    }

    /// The value of each state, by kind of decision and input.
    pub(super) fn values(&self) -> Vec<[i16; STATES]> {
        let half = self.gains.len() / (KINDS * CLASSES * 2);
        let state_logits = [inputs::MATCH, inputs::BIAS, FIRST_CONTEXT].map(inputs::state_logits);
        let by_input = self.gains.chunks(CLASSES).enumerate();
        by_input
            .map(|(input, gains)| {
                state_logits[FIRST_CONTEXT.min(input % half)]
                    .map(|(logit, class)| (logit * i32::from(gains[class]) / UNIT_GAIN) as i16)
            })
            .collect()
    }

    pub(super) fn mixer(&self) -> Mixer {
        let weight = |steps: i8| (((USUAL_STEPS + i32::from(steps)) << WEIGHT_BITS) / WEIGHT_STEPS) as i16;
        let offset = |&steps: &i8| ((i32::from(steps) << (LOGIT_BITS + OFFSET_BITS)) / OFFSET_STEPS) as i16;
        Mixer {
            weights: self.weights.as_chunks().0.iter().map(|steps| i16x8::new(steps.map(weight))).collect(),
            offsets: self.offsets.iter().map(offset).collect(),
        }
    }
}
