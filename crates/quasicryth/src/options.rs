use std::num::NonZero;
use std::ops::{RangeFrom, RangeInclusive};
use std::sync::Arc;

use qc_array::{Cutter, Layout};

use crate::method::{Codec, Method, Progress, Registry, Task, Transform};
use crate::{Dictionary, Dtype, Error, builtin};

const LEVELS: RangeInclusive<u8> = 0..=9;
const DEFAULT_LEVEL: u8 = 6;
const MAX_THREADS: usize = 256;

/// Settings for compressing and decompressing. Each direction ignores those that concern only the other.
///
/// Only the level, method, block size, window, `rsyncable`, index, array, dictionary, codecs and transforms change the archive.
///
/// ```
/// let options = quasicryth::Options::new().level(9).threads(2);
/// let archive = quasicryth::compress_with(b"to be or not to be", &options)?;
/// # assert_eq!(quasicryth::decompress(&archive)?, b"to be or not to be");
/// # Ok::<(), quasicryth::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Options {
    pub(crate) level: u8,
    pub(crate) method: Option<Method>,
    pub(crate) block_size: Option<usize>,
    pub(crate) window_log: Option<u8>,
    pub(crate) is_rsyncable: bool,
    pub(crate) verifies: bool,
    pub(crate) has_index: bool,
    /// 0 for no parity.
    pub(crate) parity_percent: u8,
    pub(crate) array: Option<Layout>,
    pub(crate) dictionary: Option<Dictionary>,
    pub(crate) threads: usize,
    pub(crate) memory_limit: u64,
    pub(crate) output_limit: u64,
    pub(crate) simd: bool,
    pub(crate) progress: Progress,
    pub(crate) registry: Arc<Registry>,
    /// An identifier that could not be registered, for `check` to report.
    reserved_id: Option<u32>,
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

impl Options {
    /// What [`block_size`](Self::block_size) allows.
    pub const BLOCK_SIZES: RangeInclusive<usize> = 1 << 10..=qc_format::MAX_BLOCK_BYTES;

    /// What [`long`](Self::long) allows.
    pub const WINDOW_LOGS: RangeInclusive<u8> = 10..=31;

    /// The identifiers for a program's own codecs and transforms. No release will use them.
    pub const PRIVATE_IDS: RangeFrom<u32> = Registry::PRIVATE_IDS;

    /// Level 6 on every core, with no limits.
    pub fn new() -> Self {
        Self::with_registry(builtin::registry())
    }

    /// The same for a caller that only decompresses. A program that makes no other options is linked without the encoders.
    #[doc(hidden)]
    pub fn for_decoding() -> Self {
        Self::with_registry(builtin::decoding_registry())
    }

    fn with_registry(registry: Arc<Registry>) -> Self {
        Self {
            level: DEFAULT_LEVEL,
            method: None,
            block_size: None,
            window_log: None,
            is_rsyncable: false,
            verifies: false,
            has_index: false,
            parity_percent: 0,
            array: None,
            dictionary: None,
            threads: 0,
            memory_limit: u64::MAX,
            output_limit: u64::MAX,
            simd: true,
            progress: Progress::default(),
            registry,
            reserved_id: None,
        }
    }

    /// From 0, the fastest, to 9, the smallest.
    pub fn level(self, level: u8) -> Self {
        Self { level, ..self }
    }

    /// Uses this method instead of the one that the level and the data suggest.
    pub fn method(self, method: Method) -> Self {
        Self { method: Some(method), ..self }
    }

    /// The bytes in a block, from 1 KiB to 1 GiB. Smaller blocks compress less well, and need less
    /// memory and less time to reach any one byte.
    pub fn block_size(self, bytes: usize) -> Self {
        Self { block_size: Some(bytes), ..self }
    }

    /// Finds repeats that lie up to 2^`window_log` bytes apart, as zstd's `--long` does, whose usual value is 27.
    ///
    /// Blocks are then twice that long, up to 1 GiB, and take memory to match. A [`block_size`](Self::block_size)
    /// comes first.
    pub fn long(self, window_log: u8) -> Self {
        Self { window_log: Some(window_log), ..self }
    }

    /// Ends blocks where their contents say, so that an edit changes only the part of the archive around it.
    ///
    /// Blocks are then about a fifth of the [`block_size`](Self::block_size), which is 4 MiB unless it is given.
    pub fn rsyncable(self, is_rsyncable: bool) -> Self {
        Self { is_rsyncable, ..self }
    }

    /// Follows the blocks with an index, by which a [`Search`](crate::Search) decodes only those that may have its lines.
    ///
    /// Blocks are then at most 8 MiB, unless a [`block_size`](Self::block_size) or a [window](Self::long) is given. An index
    /// of over 8 MiB waits in a temporary file until the frame ends.
    pub fn index(self, has_index: bool) -> Self {
        Self { has_index, ..self }
    }

    /// Follows the archive with so many `percent` of parity, up to 100, from which [`repair`](crate::repair) mends damage. 0 is none.
    ///
    /// Up to 96 MiB of the archive is then held in memory. Parity of over 8 MiB waits in a temporary file until the frame ends.
    pub fn protect(self, percent: u8) -> Self {
        Self { parity_percent: percent, ..self }
    }

    /// Decodes each block and compares it with its input before writing it. A difference is an [`Error::Damaged`].
    pub fn verify(self, verifies: bool) -> Self {
        Self { verifies, ..self }
    }

    /// Says that the input is a raw array, whose last axis varies fastest. An input of any other length is
    /// an error. Netpbm images, NIfTI volumes and `.npy` files need no such telling.
    pub fn array(self, shape: &[u64], dtype: Dtype) -> Self {
        Self { array: Some(Layout::new(dtype, shape)), ..self }
    }

    /// Compresses against `dictionary`, and decompresses the archives that name it as well as those that name none.
    pub fn dictionary(self, dictionary: &Dictionary) -> Self {
        Self { dictionary: Some(dictionary.clone()), ..self }
    }

    /// The most threads to work on blocks, up to 256. 0 means one for each core that this process may use,
    /// or fewer if the memory of the machine or its container would not suffice.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Works on fewer blocks at once to stay within about this many bytes, and fails with
    /// [`Error::MemoryLimit`] if even one needs more.
    pub fn memory_limit(self, bytes: u64) -> Self {
        Self { memory_limit: bytes, ..self }
    }

    /// Fails with [`Error::OutputLimit`], before doing the work, rather than decompress more than this.
    pub fn output_limit(self, bytes: u64) -> Self {
        Self { output_limit: bytes, ..self }
    }

    /// With `false`, keeps to vectors of 128 bits, even where the processor has wider ones such as AVX2.
    pub fn simd(self, enabled: bool) -> Self {
        Self { simd: enabled, ..self }
    }

    /// Calls `report` with each further number of input bytes dealt with, several times a block and
    /// from any thread.
    pub fn progress(self, report: impl Fn(u64) + Send + Sync + 'static) -> Self {
        Self { progress: Progress::new(report), ..self }
    }

    /// Registers a codec under one of the [`PRIVATE_IDS`](Self::PRIVATE_IDS), replacing any that has it.
    ///
    /// It competes with the level's codec for every stream, unless a [`method`](Self::method) is named. An
    /// archive that uses it opens only with the same codec under the same identifier.
    pub fn codec(self, id: u32, codec: impl Codec + 'static) -> Self {
        self.register(id, |registry| registry.add_codec(id, codec))
    }

    /// The same for a transform. Transforms have identifiers of their own, apart from those of codecs.
    ///
    /// A block is offered to them in the order of registration, and then to the built-in ones. The streams
    /// of each are offered to those after it.
    pub fn transform(self, id: u32, transform: impl Transform + 'static) -> Self {
        self.register(id, |registry| registry.add_transform(id, transform))
    }

    fn register(mut self, id: u32, add: impl FnOnce(&mut Registry)) -> Self {
        if Self::PRIVATE_IDS.contains(&id) {
            add(Arc::make_mut(&mut self.registry));
        } else {
            self.reserved_id = Some(id);
        }
        self
    }

    /// A piece of work that stands for `input_bytes` of progress.
    pub(crate) fn task(&self, input_bytes: u64) -> Task<'_> {
        let method = self.method.unwrap_or(Method::Mix);
        Task {
            level: self.level,
            method,
            is_method_named: self.method.is_some(),
            seeks_far_repeats: self.window_log.is_some(),
            simd: self.simd,
            dictionary: self.dictionary.as_ref(),
            meter: self.progress.meter(input_bytes),
        }
    }

    pub(crate) fn thread_count(&self) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, NonZero::get);
        if self.threads == 0 { cores() } else { self.threads }.min(MAX_THREADS)
    }

    pub(crate) fn cutter(&self, block_size: usize) -> Cutter {
        // Arrays are slow to code, so level 0 leaves them unless they were asked for.
        let finds_arrays =
            self.method.map_or(self.level > 0 || self.array.is_some(), |method| method == Method::Srlz);
        Cutter::new(finds_arrays, self.array.as_ref(), block_size)
    }

    pub(crate) fn parity_encoder(&self) -> Option<qc_parity::Encoder> {
        (self.parity_percent > 0).then(|| qc_parity::Encoder::new(self.parity_percent, self.simd))
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        if !LEVELS.contains(&self.level) {
            return Err(Error::InvalidOption(format!("level {} is not from 0 to 9", self.level)));
        }
        if let Some(log) = self.window_log.filter(|log| !Self::WINDOW_LOGS.contains(log)) {
            return Err(Error::InvalidOption(format!("a window of 2^{log} bytes is not from 2^10 to 2^31")));
        }
        if self.parity_percent > *qc_parity::PERCENTS.end() {
            return Err(Error::InvalidOption(format!(
                "{}% of parity is more than 100%",
                self.parity_percent
            )));
        }
        if let Some(id) = self.reserved_id {
            let first = Self::PRIVATE_IDS.start;
            return Err(Error::InvalidOption(format!(
                "identifier {id} is reserved; private ones start at {first}"
            )));
        }
        if self.array.as_ref().is_some_and(|layout| layout.bytes().is_none()) {
            return Err(Error::InvalidOption("the shape calls for 2^64 bytes or more".to_owned()));
        }
        match self.block_size {
            Some(size) if !Self::BLOCK_SIZES.contains(&size) => {
                Err(Error::InvalidOption(format!("a block size of {size} bytes is not from 1 KiB to 1 GiB")))
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn allow_output(&self, bytes: u64) -> Result<(), Error> {
        if bytes <= self.output_limit { Ok(()) } else { Err(Error::OutputLimit { limit: self.output_limit }) }
    }

    pub(crate) fn afford(&self, needed: u64) -> Result<(), Error> {
        if needed <= self.memory_limit {
            Ok(())
        } else {
            Err(Error::MemoryLimit { needed, limit: self.memory_limit })
        }
    }
}
