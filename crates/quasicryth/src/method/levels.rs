//! What each level means.

use qc_format::Block;

use super::{BASE_MEMORY, BlockCodec, Coded, Input, Method, Task};
use crate::array::Slab;
use crate::survey::{Content, survey};
use crate::{Error, Options};

const MIB: usize = 1 << 20;

/// The method and block size of levels 1 to 9. Each method reads its own effort from the level.
const LEVELS: [(Method, usize); 9] = [
    (Method::Phrase, 16 * MIB),
    (Method::Phrase, 16 * MIB),
    (Method::Phrase, 16 * MIB),
    (Method::Mix, 32 * MIB),
    (Method::Mix, 32 * MIB),
    (Method::Mix, 32 * MIB),
    (Method::Mix, 32 * MIB),
    (Method::Mix, 64 * MIB),
    (Method::Mix, 64 * MIB),
];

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
}

impl Plan {
    /// `options` have been checked.
    pub(crate) fn new(options: &Options) -> Self {
        let (method, block_size) = LEVELS[usize::from(options.level - 1)];
        Self {
            method: options.method.filter(|&method| method != Method::Srlz).unwrap_or(method),
            insists_on_arrays: options.method == Some(Method::Srlz),
            level: options.level,
            block_size: options.block_size.unwrap_or(block_size),
        }
    }

    /// The methods to try on a block, of which the smallest result is kept.
    fn methods(self, input: &Input<'_>) -> impl Iterator<Item = (u8, &'static dyn BlockCodec)> {
        let is_array = !input.slabs.is_empty();
        let is_doubtful = input.data.len() < SMALL_ARRAY_BYTES || input.slabs.iter().all(Slab::is_a_list);
        let tries_own = (!is_array || (is_doubtful && !self.insists_on_arrays))
            && input.content != Content::Incompressible;
        let methods = is_array.then_some(Method::Srlz).into_iter().chain(tries_own.then_some(self.method));
        methods.filter_map(|method| Some((method.row().id, method.row().codec?)))
    }

    /// The most memory that a block of this length takes.
    pub(crate) fn memory(self, data: &[u8], slabs: &[Slab]) -> u64 {
        let input = Input { data, level: self.level, content: Content::Text, slabs };
        let working = self.methods(&input).map(|(_, codec)| codec.encoding_memory(&input)).max();
        BASE_MEMORY + working.unwrap_or(0) + 2 * data.len() as u64
    }

    pub(crate) fn encode(self, data: Vec<u8>, slabs: &[Slab], options: &Options) -> Result<Block, Error> {
        let task = Task::new(options, data.len() as u64);
        let content = if self.method == Method::Store { Content::Incompressible } else { survey(&data) };
        let input = Input { data: &data, level: self.level, content, slabs };
        let results = self.methods(&input).map(|(id, codec)| Ok((id, codec.encode(&input, &task)?)));
        let best = results
            .collect::<Result<Vec<(u8, Coded)>, Error>>()?
            .into_iter()
            .min_by_key(|(_, coded)| coded.len());
        task.meter.finish();
        Ok(match best {
            Some((id, Coded { params, payload })) => Block::coded(data, id, params, payload),
            None => Block::stored(data),
        })
    }
}
