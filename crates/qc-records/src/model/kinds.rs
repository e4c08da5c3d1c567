//! The models that a block can name, and the sizes of their tables.

use qc_ac::{RangeDecoder, RangeEncoder};

use super::columnar::{Blended, Columnar, SLOT_BYTES, TabledDecoder, TabledEncoder, families};
use super::io::{ChunkCoder, Intervals};
use super::mixing::{BYTES_PER_LINE, Mixing};
use super::recall::Recall;
use crate::Error;
use crate::schema::Schema;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Model {
    /// Columnar, under static tables.
    Tabled,
    /// Columnar, under blends of adaptive distributions.
    Blended,
    /// Binary decisions that mix many contexts.
    Mixing,
}

impl Model {
    /// In the order of their numbers in the parameters.
    pub(crate) const EVERY: [Self; 3] = [Self::Tabled, Self::Blended, Self::Mixing];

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
    /// Of the block.
    pub(crate) cells: usize,
}

type Coder<'a> = Result<Box<dyn ChunkCoder + 'a>, Error>;

impl Setup {
    pub(crate) const MIN_BITS: u8 = 6;

    /// Tables are in proportion to the cells.
    pub(crate) fn max_bits(cells: usize) -> usize {
        (cells.ilog2() as usize + 3).clamp(15, 22)
    }

    /// For records of this many `cells`, in which values change this often. Small tables stay in the caches.
    pub(crate) fn new(model: Model, cells: usize, changes: usize) -> Self {
        let bits = changes.max(1).ilog2() as u8;
        let (recall_bits, counter_bits) = match model {
            Model::Tabled => (bits.min(12), 0),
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

    pub(crate) fn encoder(self, schema: &Schema) -> Coder<'_> {
        match self.model {
            Model::Tabled => {
                Ok(Box::new(Columnar::new(schema, self, TabledEncoder::new(schema, self.cells))?))
            }
            _ => self.adaptive(schema, RangeEncoder::new()),
        }
    }

    pub(crate) fn decoder<'a>(self, schema: &'a Schema, bytes: &'a [u8]) -> Coder<'a> {
        match self.model {
            Model::Tabled => Ok(Box::new(Columnar::new(schema, self, TabledDecoder::new(schema, bytes)?)?)),
            _ => self.adaptive(schema, RangeDecoder::new(bytes)),
        }
    }

    fn adaptive<'a>(self, schema: &'a Schema, io: impl Intervals + 'a) -> Coder<'a> {
        Ok(match self.model {
            Model::Blended => Box::new(Columnar::new(schema, self, Blended::new(schema, self, io)?)?),
            _ => Box::new(Mixing::new(schema, self, io)?),
        })
    }

    /// About the most that the model's tables take.
    pub(crate) fn memory(self, columns: usize) -> u64 {
        /// A context has a table of its own only if many cells use it.
        const TABLE_BYTES_PER_CELL: u64 = 8;
        let counters = match self.model {
            Model::Tabled => families(columns)
                .iter()
                .map(|family| family.memory())
                .sum::<u64>()
                .min(TABLE_BYTES_PER_CELL * self.cells as u64),
            Model::Blended => (2 * SLOT_BYTES as u64) << self.counter_bits,
            Model::Mixing => (BYTES_PER_LINE as u64) << self.counter_bits,
        };
        counters + ((Recall::ENTRY_BYTES as u64) << self.recall_bits)
    }
}
