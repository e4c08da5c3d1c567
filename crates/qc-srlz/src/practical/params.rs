//! The practical coder's settings, their four-byte serialised form, and the memory that they imply.

use crate::Error;

/// The practical coder's settings. The decoder needs the encoder's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Params {
    /// log₂ of the maximum number of counters in a table, from 10 to 24. Small arrays use fewer.
    pub table_bits: u8,
    /// A counter averages its first 4 × `counter_memory` outcomes, and is a moving average after that. From 1
    /// to 255.
    pub counter_memory: u8,
    /// How fast the mixers learn, from 1 to 255.
    pub mixer_rate: u8,
    /// How fast the linear predictor learns, from 1 to 255.
    pub filter_rate: u8,
    /// Whether the encoder looks for pointers. It makes no difference to the decoder, and is not serialised.
    pub pointers: bool,
}

impl Default for Params {
    fn default() -> Self {
        Self { table_bits: 20, counter_memory: 64, mixer_rate: 96, filter_rate: 16, pointers: true }
    }
}

impl Params {
    /// The four bytes that [`from_bytes`](Self::from_bytes) reads.
    pub fn to_bytes(&self) -> Vec<u8> {
        vec![self.table_bits, self.counter_memory, self.mixer_rate, self.filter_rate]
    }

    /// Reads and checks settings.
    ///
    /// # Errors
    /// If they are the wrong length or out of range.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        let &[table_bits, counter_memory, mixer_rate, filter_rate] = bytes else {
            return Err(Error::Parameter("the length of the array model's settings (4 bytes)"));
        };
        Self { table_bits, counter_memory, mixer_rate, filter_rate, pointers: true }.check()
    }

    pub(super) fn check(self) -> Result<Self, Error> {
        let require =
            |is_valid: bool, setting| if is_valid { Ok(self) } else { Err(Error::Parameter(setting)) };
        require((10..=24).contains(&self.table_bits), "the array model's table size in bits (10 to 24)")?;
        require(self.counter_memory > 0, "the array model's counter memory (1 to 255)")?;
        require(self.mixer_rate > 0, "the array model's mixer rate (1 to 255)")?;
        require(self.filter_rate > 0, "the array model's filter rate (1 to 255)")
    }

    /// An upper bound on the memory, in bytes, of decoding an array of `sites` sites, including the result.
    pub fn decoding_memory(&self, sites: usize) -> u64 {
        /// Four bytes each for the values in model order and in the caller's order, the errors and the copy
        /// distances.
        const BYTES_PER_SITE: u64 = 16;
        /// Two tables of counters, and room for the tables of predicted labels and of header numbers.
        const TABLES: u64 = 4;
        BYTES_PER_SITE * sites as u64 + TABLES * (size_of::<u32>() * self.table_len(sites)) as u64
    }

    /// An upper bound on the memory, in bytes, of encoding an array of `sites` sites.
    pub fn encoding_memory(&self, sites: usize) -> u64 {
        /// Fingerprints, the index of the parse and costs.
        const BYTES_PER_SITE: u64 = 16;
        self.decoding_memory(sites) + BYTES_PER_SITE * sites as u64
    }

    pub(super) fn table_len(&self, sites: usize) -> usize {
        1 << (sites.max(1).ilog2() + 4).clamp(10, self.table_bits.into())
    }
}
