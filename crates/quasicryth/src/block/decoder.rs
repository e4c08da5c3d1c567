//! From a block to its bytes.

use qc_format::Block;

use super::spare::Spare;
use crate::plan::decode_block;
use crate::{Error, Options};

#[derive(Debug)]
pub(crate) struct BlockDecoder {
    scratch: Spare,
}

impl BlockDecoder {
    pub(crate) fn new(options: &Options) -> Self {
        Self { scratch: Spare::take(options) }
    }

    /// Decodes `block`, checks the result against its checksum, and reports `input_bytes` as progress.
    pub(crate) fn decode(
        &mut self,
        block: Block,
        options: &Options,
        input_bytes: u64,
    ) -> Result<Vec<u8>, Error> {
        self.scratch.lend(|| decode_block(block, &options.registry, &options.task(input_bytes)))
    }

    /// Runs `work` with the scratch buffers available to it.
    pub(crate) fn lend<T>(&mut self, work: impl FnOnce() -> T) -> T {
        self.scratch.lend(work)
    }

    /// Keeps the buffer of a block that has been read, for a later block to use.
    pub(crate) fn recycle(&mut self, decoded: Vec<u8>) {
        self.lend(|| qc_ac::memory::recycle(decoded));
    }
}
