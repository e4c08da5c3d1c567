//! The coder of each model, and its memory.

use qc_ac::{RangeDecoder, RangeEncoder};

use super::columnar::{Blended, Columnar, SLOT_BYTES, TabledDecoder, families};
use super::io::{ChunkCoder, Intervals};
use super::mixing::{BYTES_PER_LINE, Mixing};
use super::recall::Recall;
use super::setup::{Model, Setup};
use crate::Error;
use crate::schema::Schema;

type Coder<'a> = Result<Box<dyn ChunkCoder + 'a>, Error>;

impl Setup {
    /// The encoder of the blended or the mixing model.
    pub(crate) fn encoder(self, schema: &Schema) -> Coder<'_> {
        self.adaptive(schema, RangeEncoder::new())
    }

    /// The model's decoder, or `None` for the listed model, which does not work in chunks.
    pub(crate) fn decoder<'a>(self, schema: &'a Schema, bytes: &'a [u8]) -> Option<Coder<'a>> {
        let tabled = || Ok(Box::new(Columnar::new(schema, self, TabledDecoder::new(schema, bytes)?)?) as _);
        match self.model {
            Model::Tabled => Some(tabled()),
            Model::Blended | Model::Mixing => Some(self.adaptive(schema, RangeDecoder::new(bytes))),
            Model::Listed => None,
        }
    }

    fn adaptive<'a>(self, schema: &'a Schema, io: impl Intervals + 'a) -> Coder<'a> {
        Ok(match self.model {
            Model::Blended => Box::new(Columnar::new(schema, self, Blended::new(schema, self, io)?)?),
            _ => Box::new(Mixing::new(schema, self, io)?),
        })
    }

    /// Estimates the most memory that the model's tables take.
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
            Model::Listed => 0,
            Model::Mixing => (BYTES_PER_LINE as u64) << self.counter_bits,
        };
        counters + ((Recall::ENTRY_BYTES as u64) << self.recall_bits)
    }
}
