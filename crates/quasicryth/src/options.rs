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
/// The only options that change the archive are the level, method, block size, window, `rsyncable`, index,
/// parity, array, dictionary, codecs and transforms. Threads, limits and SIMD never change them.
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
    /// The values that [`block_size`](Self::block_size) accepts.
    pub const BLOCK_SIZES: RangeInclusive<usize> = 1 << 10..=qc_format::MAX_BLOCK_BYTES;

    /// The values that [`long`](Self::long) accepts.
    pub const WINDOW_LOGS: RangeInclusive<u8> = 10..=31;

    /// The identifiers for a program's own codecs and transforms. No release will use them.
    pub const PRIVATE_IDS: RangeFrom<u32> = Registry::PRIVATE_IDS;

    /// The default options: level 6, a thread for each core, and no limits.
    pub fn new() -> Self {
        Self::with_registry(builtin::registry())
    }

    /// The default options for a caller that only decompresses. If a program creates no other options, the
    /// linker leaves the encoders out of it.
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

    /// Sets the level, from 0, the fastest, to 9, the smallest. The default is 6.
    pub fn level(self, level: u8) -> Self {
        Self { level, ..self }
    }

    /// Uses this method instead of the one that the level and the data suggest.
    pub fn method(self, method: Method) -> Self {
        Self { method: Some(method), ..self }
    }

    /// Sets the length of a block, from 1 KiB to 1 GiB. Smaller blocks compress less well, but need less
    /// memory and make random access faster.
    pub fn block_size(self, bytes: usize) -> Self {
        Self { block_size: Some(bytes), ..self }
    }

    /// Finds repeats that lie up to 2^`window_log` bytes apart, like zstd's `--long`. The usual value is 27.
    ///
    /// Blocks are then twice as long as the window, up to 1 GiB, and need correspondingly more memory. An
    /// explicit [`block_size`](Self::block_size) takes precedence.
    pub fn long(self, window_log: u8) -> Self {
        Self { window_log: Some(window_log), ..self }
    }

    /// Chooses block boundaries from the contents, so that an edit changes only the part of the archive
    /// around it.
    ///
    /// Blocks are then about a fifth of the [`block_size`](Self::block_size), which is 4 MiB unless it is given.
    pub fn rsyncable(self, is_rsyncable: bool) -> Self {
        Self { is_rsyncable, ..self }
    }

    /// Writes a search index after the blocks. With an index, a [`Search`](crate::Search) decodes only the
    /// blocks that may contain matching lines.
    ///
    /// Blocks are then at most 8 MiB, unless a [`block_size`](Self::block_size) or a [window](Self::long) is
    /// given. An index of over 8 MiB is kept in a temporary file until the frame ends.
    pub fn index(self, has_index: bool) -> Self {
        Self { has_index, ..self }
    }

    /// Writes parity after the archive, from which [`repair`](crate::repair) can mend damage. `percent` is
    /// the size of the parity relative to the archive, up to 100. The default, 0, writes none.
    ///
    /// The encoder then holds up to 96 MiB of the archive in memory. Parity of over 8 MiB is kept in a
    /// temporary file until the frame ends.
    pub fn protect(self, percent: u8) -> Self {
        Self { parity_percent: percent, ..self }
    }

    /// Decodes each block and compares it with its input before writing it. A difference is an [`Error::Damaged`].
    pub fn verify(self, verifies: bool) -> Self {
        Self { verifies, ..self }
    }

    /// Declares that the input is a raw array of this `shape`, whose last axis varies fastest. An input whose
    /// length does not match the shape is an error. Netpbm images, NIfTI volumes and `.npy` files are
    /// recognised by their headers, and do not need this option.
    pub fn array(self, shape: &[u64], dtype: Dtype) -> Self {
        Self { array: Some(Layout::new(dtype, shape)), ..self }
    }

    /// Compresses with `dictionary`. When decompressing, the options then open archives that were made with
    /// this dictionary, and also those that were made with none.
    pub fn dictionary(self, dictionary: &Dictionary) -> Self {
        Self { dictionary: Some(dictionary.clone()), ..self }
    }

    /// Sets the most threads that work on blocks, up to 256. The default, 0, means one for each core that
    /// this process may use, or fewer if the machine or its container has too little memory for that many.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Limits memory to about this many bytes, by working on fewer blocks at once. If a single block needs
    /// more, the call fails with [`Error::MemoryLimit`].
    pub fn memory_limit(self, bytes: u64) -> Self {
        Self { memory_limit: bytes, ..self }
    }

    /// Limits the decompressed contents to this many bytes. A block that would pass the limit is not decoded,
    /// and the call fails with [`Error::OutputLimit`].
    pub fn output_limit(self, bytes: u64) -> Self {
        Self { output_limit: bytes, ..self }
    }

    /// With `false`, uses only 128-bit vectors, even where the processor has wider ones such as AVX2. The
    /// output is the same either way.
    pub fn simd(self, enabled: bool) -> Self {
        Self { simd: enabled, ..self }
    }

    /// Calls `report` with the number of input bytes processed since its last call. It is called several
    /// times for each block, and from any thread.
    pub fn progress(self, report: impl Fn(u64) + Send + Sync + 'static) -> Self {
        Self { progress: Progress::new(report), ..self }
    }

    /// Registers a codec under one of the [`PRIVATE_IDS`](Self::PRIVATE_IDS). It replaces any codec that has
    /// the same identifier.
    ///
    /// It competes with the level's codec for every stream, unless a [`method`](Self::method) is named. An
    /// archive that uses it opens only with the same codec under the same identifier.
    pub fn codec(self, id: u32, codec: impl Codec + 'static) -> Self {
        self.register(id, |registry| registry.add_codec(id, codec))
    }

    /// Registers a transform, as [`codec`](Self::codec) does a codec. Transforms and codecs are numbered
    /// separately, so one of each may have the same identifier.
    ///
    /// A block is offered to the registered transforms in the order of registration, and then to the built-in
    /// ones. The streams that a transform produces are offered only to the transforms after it.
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

    /// A task with these options, whose completion is reported as `input_bytes` of progress.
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
        // Arrays are slow to code, so level 0 treats them as plain bytes unless the caller declared one.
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

    pub(crate) fn check_output_len(&self, bytes: u64) -> Result<(), Error> {
        if bytes <= self.output_limit { Ok(()) } else { Err(Error::OutputLimit { limit: self.output_limit }) }
    }

    pub(crate) fn check_memory(&self, needed: u64) -> Result<(), Error> {
        if needed <= self.memory_limit {
            Ok(())
        } else {
            Err(Error::MemoryLimit { needed, limit: self.memory_limit })
        }
    }
}
