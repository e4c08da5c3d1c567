//! The models that a block can name, and the sizes of their tables.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Model {
    /// Columnar, under static tables. Only release 0.2.0 writes it, so there is just a decoder.
    Tabled,
    /// Columnar, under blends of adaptive distributions.
    Blended,
    /// Binary decisions that mix many contexts.
    Mixing,
    /// Each column in series of its own. This model does not work in chunks, and is in `crate::listed`.
    Listed,
}

impl Model {
    /// In the order of their numbers in the parameters.
    pub(crate) const EVERY: [Self; 4] = [Self::Tabled, Self::Blended, Self::Mixing, Self::Listed];

    pub(crate) fn is_columnar(self) -> bool {
        self != Self::Mixing
    }
}

/// A model, and log₂ of the entries of its hashed tables.
#[derive(Clone, Copy)]
pub(crate) struct Setup {
    pub(crate) model: Model,
    pub(crate) recall_bits: u8,
    pub(crate) counter_bits: u8,
    /// The number of cells in the block.
    pub(crate) cells: usize,
}

impl Setup {
    pub(crate) const MIN_BITS: u8 = 6;

    /// The largest table that a block of this many `cells` may ask for, which keeps memory in proportion to
    /// the block.
    pub(crate) fn max_bits(cells: usize) -> usize {
        (cells.ilog2() as usize + 3).clamp(15, 22)
    }

    /// Sizes the tables for this many `cells`, of which `changes` differ from their column's previous value.
    /// The tables are kept small, so that they stay in the caches.
    pub(crate) fn new(model: Model, cells: usize, changes: usize) -> Self {
        let bits = changes.max(1).ilog2() as u8;
        let (recall_bits, counter_bits) = match model {
            Model::Tabled | Model::Listed => (bits.min(15), 0),
            Model::Blended => ((bits + 1).min(17), bits.clamp(10, 15)),
            Model::Mixing => ((bits + 3).min(18), (bits + 3).min(19)),
        };
        Self {
            model,
            cells,
            recall_bits: recall_bits.max(Self::MIN_BITS),
            counter_bits: counter_bits.max(Self::MIN_BITS),
        }
    }
}
