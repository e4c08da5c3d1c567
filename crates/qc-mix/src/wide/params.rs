//! Everything that a decoder must be told about the 15-way model.

use crate::lanes::MAX_LANES;
use crate::params::{Parameter, Parameters};
use crate::{Context, Error};

pub(super) const MAX_CONTEXTS: usize = 4;

/// How fast a slot learns: `floor + boost / (1 + count / 2)`, in 64ths of a bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rate {
    /// The rate of a slot that has been used many times.
    pub floor: u8,
    /// How much faster a new slot learns.
    pub boost: u8,
}

impl Rate {
    /// With a slot's 12 bits after the point.
    pub(super) fn at(self, count: i32) -> i16 {
        (64 * i32::from(self.floor) + 128 * i32::from(self.boost) / (2 + count)) as i16
    }
}

/// The 15-way model. Start from the default and change what you need.
///
/// Pairs hold the value for a symbol's first step, which mostly settles what kind of symbol it is,
/// and then the value for its later steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct WideParams {
    /// log₂ of the number of 32-byte slots, from 8 to 25.
    pub slot_bits: u8,
    /// log₂ of the number of 8-byte entries of the match model, from 8 to 24.
    pub match_bits: u8,
    /// How many symbols must agree to start a match, from 1 to 32. Above 8, the search rounds it down to
    /// 8, 11, 16 or 32.
    pub match_order: u8,
    /// From 1 to 8. More lanes hide more memory latency and learn a little less.
    pub lanes: u8,
    /// Two to four contexts, then [`Context::NONE`].
    pub contexts: [Context; MAX_CONTEXTS],
    /// Unless it is 0, the text is read as rows that end at a line break or a symbol of this shape, and
    /// [`Context::THIRD_LAST`] stands for the place in the row and the symbol above it.
    pub row_end: u8,
    /// How fast slots learn.
    pub slot_rates: [Rate; 2],
    /// A node's own logits learn at 2^(5 − this), from 5 to 15.
    pub node_slowness: [u8; 2],
    /// How fast recent vocabulary is learned, in 64ths of a bit.
    pub recency_rates: [u8; 2],
    /// Parts in 1,024 of recent vocabulary that fade with each use.
    pub fade_per_use: [u8; 2],
    /// Parts in 1,024 that fade every 64 symbols.
    pub fade_per_tick: [u8; 2],
    /// The contexts' weights learn at 2^-(2 + this), from 0 to 31.
    pub weight_slowness: u8,
    /// The weights learn from one step in 2^this, from 0 to 7.
    pub weight_sampling: u8,
    /// The match's bonus learns at 2^-this, from 1 to 15.
    pub match_slowness: u8,
}

impl Parameters for WideParams {
    const BASELINE: Self = {
        let structure = Context::SHAPES.with(Context::OLDER_SHAPES).with(Context::BRACKET);
        Self {
            slot_bits: 21,
            match_bits: 20,
            match_order: 4,
            lanes: 4,
            contexts: [Context::LAST, Context::LAST.with(Context::SECOND_LAST), structure, Context::NONE],
            row_end: 0,
            slot_rates: [Rate { floor: 6, boost: 70 }, Rate { floor: 6, boost: 77 }],
            node_slowness: [9, 8],
            recency_rates: [8, 46],
            fade_per_use: [1, 20],
            fade_per_tick: [0, 22],
            weight_slowness: 5,
            weight_sampling: 3,
            match_slowness: 3,
        }
    };

    fn list(&mut self) -> Vec<Parameter<'_>> {
        let mut list = vec![
            Parameter::new("table size", &mut self.slot_bits, 8..=25),
            Parameter::new("match table size", &mut self.match_bits, 8..=24),
            Parameter::new("match order", &mut self.match_order, 1..=32),
            Parameter::new("number of lanes", &mut self.lanes, 1..=MAX_LANES as u8),
            Parameter::new("weight slowness", &mut self.weight_slowness, 0..=31),
            Parameter::new("weight sampling", &mut self.weight_sampling, 0..=7),
            Parameter::new("match slowness", &mut self.match_slowness, 1..=15),
        ];
        list.extend(
            self.node_slowness.iter_mut().map(|value| Parameter::new("node slowness", value, 5..=15)),
        );
        let pairs = [&mut self.recency_rates, &mut self.fade_per_use, &mut self.fade_per_tick];
        list.extend(pairs.into_iter().flatten().map(|value| Parameter::any("rate", value)));
        for Rate { floor, boost } in &mut self.slot_rates {
            list.extend([floor, boost].map(|value| Parameter::any("slot rate", value)));
        }
        list.extend(self.contexts.iter_mut().map(|context| Parameter::any("context", &mut context.0)));
        list.push(Parameter::any("row end", &mut self.row_end));
        list
    }
}

impl Default for WideParams {
    fn default() -> Self {
        Self::BASELINE
    }
}

impl WideParams {
    /// About the most memory, in bytes, that coding takes with an alphabet of `symbols` symbols.
    pub fn memory(&self, symbols: usize) -> u64 {
        const BYTES_PER_SYMBOL: u64 = 96;
        (32 << self.slot_bits.min(32)) + (8 << self.match_bits.min(32)) + BYTES_PER_SYMBOL * symbols as u64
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
