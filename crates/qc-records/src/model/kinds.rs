//! The models that a block can name, and the sizes of their tables.

use super::predictor::MAX_CONTEXTS;

/// The contexts that the two mixing models mix.
pub(crate) const LIGHT_INPUTS: usize = 3;
pub(crate) const HEAVY_INPUTS: usize = MAX_CONTEXTS + 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Model {
    /// Static tables.
    Static,
    /// Binary decisions with one context each.
    Single,
    /// Binary decisions that mix a few contexts.
    Light,
    /// Binary decisions that mix many.
    Heavy,
}

impl Model {
    /// In the order of their numbers in the parameters.
    pub(crate) const EVERY: [Self; 4] = [Self::Static, Self::Single, Self::Light, Self::Heavy];

    /// How many contexts a column's predictor can use.
    pub(crate) fn contexts(self) -> usize {
        match self {
            Self::Static => 0,
            Self::Single => 1,
            Self::Light => LIGHT_INPUTS - 1,
            Self::Heavy => MAX_CONTEXTS,
        }
    }
}

/// log₂ of the entries of the hashed tables.
#[derive(Clone, Copy)]
pub(crate) struct Sizes {
    pub(crate) recall_bits: u8,
    pub(crate) counter_bits: u8,
}

impl Sizes {
    pub(crate) const MIN_BITS: u8 = 6;
    pub(crate) const MAX_BITS: u8 = 22;

    /// For records in which values change this often. Small tables stay in the caches.
    pub(crate) fn new(model: Model, changes: usize) -> Self {
        let bits = changes.max(1).ilog2() as u8;
        let (recall_bits, counter_bits) = match model {
            Model::Static => (bits.min(15), 0),
            Model::Single | Model::Light => ((bits + 1).min(17), bits.saturating_sub(1).min(16)),
            Model::Heavy => ((bits + 3).min(21), (bits + 3).min(21)),
        };
        Self { recall_bits: recall_bits.max(Self::MIN_BITS), counter_bits: counter_bits.max(Self::MIN_BITS) }
    }
}
