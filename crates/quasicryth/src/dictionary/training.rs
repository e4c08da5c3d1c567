//! Training a dictionary, and the memory that a dictionary takes.

use super::{Dictionary, file};
use crate::choose::Policy;
use crate::{Error, Options};

impl Dictionary {
    /// The usual `max_bytes` for [`train`](Self::train), which is also zstd's default.
    pub const DEFAULT_BYTES: usize = 110 << 10;

    /// The lowest `max_bytes` that [`train`](Self::train) accepts.
    pub const MIN_BYTES: usize = 256;

    /// The fewest samples that [`train`](Self::train) accepts. Some hundreds give a much better dictionary.
    pub const MIN_SAMPLES: usize = 5;

    /// Trains a dictionary for inputs like `samples`. Its [saved](Self::save) file takes at most `max_bytes`.
    ///
    /// # Errors
    /// If fewer than [`MIN_SAMPLES`](Self::MIN_SAMPLES) samples are not empty, or `max_bytes` is below
    /// [`MIN_BYTES`](Self::MIN_BYTES).
    pub fn train(samples: &[impl AsRef<[u8]>], max_bytes: usize) -> Result<Self, Error> {
        Self::train_with(samples, max_bytes, &Options::new())
    }

    /// Like [`train`](Self::train), and reports to the [progress](Options::progress) callback of `options`.
    /// The reports are scaled to the total length of the samples.
    ///
    /// # Errors
    /// As for [`train`](Self::train).
    pub fn train_with(
        samples: &[impl AsRef<[u8]>],
        max_bytes: usize,
        options: &Options,
    ) -> Result<Self, Error> {
        let samples: Vec<&[u8]> =
            samples.iter().map(AsRef::as_ref).filter(|sample| !sample.is_empty()).collect();
        let (count, min_count, min_bytes) = (samples.len(), Self::MIN_SAMPLES, Self::MIN_BYTES);
        if count < min_count {
            let reason = format!(
                "too few samples to train on: {count}, where it takes {min_count} and is best with hundreds"
            );
            return Err(Error::InvalidOption(reason));
        }
        if max_bytes < min_bytes {
            return Err(Error::InvalidOption(format!(
                "a dictionary of {max_bytes} bytes is below the least, {min_bytes}"
            )));
        }
        let meter = options.progress.meter(samples.iter().map(|sample| sample.len() as u64).sum());
        let packed_len = |part: &[u8]| file::pack(part).map_or(usize::MAX, |packed| packed.len());
        let room = max_bytes - file::MAX_HEADER_BYTES;
        Ok(Self::new(qc_small::train(&samples, room, &packed_len, &|done, total| meter.reach(done, total))))
    }

    /// The memory that the dictionary takes, with the tables that compressing with `options` builds. It does
    /// not count towards [`Options::memory_limit`].
    pub fn memory_bytes(&self, options: &Options) -> u64 {
        let small = options.check().ok().and_then(|()| Policy::new(options).small);
        let tables = small.map_or(0, |small| self.shared.table_bytes(small.codec.codec));
        (self.shared.content().len() + tables) as u64
    }
}
