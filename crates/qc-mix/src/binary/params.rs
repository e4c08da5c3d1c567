//! The binary model's parameters. A block stores them, so retuning does not break old archives.

use super::constants::MAX_CONTEXTS;
use super::features::BinaryContext;
use crate::Error;
use crate::lanes::MAX_LANES;
use crate::params::{Parameter, Parameters};

/// The parameters of the binary model. Start from the default and change what you need.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BinaryParams {
    /// log₂ of the number of 32-byte slots, from 8 to 25.
    pub slot_bits: u8,
    /// log₂ of the number of 8-byte entries of each match model, from 8 to 24.
    pub match_bits: u8,
    /// The [order](crate::SoftmaxParams::match_order) of each match, from 1 to 32. Four contexts use only the first.
    pub match_orders: [u8; 2],
    /// The number of interleaved lanes, from 1 to 8. A second lane hides memory latency and compresses
    /// slightly worse.
    pub lanes: u8,
    /// How many of the contexts are used: 4, 8 or 13. Other numbers from 1 are rounded up to these.
    pub context_count: u8,
    /// The contexts, the most useful first.
    pub contexts: [BinaryContext; MAX_CONTEXTS],
    /// The weight of a new counter's initial prediction, in sixteenths of an outcome. At least 1.
    pub prior: u8,
    /// The count at which counters saturate, from 1 to 15. A count of 15 represents 512 outcomes.
    pub max_count: u8,
    /// The number of outcomes at which a counter's confidence reaches one half. At least 1.
    pub diffidence: u8,
    /// The learning-rate shift of the state maps, from 1 to 14. The rate is 2^(3 − shift).
    pub map_slowness: u8,
    /// The mixer's final learning rate.
    pub mixer_floor: u8,
    /// The mixer's extra learning rate at the start of a stream, which then decays.
    pub mixer_boost: u8,
    /// The mixer and the state maps are not updated for errors up to this many parts per 1,024, which saves
    /// time.
    pub tolerance: u8,
    /// A symbol that a match expects is coded as one flag, without the contexts, if the chance of a different
    /// symbol is below this many parts per 512. At 0 there are no flags.
    pub flag_risk: u8,
    /// Once a stream is under way, the mixer learns from only one slot in 2^`mixer_sampling`, which saves
    /// time. From 0 to 7.
    pub mixer_sampling: u8,
    /// The state maps likewise learn from one slot in 2^`map_sampling`, but never more often than the mixer.
    /// From 0 to 7.
    pub map_sampling: u8,
    /// 1 if even and odd lanes keep separate timestamps for the recency input, and 0 if all lanes share them.
    pub recency_by_lane: u8,
}

impl Parameters for BinaryParams {
    const BASELINE: Self = Self {
        slot_bits: 24,
        match_bits: 22,
        match_orders: [2, 5],
        lanes: 2,
        context_count: MAX_CONTEXTS as u8,
        contexts: [
            BinaryContext::LAST,
            BinaryContext::all(&[BinaryContext::LAST, BinaryContext::SECOND_LAST]),
            BinaryContext::all(&[BinaryContext::SHAPE, BinaryContext::OLDER_SHAPES, BinaryContext::BRACKET]),
            BinaryContext::all(&[BinaryContext::COLUMN, BinaryContext::SHAPE]),
            BinaryContext::all(&[BinaryContext::LAST, BinaryContext::SECOND_LAST, BinaryContext::THIRD_LAST]),
            BinaryContext::PASSAGE,
            BinaryContext::SECOND_LAST,
            BinaryContext::PATTERN,
            BinaryContext::all(&[BinaryContext::INDENT, BinaryContext::SHAPE]),
            BinaryContext::all(&[BinaryContext::WORD, BinaryContext::SECOND_WORD]),
            BinaryContext::RARE_WORD,
            BinaryContext::FOLLOWERS,
            BinaryContext::MATCH,
        ],
        prior: 14,
        max_count: 15,
        diffidence: 6,
        map_slowness: 9,
        mixer_floor: 18,
        mixer_boost: 80,
        tolerance: 6,
        flag_risk: 0,
        mixer_sampling: 0,
        map_sampling: 0,
        recency_by_lane: 0,
    };

    fn list(&mut self) -> Vec<Parameter<'_>> {
        let mut list = vec![
            Parameter::new("table size", &mut self.slot_bits, 8..=25),
            Parameter::new("match table size", &mut self.match_bits, 8..=24),
            Parameter::new("number of lanes", &mut self.lanes, 1..=MAX_LANES as u8),
            Parameter::new("number of contexts", &mut self.context_count, 1..=MAX_CONTEXTS as u8),
            Parameter::new("prior", &mut self.prior, 1..=u8::MAX),
            Parameter::new("maximum count", &mut self.max_count, 1..=15),
            Parameter::new("half-confidence count", &mut self.diffidence, 1..=u8::MAX),
            Parameter::new("state map learning-rate shift", &mut self.map_slowness, 1..=14),
            Parameter::any("mixer floor", &mut self.mixer_floor),
            Parameter::any("mixer boost", &mut self.mixer_boost),
            Parameter::any("tolerance", &mut self.tolerance),
        ];
        list.extend(self.match_orders.iter_mut().map(|order| Parameter::new("match order", order, 1..=32)));
        list.extend(
            self.contexts
                .iter_mut()
                .flat_map(|context| &mut context.0)
                .map(|byte| Parameter::any("context", byte)),
        );
        list.extend([
            Parameter::any("flag risk", &mut self.flag_risk),
            Parameter::new("mixer sampling", &mut self.mixer_sampling, 0..=7),
            Parameter::new("state map sampling", &mut self.map_sampling, 0..=7),
            Parameter::new("recency by lane", &mut self.recency_by_lane, 0..=1),
        ]);
        list
    }
}

impl Default for BinaryParams {
    fn default() -> Self {
        Self::BASELINE
    }
}

impl BinaryParams {
    /// The approximate peak memory, in bytes, of coding with an alphabet of `symbols` symbols.
    pub fn memory(&self, symbols: usize) -> u64 {
        const BYTES_PER_SYMBOL: u64 = 160;
        const MIXER_BYTES: u64 = 4 << 20;
        (32 << self.slot_bits.min(32))
            + (16 << self.match_bits.min(32))
            + MIXER_BYTES
            + BYTES_PER_SYMBOL * symbols as u64
    }

    /// Serialises the parameters that differ from the default, in two bytes each.
    pub fn to_bytes(&self) -> Vec<u8> {
        self.write()
    }

    /// The inverse of [`to_bytes`](Self::to_bytes).
    ///
    /// # Errors
    /// If the bytes are malformed or a parameter is out of range.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        Self::read(bytes)
    }
}
