//! Everything that a decoder must be told about the binary model.

use super::{Clues, MAX_CONTEXTS};
use crate::Error;
use crate::lanes::MAX_LANES;
use crate::params::{Parameter, Parameters};

/// The binary model. Start from the default and change what you need.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BinaryParams {
    /// log₂ of the number of 32-byte slots, from 8 to 25.
    pub slot_bits: u8,
    /// log₂ of the number of 8-byte entries of each match model, from 8 to 24.
    pub match_bits: u8,
    /// The [order](crate::WideParams::match_order) of each match, from 1 to 32. Four contexts use only the first.
    pub match_orders: [u8; 2],
    /// From 1 to 8. A second lane hides the memory's latency and learns a little less.
    pub lanes: u8,
    /// How many of the contexts are used: 4, 8 or 13. Other numbers from 1 are rounded up to these.
    pub context_count: u8,
    /// The contexts, the most useful first.
    pub contexts: [Clues; MAX_CONTEXTS],
    /// What a counter's first guess is worth, in sixteenths of an outcome, from 1.
    pub prior: u8,
    /// How far counts go, from 1 to 15, which stands for 512 outcomes.
    pub max_count: u8,
    /// How many outcomes earn a counter half of full confidence, from 1.
    pub diffidence: u8,
    /// Corrections learn at 2^(3 − this), from 1 to 14.
    pub map_slowness: u8,
    /// The rate at which the weights come to learn.
    pub mixer_floor: u8,
    /// How much faster they learn at first.
    pub mixer_boost: u8,
    /// Weights and corrections learn nothing from an error of up to this many parts in 1,024, which saves time.
    pub tolerance: u8,
}

impl Parameters for BinaryParams {
    const BASELINE: Self = Self {
        slot_bits: 24,
        match_bits: 22,
        match_orders: [2, 5],
        lanes: 2,
        context_count: MAX_CONTEXTS as u8,
        contexts: [
            Clues::LAST,
            Clues::all(&[Clues::LAST, Clues::SECOND_LAST]),
            Clues::all(&[Clues::SHAPE, Clues::OLDER_SHAPES, Clues::BRACKET]),
            Clues::all(&[Clues::COLUMN, Clues::SHAPE]),
            Clues::all(&[Clues::LAST, Clues::SECOND_LAST, Clues::THIRD_LAST]),
            Clues::PASSAGE,
            Clues::SECOND_LAST,
            Clues::PATTERN,
            Clues::all(&[Clues::INDENT, Clues::SHAPE]),
            Clues::all(&[Clues::WORD, Clues::SECOND_WORD]),
            Clues::RARE_WORD,
            Clues::FOLLOWERS,
            Clues::MATCH,
        ],
        prior: 14,
        max_count: 15,
        diffidence: 6,
        map_slowness: 9,
        mixer_floor: 18,
        mixer_boost: 80,
        tolerance: 6,
    };

    fn list(&mut self) -> Vec<Parameter<'_>> {
        let mut list = vec![
            Parameter::new("table size", &mut self.slot_bits, 8..=25),
            Parameter::new("match table size", &mut self.match_bits, 8..=24),
            Parameter::new("number of lanes", &mut self.lanes, 1..=MAX_LANES as u8),
            Parameter::new("number of contexts", &mut self.context_count, 1..=MAX_CONTEXTS as u8),
            Parameter::new("prior", &mut self.prior, 1..=u8::MAX),
            Parameter::new("greatest count", &mut self.max_count, 1..=15),
            Parameter::new("diffidence", &mut self.diffidence, 1..=u8::MAX),
            Parameter::new("map slowness", &mut self.map_slowness, 1..=14),
            Parameter::any("mixer floor", &mut self.mixer_floor),
            Parameter::any("mixer boost", &mut self.mixer_boost),
            Parameter::any("tolerance", &mut self.tolerance),
        ];
        list.extend(self.match_orders.iter_mut().map(|order| Parameter::new("match order", order, 1..=32)));
        list.extend(
            self.contexts
                .iter_mut()
                .flat_map(|clues| &mut clues.0)
                .map(|byte| Parameter::any("context", byte)),
        );
        list
    }
}

impl Default for BinaryParams {
    fn default() -> Self {
        Self::BASELINE
    }
}

impl BinaryParams {
    /// About the most memory, in bytes, that coding takes with an alphabet of `symbols` symbols.
    pub fn memory(&self, symbols: usize) -> u64 {
        const BYTES_PER_SYMBOL: u64 = 160;
        const MIXER_BYTES: u64 = 4 << 20;
        (32 << self.slot_bits.min(32))
            + (16 << self.match_bits.min(32))
            + MIXER_BYTES
            + BYTES_PER_SYMBOL * symbols as u64
    }

    /// The parameters in a few bytes: none for the default.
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
