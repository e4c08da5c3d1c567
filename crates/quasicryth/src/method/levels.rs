//! What each level means, and how a block's method is chosen.

use qc_format::Block;

use super::srlz::Srlz;
use super::{BASE_MEMORY, BlockCodec, Coded, Input, Method, Task, parted};
use crate::array::Slab;
use crate::parts::{Dna, Parts, novel_bytes};
use crate::survey::{Content, survey};
use crate::{Error, Options};

const MIB: usize = 1 << 20;

/// The method, the block size and the longest block of levels 1 to 9. Each method reads its own effort
/// from the level.
const LEVELS: [(Method, usize, usize); 9] = [
    (Method::Phrase, 16 * MIB, 64 * MIB),
    (Method::Phrase, 16 * MIB, 64 * MIB),
    (Method::Phrase, 16 * MIB, 64 * MIB),
    (Method::Mix, 32 * MIB, 192 * MIB),
    (Method::Mix, 32 * MIB, 192 * MIB),
    (Method::Mix, 32 * MIB, 192 * MIB),
    (Method::Mix, 32 * MIB, 192 * MIB),
    (Method::Mix, 64 * MIB, 256 * MIB),
    (Method::Mix, 64 * MIB, 256 * MIB),
];

/// A block goes on growing while all but this fraction of the block size is long repeats.
const NOVEL_FRACTION: usize = 16;

/// An array this small may be better off as plain bytes, and trying both ways is quick.
const SMALL_ARRAY_BYTES: usize = 16 << 10;

/// How an encoder treats its blocks.
#[derive(Clone, Copy)]
pub(crate) struct Plan {
    /// For all but arrays.
    method: Method,
    insists_on_arrays: bool,
    level: u8,
    pub(crate) block_size: usize,
    longest_block: usize,
}

impl Plan {
    /// `options` have been checked.
    pub(crate) fn new(options: &Options) -> Self {
        let (method, block_size, longest_block) = LEVELS[usize::from(options.level - 1)];
        let method = options.method.filter(|&method| method != Method::Srlz).unwrap_or(method);
        Self {
            method,
            insists_on_arrays: options.method == Some(Method::Srlz),
            level: options.level,
            block_size: options.block_size.unwrap_or(block_size),
            longest_block: options
                .block_size
                .unwrap_or(method.row().parted_id.map_or(block_size, |_| longest_block)),
        }
    }

    /// Whether a full block should take another block size of input, rather than have the next start afresh.
    pub(crate) fn should_extend(self, block: &[u8]) -> bool {
        block.len() < self.longest_block && novel_bytes(block) <= self.block_size / NOVEL_FRACTION
    }

    /// The most memory that a block of this length takes.
    pub(crate) fn memory(self, data: &[u8], slabs: &[Slab]) -> u64 {
        let modelled = &data[..data.len().min(self.block_size + self.block_size / NOVEL_FRACTION)];
        let input = Input { data: modelled, level: self.level, content: Content::Text, slabs };
        let own = self.own_codec(&input).map_or(0, |codec| codec.encoding_memory(&input));
        let array = if slabs.is_empty() { 0 } else { Srlz.encoding_memory(&input) };
        BASE_MEMORY + own.max(array) + (data.len() + 2 * modelled.len()) as u64
    }

    pub(crate) fn encode(self, data: Vec<u8>, slabs: &[Slab], options: &Options) -> Result<Block, Error> {
        let task = Task::new(options, data.len() as u64);
        let input = Input { data: &data, level: self.level, content: survey(&data), slabs };
        let array = (!slabs.is_empty()).then(|| Srlz.encode(&input, &task)).transpose()?;
        let array = array.map(|coded| (Method::Srlz.row().id, coded));
        let best =
            array.into_iter().chain(self.encode_own(&input, &task)?).min_by_key(|(_, coded)| coded.len());
        task.meter.finish();
        Ok(match best {
            Some((id, Coded { params, payload })) => Block::coded(data, id, params, payload),
            None => Block::stored(data),
        })
    }

    /// The level's own method, unless the block is an array beyond doubt.
    fn own_codec(self, input: &Input<'_>) -> Option<&'static dyn BlockCodec> {
        let is_doubtful = input.data.len() < SMALL_ARRAY_BYTES || input.slabs.iter().all(Slab::is_a_list);
        self.method.row().codec.filter(|_| input.slabs.is_empty() || (is_doubtful && !self.insists_on_arrays))
    }

    fn encode_own(self, input: &Input<'_>, task: &Task<'_>) -> Result<Option<(u8, Coded)>, Error> {
        let (row, Some(codec)) = (self.method.row(), self.own_codec(input)) else { return Ok(None) };
        let dna = if self.method == Method::Mix { Dna::Unpacked } else { Dna::Packed };
        if let Some(id) = row.parted_id
            && let Some(parts) = Parts::split(input.data, dna)
            && let Some(coded) = parted::encode(codec, parts, input, task)?
        {
            return Ok(Some((id, coded)));
        }
        (input.content != Content::Incompressible)
            .then(|| Ok((row.id, codec.encode(input, task)?)))
            .transpose()
    }
}
