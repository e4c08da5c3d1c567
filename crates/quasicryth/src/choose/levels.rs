//! What each level means: its codec, the length of its blocks, and their memory.

use qc_array::Slab;
use qc_codebook::{Size, Units};
use qc_format::{MAX_BLOCK_BYTES, piece};

use super::small::SmallPolicy;
use crate::method::{Method, Task};
use crate::plan::BASE_MEMORY;
use crate::{Options, builtin};

const MIB: usize = 1 << 20;

const KIB: usize = 1 << 10;

struct Level {
    /// The codec of long streams, which reads its own effort from the level.
    method: Method,
    block_size: usize,
    /// The length to which a block may grow while its input is mostly long repeats.
    longest_block: usize,
    /// Whether the last block may be halved so that two threads share it. That costs about 1% in size at the
    /// levels that do it, and would cost 2% to 6% at the others, whose models remember more.
    halves: bool,
    /// A stream of up to this length is coded whole both with and without a split, if the sample leaves the
    /// choice close.
    whole_race_bytes: usize,
}

const fn level(method: Method, [block_mib, longest_mib]: [usize; 2], halves: bool, race_kib: usize) -> Level {
    Level {
        method,
        block_size: block_mib * MIB,
        longest_block: longest_mib * MIB,
        halves,
        whole_race_bytes: race_kib * KIB,
    }
}

/// Levels 0 to 9.
const LEVELS: [Level; 10] = [
    level(Method::Phrase, [4, 4], false, 0),
    level(Method::Phrase, [16, 64], true, 256),
    level(Method::Phrase, [16, 64], true, 1024),
    level(Method::Phrase, [16, 64], false, 1024),
    level(Method::Mix, [32, 192], true, 1024),
    level(Method::Mix, [32, 192], true, 1024),
    level(Method::Mix, [32, 192], false, 1024),
    level(Method::Mix, [32, 192], false, 2048),
    level(Method::Mix, [64, 256], false, 2048),
    level(Method::Mix, [64, 256], false, 2048),
];

/// A block keeps growing while the bytes that no long repeat covers are at most one part in this many of the
/// block size.
const NOVEL_FRACTION: usize = 16;

/// The longest block under `rsyncable`. Most blocks are about a fifth of this.
const RSYNC_BLOCK_BYTES: usize = 4 * MIB;

/// The longest block under a search index. Shorter ones would let a search decode less, but 4 MiB costs up to a sixth in size.
const INDEXED_BLOCK_BYTES: usize = 8 * MIB;

/// After this many blocks the last ones are not balanced, since two threads are then busy for most of the
/// time anyway.
const MAX_BALANCED_BLOCKS: u64 = 4;

/// A last block that is at least one part in this many of the block before it is evened out with that block.
/// This costs at most about 1% in size.
const MIN_EVENED_FRACTION: usize = 6;

/// A last block of at least this many bytes is halved, unless its halves share more than
/// `MAX_SHARED_PERMILLE` in 1,000 of their strings.
const MIN_HALVED_BYTES: usize = 8_000_000;
const MAX_SHARED_PERMILLE: usize = 10;

/// An array this small may be better off as plain bytes, and trying both ways is quick.
const SMALL_ARRAY_BYTES: usize = 16 << 10;

/// What the options allow for every block of an archive.
#[derive(Clone, Copy)]
pub(crate) struct Policy {
    /// The codec for all but arrays.
    pub(super) method: Method,
    /// The method that the caller named, if any.
    pub(super) requested: Option<Method>,
    /// Whether blocks may be split. With `store` and `ppm` the caller wants exactly that codec.
    pub(super) allows_transforms: bool,
    /// Whether the level's codec gets every block directly, with no survey, built-in transform or trial.
    pub(super) is_one_pass: bool,
    pub(super) level: u8,
    pub(crate) block_size: usize,
    longest_block: usize,
    /// Whether blocks may be cut short so that two threads share the work.
    is_balanced: bool,
    halves: bool,
    pub(super) whole_race_bytes: usize,
    /// Whether other codecs may also be tried on a stream whose coded size is unusual.
    pub(super) takes_second_opinions: bool,
    pub(super) is_for_sample: bool,
    pub(crate) small: Option<SmallPolicy>,
    /// The length of the dictionary's content, if there is one.
    content_len: Option<usize>,
}

impl Policy {
    /// `options` must have been checked.
    pub(crate) fn new(options: &Options) -> Self {
        let Level { method, block_size, longest_block, halves, whole_race_bytes } =
            LEVELS[usize::from(options.level)];
        let method = options.method.filter(|&method| method != Method::Srlz).unwrap_or(method);
        let allows_transforms = matches!(method, Method::Mix | Method::Phrase);
        // A block is twice the window, so a repeat at the window's distance lies within one block at least
        // half of the time.
        let for_window = options.window_log.map(|log| (2_u64 << log).min(MAX_BLOCK_BYTES as u64) as usize);
        let block_size = if options.is_rsyncable { RSYNC_BLOCK_BYTES } else { block_size };
        let block_size = if options.has_index { block_size.min(INDEXED_BLOCK_BYTES) } else { block_size };
        let block_size = options.block_size.unwrap_or(block_size.max(for_window.unwrap_or(0)));
        let is_size_fixed = options.block_size.is_some() || options.is_rsyncable || options.has_index;
        let can_grow = allows_transforms && !is_size_fixed && options.level > 0;
        let longest_block = if for_window.is_some() { MAX_BLOCK_BYTES } else { longest_block };
        // Far repeats and dictionaries are exploited by transforms, which one pass would skip.
        let is_one_pass = options.level == 0
            && method == Method::Phrase
            && for_window.is_none()
            && options.dictionary.is_none();
        Self {
            method,
            is_one_pass,
            requested: options.method,
            allows_transforms,
            level: options.level,
            block_size,
            longest_block: if can_grow { longest_block } else { block_size },
            is_balanced: can_grow && for_window.is_none(),
            halves,
            whole_race_bytes,
            takes_second_opinions: options.method.is_none(),
            is_for_sample: false,
            small: SmallPolicy::new(options, method),
            content_len: options.dictionary.as_ref().map(|dictionary| dictionary.shared.content().len()),
        }
    }

    pub(crate) fn without_transforms(self) -> Self {
        Self { allows_transforms: false, ..self }
    }

    /// The policy for coding samples. A sample stands for a long stream, so it does not get the codecs of
    /// small inputs.
    pub(super) fn for_samples(self) -> Self {
        Self { small: None, takes_second_opinions: false, is_for_sample: true, ..self }
    }

    /// The work of compressing `input_bytes`.
    pub(crate) fn task(self, options: &Options, input_bytes: u64) -> Task<'_> {
        Task { method: self.method, ..options.task(input_bytes) }
    }

    /// The memory that the codec of small inputs or a patch takes for a block of `len` bytes.
    pub(super) fn small_or_patch_memory(self, len: usize) -> u64 {
        let small = self.small.map_or(0, |small| small.memory(len));
        small.max(
            self.content_len.map_or(0, |old_len| qc_small::patch::splitting_bytes(old_len, len, self.level)),
        ) as u64
    }

    /// Whether `data`, which a flush has ended, should be coded as a piece. Pieces have a fixed codec, so
    /// they are not used if the caller named a method, if the dictionary serves only patches, or if one of
    /// the caller's codecs or transforms fits.
    pub(crate) fn takes_as_piece(self, data: &[u8], options: &Options) -> bool {
        (1..=piece::MAX_BYTES).contains(&data.len())
            && self.requested.is_none()
            && options.dictionary.as_ref().is_none_or(|dictionary| dictionary.shared.serves_small_inputs())
            && !super::is_wanted_by_caller(data, options)
    }

    /// Whether a full block should be held back, so that it can be evened out with a short last block.
    /// `earlier` is the number of blocks before it.
    pub(crate) fn should_hold(self, block: &[u8], earlier: u64) -> bool {
        self.is_balanced
            && earlier.is_multiple_of(2)
            && earlier < MAX_BALANCED_BLOCKS
            && block.len() == self.block_size
    }

    /// Whether the `held` block and the `last` block should be given the same length. Evening out a very
    /// short last block costs as much size as halving the held one, so it is done only where halving would
    /// be.
    pub(crate) fn should_even_out(self, held: &[u8], last: &[u8]) -> bool {
        MIN_EVENED_FRACTION * last.len() >= held.len() || self.should_halve(held, 0)
    }

    /// Whether the last block should be split in two, so that a second thread has work. `earlier` is the
    /// number of blocks before it.
    pub(crate) fn should_halve(self, block: &[u8], earlier: u64) -> bool {
        let (first, second) = block.split_at(block.len() / 2);
        self.is_balanced
            && self.halves
            && (earlier == 0 || (earlier == 2 && 2 * block.len() > self.block_size))
            && (MIN_HALVED_BYTES..=self.block_size).contains(&block.len())
            && qc_transform::shared_permille(first, second) <= MAX_SHARED_PERMILLE
    }

    /// Whether a full block should grow by another block size. It does while it is mostly long repeats, which
    /// a new block would have to code again.
    pub(crate) fn should_extend(self, block: &[u8]) -> bool {
        block.len() + self.block_size <= self.longest_block
            && qc_transform::novel_bytes(block) <= self.block_size / NOVEL_FRACTION
    }

    /// Whether a block of `len` bytes may be coded as plain bytes. An array that is clearly a picture may
    /// not.
    pub(super) fn allows_bytes(self, len: usize, slabs: &[Slab]) -> bool {
        let is_doubtful = len < SMALL_ARRAY_BYTES || slabs.iter().all(Slab::is_a_list);
        slabs.is_empty() || (is_doubtful && self.requested != Some(Method::Srlz))
    }

    /// The most memory that a block of `len` bytes takes with our own codecs.
    pub(crate) fn memory(self, len: usize, slabs: &[Slab]) -> u64 {
        let modelled = len.min(self.block_size + self.block_size / NOVEL_FRACTION);
        let as_bytes = match self.method {
            _ if !self.allows_bytes(len, slabs) => 0,
            _ if self.small.is_some_and(|small| small.is_always_alone(len)) => 0,
            Method::Mix => qc_mix::block::max_encoding_memory(modelled, self.level),
            Method::Phrase => {
                qc_phrase::encoding_memory(modelled, Units::Words, Size::limit(modelled), self.level)
            }
            Method::Ppm => builtin::ppm::config(self.level).memory(modelled),
            Method::Store | Method::Srlz => 0,
        };
        let as_array = if slabs.is_empty() { 0 } else { builtin::srlz::encoding_memory(modelled, slabs) };
        // Room for the streams of splits. One pass makes none, and holds only the payload of the parts that
        // it has finished.
        let made = if self.is_one_pass && slabs.is_empty() {
            len.saturating_sub(LEVELS[0].block_size)
        } else {
            2 * modelled
        };
        BASE_MEMORY + as_bytes.max(as_array).max(self.small_or_patch_memory(len)) + len as u64 + made as u64
    }
}
