//! The model's settings, their six-byte serialised form, and the memory that they imply.

use std::fmt;
use std::ops::RangeInclusive;

use crate::Error;

/// The bytes of a context must fit a 64-bit key.
pub(crate) const MAX_ORDER: usize = 8;

/// Arena indices are 32 bits, which limits the memory that a model can address.
const MAX_MEMORY_MIB: u16 = 8192;

/// The bytes that a context counts towards the memory limit: its worst-case share of a hash table while that
/// doubles.
pub(crate) const CONTEXT_BYTES: u64 = 96;

/// The bytes that an entry counts towards the limit: its share of a list that has just doubled, and of the
/// list's abandoned smaller copies.
pub(crate) const ENTRY_BYTES: u64 = 32;

const EXCLUSION: u8 = 1;
const UPDATE_EXCLUSION: u8 = 2;

/// A model's settings. The decoder needs the encoder's.
///
/// ```
/// let mut config = qc_ppm::Config::default();
/// (config.order, config.skip_percent) = (3, 0);
/// assert_eq!(config.to_string(), "order 3, exclusion, update exclusion, restart at 512 MiB");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Config {
    /// The bytes in the longest context, from 0 to 8. The default is 5.
    pub order: u8,
    /// Whether bytes listed by a longer context are excluded from shorter ones. On by default.
    pub exclusion: bool,
    /// Whether the update skips contexts shorter than the one that predicted the byte. On by default.
    pub update_exclusion: bool,
    /// The weight of the skip-gram model, from 0, which leaves it out, to 100. The default is 20.
    pub skip_percent: u8,
    /// Which byte the skip-gram model's contexts omit, from 1, the nearest, to 8. The default is 3.
    pub skip_position: u8,
    /// The model restarts when its counts could take this many MiB. From 1 to 8,192; the default is 512.
    pub memory_mib: u16,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            order: 5,
            exclusion: true,
            update_exclusion: true,
            skip_percent: 20,
            skip_position: 3,
            memory_mib: 512,
        }
    }
}

impl Config {
    /// The six bytes that [`from_bytes`](Self::from_bytes) reads.
    pub fn to_bytes(&self) -> Vec<u8> {
        let flags = u8::from(self.exclusion) * EXCLUSION + u8::from(self.update_exclusion) * UPDATE_EXCLUSION;
        let [low, high] = self.memory_mib.to_le_bytes();
        vec![self.order, flags, self.skip_percent, self.skip_position, low, high]
    }

    /// Reads and checks a configuration.
    ///
    /// # Errors
    /// If it is malformed or out of range.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        let &[order, flags, skip_percent, skip_position, low, high] = bytes else {
            return Err(Error::Malformed);
        };
        if flags & !(EXCLUSION | UPDATE_EXCLUSION) != 0 {
            return Err(Error::Malformed);
        }
        let config = Self {
            order,
            exclusion: flags & EXCLUSION != 0,
            update_exclusion: flags & UPDATE_EXCLUSION != 0,
            skip_percent,
            skip_position,
            memory_mib: u16::from_le_bytes([low, high]),
        };
        config.check().map(|()| config)
    }

    /// An upper bound on the memory, in bytes, that the counts take after `len` input bytes.
    pub fn memory(&self, len: usize) -> u64 {
        let contexts = (u64::from(self.order) + 1) * if self.skip_percent > 0 { 2 } else { 1 };
        self.memory_limit().min((len as u64).saturating_mul(contexts * (CONTEXT_BYTES + ENTRY_BYTES)))
    }

    pub(crate) fn memory_limit(&self) -> u64 {
        u64::from(self.memory_mib) << 20
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        let within = |name: &'static str, value: u16, range: RangeInclusive<u16>| {
            let (min, max) = (*range.start(), *range.end());
            if range.contains(&value) { Ok(()) } else { Err(Error::Parameter { name, value, min, max }) }
        };
        within("order", self.order.into(), 0..=MAX_ORDER as u16)?;
        within("skip-gram weight", self.skip_percent.into(), 0..=100)?;
        within("skip-gram position", self.skip_position.into(), 1..=MAX_ORDER as u16)?;
        within("memory", self.memory_mib, 1..=MAX_MEMORY_MIB)
    }
}

impl fmt::Display for Config {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "order {}, ", self.order)?;
        formatter.write_str(if self.exclusion { "exclusion, " } else { "" })?;
        formatter.write_str(if self.update_exclusion { "update exclusion, " } else { "" })?;
        if self.skip_percent > 0 {
            write!(formatter, "skip-gram without byte {} at {}%, ", self.skip_position, self.skip_percent)?;
        }
        write!(formatter, "restart at {} MiB", self.memory_mib)
    }
}
