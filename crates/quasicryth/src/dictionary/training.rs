//! Training a dictionary, and what it then takes.

use super::{Dictionary, file};
use crate::choose::Policy;
use crate::{Error, Options};

impl Dictionary {
    /// The usual limit for [`train`](Self::train), which is also zstd's.
    pub const DEFAULT_BYTES: usize = 110 << 10;

    /// The least limit for it.
    pub const MIN_BYTES: usize = 256;

    /// The fewest samples that it takes. Some hundreds do much better.
    pub const MIN_SAMPLES: usize = 5;

    /// A dictionary for inputs like `samples`, which is [saved](Self::save) in at most `max_bytes`.
    ///
    /// # Errors
    /// If there are too few samples that are not empty, or the limit is too low.
    pub fn train(samples: &[impl AsRef<[u8]>], max_bytes: usize) -> Result<Self, Error> {
        Self::train_with(samples, max_bytes, &Options::new())
    }

    /// The same, reporting to the [progress](Options::progress) of `options` as if it were working through the samples.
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

    /// The bytes that it takes in memory once it has compressed with `options`. No [limit](Options::memory_limit) counts them.
    pub fn memory_bytes(&self, options: &Options) -> u64 {
        let small = options.check().ok().and_then(|()| Policy::new(options).small);
        let tables = small.map_or(0, |small| self.shared.table_bytes(small.codec.codec));
        (self.shared.content().len() + tables) as u64
    }
}
