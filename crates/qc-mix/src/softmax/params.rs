//! The 15-way model's parameters. A block stores them, so retuning does not break old archives.

use crate::lanes::MAX_LANES;
use crate::params::{Parameter, Parameters};
use crate::{Context, Error, strides};

pub(super) const MAX_CONTEXTS: usize = 4;

/// A slot's learning rate: `floor + boost / (1 + count / 2)`, in 64ths of a bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rate {
    /// The rate of a slot that has been used many times.
    pub floor: u8,
    /// How much faster a new slot learns.
    pub boost: u8,
}

impl Rate {
    /// The rate after `count` uses, with 12 fractional bits like a slot's logits.
    pub(super) fn at(self, count: i32) -> i16 {
        (64 * i32::from(self.floor) + 128 * i32::from(self.boost) / (2 + count)) as i16
    }
}

/// The parameters of the 15-way softmax model. Start from the default and change what you need.
///
/// In each pair, the first value applies at the root, which mostly decides the kind of symbol, and the second
/// at all other nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SoftmaxParams {
    /// log₂ of the number of 32-byte slots, from 8 to 25.
    pub slot_bits: u8,
    /// log₂ of the number of 8-byte entries of the match model, from 8 to 24.
    pub match_bits: u8,
    /// How many symbols must agree to start a match, from 1 to 32. Above 8, the search rounds it down to
    /// 8, 11, 16 or 32.
    pub match_order: u8,
    /// The number of interleaved lanes, from 1 to 8. More lanes hide more memory latency and compress
    /// slightly worse.
    pub lanes: u8,
    /// Two to four contexts, then [`Context::NONE`].
    pub contexts: [Context; MAX_CONTEXTS],
    /// The shape that ends a row of a table, or 0 to disable rows. Line breaks also end rows. With rows,
    /// [`Context::THIRD_LAST`] means the position in the row and the symbol above.
    pub row_end: u8,
    /// The learning rates of the slots.
    pub slot_rates: [Rate; 2],
    /// The learning-rate shift of a node's order-0 logits, from 5 to 15. The rate is 2^(5 − shift).
    pub node_slowness: [u8; 2],
    /// The learning rate of the recency logits, which track recent vocabulary, in 64ths of a bit.
    pub recency_rates: [u8; 2],
    /// How much the recency logits decay at each use, in parts per 1,024.
    pub fade_per_use: [u8; 2],
    /// How much the recency logits decay every 64 symbols, in parts per 1,024.
    pub fade_per_tick: [u8; 2],
    /// The learning-rate shift of the mixing weights, from 0 to 31. The rate is 2^-(2 + shift).
    pub weight_slowness: u8,
    /// The mixing weights are updated on one step in 2^`weight_sampling`. From 0 to 7.
    pub weight_sampling: u8,
    /// The learning-rate shift of the match bonus, from 1 to 15. The rate is 2^-shift.
    pub match_slowness: u8,
    /// log₂ of the entries in each lane's table of short matches, up to 14, or 0 to turn
    /// [strides](crate::strides) off. With strides, [`Context::BRACKET`] means the byte that the best stride
    /// expects, [`Context::INDENT`] which of the last three bytes agreed at that stride, and
    /// [`Context::COLUMN`] the position modulo 4. They take a byte of memory for each symbol, which
    /// [`memory`](Self::memory) does not count.
    pub(crate) stride_bits: u8,
}

impl Parameters for SoftmaxParams {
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
            stride_bits: 0,
        }
    };

    fn list(&mut self) -> Vec<Parameter<'_>> {
        let mut list = vec![
            Parameter::new("table size", &mut self.slot_bits, 8..=25),
            Parameter::new("match table size", &mut self.match_bits, 8..=24),
            Parameter::new("match order", &mut self.match_order, 1..=32),
            Parameter::new("number of lanes", &mut self.lanes, 1..=MAX_LANES as u8),
            Parameter::new("weight learning-rate shift", &mut self.weight_slowness, 0..=31),
            Parameter::new("weight sampling", &mut self.weight_sampling, 0..=7),
            Parameter::new("match learning-rate shift", &mut self.match_slowness, 1..=15),
        ];
        list.extend(
            self.node_slowness
                .iter_mut()
                .map(|value| Parameter::new("node learning-rate shift", value, 5..=15)),
        );
        let pairs = [&mut self.recency_rates, &mut self.fade_per_use, &mut self.fade_per_tick];
        list.extend(pairs.into_iter().flatten().map(|value| Parameter::any("rate", value)));
        for Rate { floor, boost } in &mut self.slot_rates {
            list.extend([floor, boost].map(|value| Parameter::any("slot rate", value)));
        }
        list.extend(self.contexts.iter_mut().map(|context| Parameter::any("context", &mut context.0)));
        list.push(Parameter::any("row end", &mut self.row_end));
        list.push(Parameter::new("stride table size", &mut self.stride_bits, 0..=strides::MAX_TABLE_BITS));
        list
    }
}

impl Default for SoftmaxParams {
    fn default() -> Self {
        Self::BASELINE
    }
}

impl SoftmaxParams {
    /// The approximate peak memory, in bytes, of coding with an alphabet of `symbols` symbols.
    pub fn memory(&self, symbols: usize) -> u64 {
        const BYTES_PER_SYMBOL: u64 = 96;
        (32 << self.slot_bits.min(32)) + (8 << self.match_bits.min(32)) + BYTES_PER_SYMBOL * symbols as u64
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
