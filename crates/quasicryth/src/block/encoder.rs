//! From a block's bytes to its header and payload.

use qc_ac::memory;
use qc_array::Slab;
use qc_format::{Block, BlockHeader, STORED};

use super::spare::Spare;
use crate::choose::{Policy, plan_block};
use crate::method::Coded;
use crate::plan::{Plan, is_extended};
use crate::{Dictionary, Error, Options};

#[derive(Debug)]
pub(crate) struct BlockEncoder {
    scratch: Spare,
}

impl BlockEncoder {
    pub(crate) fn new(options: &Options) -> Self {
        Self { scratch: Spare::take(options) }
    }

    /// An empty buffer with room for a block of `len` bytes.
    pub(crate) fn buffer(&mut self, len: usize) -> Result<Vec<u8>, Error> {
        self.scratch.lend(|| memory::reserved(len)).map_err(|_| Error::out_of_memory())
    }

    /// Codes `data` as a block. A stored block takes `data` as its payload without a copy. `inspect` is
    /// called with the finished header and `data`, before `data` is moved or recycled.
    pub(crate) fn encode(
        &mut self,
        data: Vec<u8>,
        slabs: &[Slab],
        options: &Options,
        inspect: impl FnOnce(&BlockHeader, &[u8]),
    ) -> Result<Block, Error> {
        let (mut header, payload) = match self.scratch.lend(|| code(&data, slabs, options))? {
            Some((method, Coded { params, mut payload })) => {
                (BlockHeader::coded(&data, method, params, &mut payload), payload)
            }
            None => (BlockHeader::stored(&data), Vec::new()),
        };
        header.dictionary = options.dictionary.as_ref().map(Dictionary::name);
        header.extended = is_extended(&header);
        inspect(&header, &data);
        let (payload, unused) = if header.method == STORED { (data, payload) } else { (payload, data) };
        self.scratch.lend(|| memory::recycle(unused));
        Ok(header.with_payload(payload))
    }
}

/// The block's method with its parameters and payload, or `None` if the block is to be stored.
fn code(data: &[u8], slabs: &[Slab], options: &Options) -> Result<Option<(u8, Coded)>, Error> {
    let policy = Policy::new(options);
    let task = policy.task(options, data.len() as u64);
    let mut written = None;
    // A plan with transforms may exceed the format's limits. A single codec never does, so that is the
    // fallback.
    for policy in [policy, policy.without_transforms()] {
        let plan = plan_block(data, slabs, policy, options, &task)?;
        if matches!(plan, Plan::Stored { .. }) {
            break;
        }
        written = plan.write();
        if written.is_some() {
            break;
        }
    }
    task.meter.finish();
    Ok(written)
}
