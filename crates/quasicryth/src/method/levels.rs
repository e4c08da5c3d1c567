//! What each level means.

use qc_format::Block;

use super::{BASE_MEMORY, Coded, Method, Task};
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

/// How an encoder treats its blocks.
#[derive(Clone, Copy)]
pub(crate) struct Plan {
    method: Method,
    level: u8,
    pub(crate) block_size: usize,
}

impl Plan {
    /// `options` have been checked.
    pub(crate) fn new(options: &Options) -> Self {
        let (method, block_size) = LEVELS[usize::from(options.level - 1)];
        Self {
            method: options.method.unwrap_or(method),
            level: options.level,
            block_size: options.block_size.unwrap_or(block_size),
        }
    }

    /// The most memory that a block of `len` bytes takes.
    pub(crate) fn memory(self, len: usize) -> u64 {
        let working = self.method.row().codec.map_or(0, |codec| codec.encoding_memory(self.level, len));
        BASE_MEMORY + working + 2 * len as u64
    }

    pub(crate) fn encode(self, data: Vec<u8>, options: &Options) -> Result<Block, Error> {
        let task = Task::new(options, data.len() as u64);
        let row = self.method.row();
        let block = match row.codec.map(|codec| (codec, survey(&data))) {
            None | Some((_, Content::Incompressible)) => Block::stored(data),
            Some((codec, content)) => {
                let Coded { params, payload } = codec.encode(&data, self.level, content, &task)?;
                Block::coded(data, row.id, params, payload)
            }
        };
        task.meter.finish();
        Ok(block)
    }
}
