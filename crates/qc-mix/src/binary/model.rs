//! What the lanes share, and one binary decision.

use qc_ac::{WideDecoder, WideEncoder};

use super::choices::Chosen;
use super::counters::{Counters, Rates};
use super::curves::{PROBABILITY_BITS, probability};
use super::maps::{self, Map, TIERS};
use super::mixer::{Inputs, Mixer};
use super::nodes::{self, Node};
use super::{BinaryParams, MATCHES, RECENCY};
use crate::hash::GOLDEN;
use crate::simd::{Simd, WIDTH};
use crate::{Error, SymbolInfo, matcher};

/// The one place where encoding and decoding differ.
pub(super) trait Coder {
    /// Codes a decision, given the probability of a 1. Only an encoder knows `bit`.
    fn code(&mut self, probability: u32, bit: bool) -> bool;
}

impl Coder for WideEncoder {
    #[inline(always)]
    fn code(&mut self, probability: u32, bit: bool) -> bool {
        self.encode_bit::<PROBABILITY_BITS>(probability, bit);
        bit
    }
}

impl Coder for WideDecoder<'_> {
    #[inline(always)]
    fn code(&mut self, probability: u32, _bit: bool) -> bool {
        self.decode_bit::<PROBABILITY_BITS>(probability)
    }
}

/// The mixer's rate and the tolerance have this many bits after the point.
const RATE_BITS: u32 = 10;

fn saturate(value: i32) -> i16 {
    value.clamp(i16::MIN.into(), i16::MAX.into()) as i16
}

pub(super) struct Model<const CONTEXTS: usize> {
    pub(super) params: BinaryParams,
    pub(super) match_shifts: [u32; MATCHES.len()],
    pub(super) nodes: Vec<Node>,
    pub(super) ranks: Vec<u32>,
    /// For each symbol, a hash of the two that last followed it.
    pub(super) followers: Vec<u32>,
    rates: Rates,
    maps: Box<[Map; TIERS]>,
    mixer: Mixer<CONTEXTS>,
    mixer_rate: i32,
    /// Steps by the golden ratio, so its high bits are evenly spread.
    phase: u64,
}

/// What is known of a decision beside its counters.
pub(super) struct Situation {
    pub(super) base: i16,
    pub(super) tier: usize,
    /// The states of the inputs that are not contexts.
    pub(super) others: [u8; WIDTH - RECENCY],
    pub(super) chosen: Chosen,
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
            rates: Rates::new(&params),
            maps: Box::new(std::array::from_fn(|_| Map::new())),
            mixer: Mixer::new(params.context_count.into()),
            mixer_rate: 0,
            phase: 0,
        };
        model.age(0);
        Ok(model)
    }

    /// Slows the mixer's learning as `symbols` go by.
    pub(super) fn age(&mut self, symbols: usize) {
        const HALF_LIFE: usize = 1 << 14;
        let boost = 4 * usize::from(self.params.mixer_boost) * HALF_LIFE / (HALF_LIFE + symbols);
        self.mixer_rate = i32::from(self.params.mixer_floor) + boost as i32;
    }

    /// Predicts a decision, codes it and learns from it.
    #[inline(always)]
    pub(super) fn decide<S: Simd>(
        &mut self,
        simd: S,
        counters: Counters<S>,
        situation: &Situation,
        code: impl FnOnce(u32) -> bool,
    ) -> (bool, Counters<S>) {
        let (map, base) = (&mut self.maps[situation.tier.min(TIERS - 1)], simd.splat(situation.base));
        let mut states = simd.store(counters.states);
        states.0[RECENCY..].copy_from_slice(&situation.others.map(i16::from));
        let corrections = map.corrections::<S, CONTEXTS>(simd, &states);
        let inputs = Inputs::new(simd, counters.opinions(simd, &self.rates, base), corrections);
        let probability =
            probability(saturate(i32::from(situation.base) + self.mixer.mix(simd, situation.chosen, inputs)));
        let bit = code(probability);

        self.phase = self.phase.wrapping_add(GOLDEN);
        let noise = (self.phase >> (u64::BITS - u16::BITS)) as u16;
        let error = (i32::from(bit) << PROBABILITY_BITS) - probability as i32;
        if error.abs() > i32::from(self.params.tolerance) << (PROBABILITY_BITS - RATE_BITS) {
            self.mixer.learn(
                simd,
                situation.chosen,
                inputs,
                saturate((error * self.mixer_rate) >> RATE_BITS),
                noise,
            );
            map.set::<CONTEXTS>(
                &states,
                maps::improved(simd, corrections, base, bit, self.params.map_slowness, noise),
            );
        }
        (bit, counters.learn(simd, &self.rates, situation.base, bit, noise))
    }
}
