//! XZ without C. It only unpacks.

use std::io::{self, ErrorKind};

use lzma_rust2::{Action, Status, XzStream};

use super::{Fault, Step};
use crate::error::Error;

const KIB: u64 = 1 << 10;

pub(super) fn pack_in_chunks(_data: &[u8], _chunk_len: usize) -> Result<Vec<u8>, Error> {
    Err(io::Error::new(ErrorKind::Unsupported, "in WebAssembly, QM56 can be read but not written").into())
}

pub(super) struct Unpacker(XzStream);

impl Unpacker {
    pub(super) fn new(memory_limit: u64) -> Result<Self, Fault> {
        Ok(Self(XzStream::new_mem_limit(false, (memory_limit / KIB).try_into().unwrap_or(u32::MAX))))
    }

    pub(super) fn step(&mut self, input: &[u8], output: &mut [u8]) -> Result<Step, Fault> {
        let stream = &mut self.0;
        let result = stream.process(input, output, Action::Run).map_err(|error| {
            match (error.kind(), stream.memory_usage()) {
                (ErrorKind::OutOfMemory, Some(kib)) if kib > stream.mem_limit() => {
                    Fault::Needs(u64::from(kib) * KIB)
                }
                (ErrorKind::OutOfMemory, _) => Fault::OutOfMemory,
                _ => Fault::Invalid(error.to_string()),
            }
        })?;
        Ok(Step {
            consumed: result.bytes_consumed,
            produced: result.bytes_produced,
            has_ended: result.status == Status::StreamEnd,
        })
    }
}
