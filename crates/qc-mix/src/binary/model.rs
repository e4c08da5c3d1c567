//! The binary model's shared state, and the prediction, coding and update of one decision.

use super::constants::{MATCHES, RECENCY};
use super::counters::{Counters, Rates};
use super::mixer::{Inputs, Mixer};
use super::nodes::{self, Node};
use super::params::BinaryParams;
use super::selection::SelectedSets;
use super::state_maps::{self, STATE_MAPS, StateMap};
use crate::bit::{PROBABILITY_BITS, probability, saturate};
use crate::flags::FlagModel;
use crate::hash::GOLDEN;
use crate::simd::{Simd, WIDTH};
use crate::{Error, SymbolInfo, matcher};

/// The fractional bits of the mixer's learning rate and of the tolerance.
const RATE_BITS: u32 = 10;

/// Learning uses every slot for this many symbols. After that the sample may be halved each time the number
/// of symbols doubles.
const FULLY_LEARNED_SYMBOLS: usize = 1 << 17;

pub(super) struct Model<const CONTEXTS: usize> {
    pub(super) params: BinaryParams,
    pub(super) match_shifts: [u32; MATCHES.len()],
    pub(super) nodes: Vec<Node>,
    pub(super) ranks: Vec<u32>,
    /// For each symbol, a hash of the last two symbols that followed it.
    pub(super) followers: Vec<u32>,
    pub(super) flags: Box<FlagModel>,
    rates: Rates,
    maps: Box<[StateMap; STATE_MAPS]>,
    mixer: Mixer<CONTEXTS>,
    mixer_rate: i32,
    /// The current cap on the parameters `mixer_sampling` and `map_sampling`.
    max_sampling: u8,
    /// Whether the mixer and the state maps learn from the decisions of the current slot.
    mixer_learns: bool,
    maps_learn: bool,
    /// The noise source for stochastic rounding: a golden-ratio sequence, whose high bits are evenly spread.
    phase: u64,
}

/// The inputs to a decision other than its counters.
pub(super) struct DecisionInputs {
    pub(super) base: i16,
    pub(super) slot_number: usize,
    /// The states of the inputs that are not contexts.
    pub(super) others: [u8; WIDTH - RECENCY],
    pub(super) selected: SelectedSets,
}

impl<const CONTEXTS: usize> Model<CONTEXTS> {
    pub(super) fn new(params: BinaryParams, alphabet: &[SymbolInfo]) -> Result<Self, Error> {
        let (nodes, ranks) = nodes::build(alphabet)?;
        let mut model = Self {
            params,
            match_shifts: params.match_orders.map(matcher::shift_for),
            nodes,
            ranks,
            followers: vec![0; alphabet.len()],
            flags: crate::table::zeroed_box()?,
            rates: Rates::new(&params),
            maps: Box::new(std::array::from_fn(|_| StateMap::new())),
            mixer: Mixer::new(params.context_count.into())?,
            mixer_rate: 0,
            max_sampling: 0,
            mixer_learns: true,
            maps_learn: true,
            phase: 0,
        };
        model.decay_learning_rate(0);
        Ok(model)
    }

    /// Sets the mixer's learning rate, which decays with the number of `symbols` coded.
    pub(super) fn decay_learning_rate(&mut self, symbols: usize) {
        const HALF_LIFE: usize = 1 << 14;
        let boost = 4 * usize::from(self.params.mixer_boost) * HALF_LIFE / (HALF_LIFE + symbols);
        self.mixer_rate = i32::from(self.params.mixer_floor) + boost as i32;
        self.max_sampling = (usize::BITS - (symbols / FULLY_LEARNED_SYMBOLS).leading_zeros()) as u8;
    }

    /// Decides what learns from the next slot's decisions.
    #[inline(always)]
    pub(super) fn begin_slot(&mut self) {
        // The phase's top bits are skipped. They are the rounding noise, with which the sample must not be
        // correlated.
        let zeros = (self.phase << u16::BITS).leading_zeros() as u8;
        self.mixer_learns = zeros >= self.params.mixer_sampling.min(self.max_sampling);
        self.maps_learn = zeros >= self.params.map_sampling.min(self.max_sampling);
    }

    /// Predicts a decision, codes it and learns from it.
    #[inline(always)]
    pub(super) fn code_decision<S: Simd>(
        &mut self,
        simd: S,
        counters: Counters<S>,
        decision_inputs: &DecisionInputs,
        code: impl FnOnce(u32) -> bool,
    ) -> (bool, Counters<S>) {
        let (map, base) = (
            &mut self.maps[decision_inputs.slot_number.min(STATE_MAPS - 1)],
            simd.splat(decision_inputs.base),
        );
        let mut states = simd.store(counters.states);
        states.0[RECENCY..].copy_from_slice(&decision_inputs.others.map(i16::from));
        let corrections = map.corrections::<S, CONTEXTS>(simd, &states);
        let inputs = Inputs::new(simd, counters.logit_deltas(simd, &self.rates, base), corrections);
        let probability = probability(saturate(
            i32::from(decision_inputs.base) + self.mixer.mix(simd, decision_inputs.selected, inputs),
        ));
        let bit = code(probability);

        self.phase = self.phase.wrapping_add(GOLDEN);
        let noise = (self.phase >> (u64::BITS - u16::BITS)) as u16;
        let error = (i32::from(bit) << PROBABILITY_BITS) - probability as i32;
        if self.mixer_learns
            && error.abs() > i32::from(self.params.tolerance) << (PROBABILITY_BITS - RATE_BITS)
        {
            self.mixer.learn(
                simd,
                decision_inputs.selected,
                inputs,
                saturate((error * self.mixer_rate) >> RATE_BITS),
                noise,
            );
            if self.maps_learn {
                map.set::<CONTEXTS>(
                    &states,
                    state_maps::updated(simd, corrections, base, bit, self.params.map_slowness, noise),
                );
            }
        }
        (bit, counters.learn(simd, &self.rates, decision_inputs.base, bit, noise))
    }
}
