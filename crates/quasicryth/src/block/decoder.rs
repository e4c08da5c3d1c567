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

    /// Checks the result against the block's checksum, and reports `input_bytes` as progress.
    pub(crate) fn decode(
        &mut self,
        block: Block,
        options: &Options,
        input_bytes: u64,
    ) -> Result<Vec<u8>, Error> {
        self.scratch.lend(|| decode_block(block, &options.registry, &options.task(input_bytes)))
    }

    /// Runs `work` with its buffers.
    pub(crate) fn lend<T>(&mut self, work: impl FnOnce() -> T) -> T {
        self.scratch.lend(work)
    }

    /// Takes back a block that has been read.
    pub(crate) fn recycle(&mut self, decoded: Vec<u8>) {
        self.lend(|| qc_ac::memory::recycle(decoded));
    }
}
