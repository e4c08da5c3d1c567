//! The parameters of the model for long streams. A block stores them, so retuning does not break old archives.

use super::LANES;
use crate::history::COLUMNS;
use crate::params::{Parameter, Parameters};
use crate::{Context, Rate, strides};

pub(super) const MAX_CONTEXTS: usize = 3;

/// The fields that [`SoftmaxParams`](crate::SoftmaxParams) also has mean the same here.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct LockstepParams {
    pub(crate) slot_bits: u8,
    pub(crate) match_bits: u8,
    pub(crate) match_order: u8,
    /// A match is kept after a miss if at least this many of the last eight symbols were expected.
    pub(crate) recovery: u8,
    /// One to three contexts, then [`Context::NONE`].
    pub(crate) contexts: [Context; MAX_CONTEXTS],
    /// log₂ of the number of frequent nodes that have recency rows of their own. The others share as many again.
    pub(crate) recency_bits: u8,
    pub(crate) slot_rates: [Rate; 2],
    pub(crate) node_slowness: [u8; 2],
    pub(crate) recency_rates: [u8; 2],
    pub(crate) fade_per_use: [u8; 2],
    pub(crate) weight_slowness: u8,
    pub(crate) weight_sampling: u8,
    pub(crate) stride_bits: u8,
    /// With strides, a lane codes flags only while its best stride has at least this score.
    pub(crate) min_flag_score: u8,
}

impl Parameters for LockstepParams {
    const BASELINE: Self = Self {
        slot_bits: 19,
        match_bits: 20,
        match_order: 4,
        recovery: 4,
        contexts: [
            Context::LAST,
            Context::SHAPES.with(Context::OLDER_SHAPES).with(Context::BRACKET),
            Context::LAST.with(Context::SECOND_LAST),
        ],
        recency_bits: 10,
        slot_rates: [Rate { floor: 4, boost: 70 }, Rate { floor: 5, boost: 100 }],
        node_slowness: [11, 10],
        recency_rates: [13, 52],
        fade_per_use: [1, 33],
        weight_slowness: 6,
        weight_sampling: 5,
        stride_bits: 0,
        min_flag_score: 56,
    };

    fn list(&mut self) -> Vec<Parameter<'_>> {
        let mut list = vec![
            Parameter::new("table size", &mut self.slot_bits, 8..=25),
            Parameter::new("match table size", &mut self.match_bits, 8..=24),
            Parameter::new("match order", &mut self.match_order, 1..=32),
            Parameter::new("match recovery", &mut self.recovery, 1..=8),
            Parameter::new("recency table size", &mut self.recency_bits, 0..=16),
            Parameter::new("weight learning-rate shift", &mut self.weight_slowness, 0..=31),
            Parameter::new("weight sampling", &mut self.weight_sampling, 0..=7),
        ];
        let shifts = self.node_slowness.iter_mut();
        list.extend(shifts.map(|value| Parameter::new("node learning-rate shift", value, 5..=15)));
        let pairs = [&mut self.recency_rates, &mut self.fade_per_use];
        list.extend(pairs.into_iter().flatten().map(|value| Parameter::any("rate", value)));
        for Rate { floor, boost } in &mut self.slot_rates {
            list.extend([floor, boost].map(|value| Parameter::any("slot rate", value)));
        }
        list.extend(self.contexts.iter_mut().map(|context| Parameter::any("context", &mut context.0)));
        list.push(Parameter::new("stride table size", &mut self.stride_bits, 0..=strides::MAX_TABLE_BITS));
        list.push(Parameter::any("least score for flags", &mut self.min_flag_score));
        list
    }
}

impl LockstepParams {
    /// A lane's rows of recency logits: one for each column, and then those of the nodes.
    pub(super) fn recency_rows(&self, nodes: usize) -> usize {
        COLUMNS + nodes.min(2 << self.recency_bits)
    }

    /// The peak memory, in bytes, of coding with an alphabet of `symbols` symbols.
    pub(crate) fn memory(&self, symbols: usize) -> u64 {
        const BYTES_PER_SYMBOL: usize = 64;
        let rows = (1 << self.slot_bits) + LANES * self.recency_rows(symbols);
        32 * rows as u64 + (8 << self.match_bits) + (BYTES_PER_SYMBOL * symbols) as u64
    }
}
