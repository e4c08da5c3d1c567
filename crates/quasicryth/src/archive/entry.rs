//! The entries of an archive that decode independently: blocks, and whole frames of QM56.

use std::io::Read;

use qc_format::{BlockHeader, qm56};

use crate::{Error, Options, plan};

/// Decodes an entry, given the input bytes to report as progress.
pub(super) type Job = Box<dyn FnOnce(&Options, u64) -> Result<Vec<u8>, Error> + Send>;

/// An entry's header. Its body is next in the input.
#[derive(Clone, Debug)]
pub(super) struct Entry {
    /// Where the header starts in the archive.
    pub(super) position: u64,
    pub(super) header: Header,
}

#[derive(Clone, Debug)]
pub(super) enum Header {
    Block(BlockHeader),
    Qm56(qm56::Header, qm56::Sections<u32>),
}

/// Adds the `position` of an entry to an error about its damage.
pub(super) fn in_block(position: u64) -> impl Fn(Error) -> Error {
    move |error| error.located("in the block at", position)
}

impl Entry {
    pub(super) fn original_len(&self) -> u64 {
        match &self.header {
            Header::Block(header) => header.original_len as u64,
            Header::Qm56(header, _) => header.original_len,
        }
    }

    /// The bytes of header and body together.
    pub(super) fn len(&self) -> u64 {
        match &self.header {
            Header::Block(header) => header.block_len(),
            Header::Qm56(_, lengths) => lengths.archive_len(),
        }
    }

    /// At least 1.
    pub(super) fn body_len(&self) -> u64 {
        match &self.header {
            Header::Block(header) => header.payload_len as u64,
            Header::Qm56(_, lengths) => lengths.body_len(),
        }
    }

    /// Whether it is decoded sooner than a thread starts.
    pub(super) fn is_small(&self) -> bool {
        const MIN_PARALLEL_BYTES: u64 = 64 << 10;
        self.original_len() < MIN_PARALLEL_BYTES
    }

    /// Whether more input may be long in coming.
    pub(super) fn is_flushed(&self) -> bool {
        matches!(&self.header, Header::Block(header) if header.flushed)
    }

    /// The memory that decoding it takes.
    pub(super) fn memory(&self, options: &Options) -> Result<u64, Error> {
        match &self.header {
            Header::Block(header) => {
                plan::decoding_memory(header, &options.registry).map_err(in_block(self.position))
            }
            #[cfg(feature = "qm56")]
            Header::Qm56(header, lengths) => Ok(crate::qm56::decoding_memory(header, *lengths)),
            #[cfg(not(feature = "qm56"))]
            Header::Qm56(..) => Err(no_qm56()),
        }
    }

    /// Reads the body, and returns the job of decoding it.
    pub(super) fn load(self, input: impl Read) -> Result<Job, Error> {
        let locate = in_block(self.position);
        match self.header {
            Header::Block(header) => {
                let block = header.read_payload(input).map_err(Error::from_format)?;
                Ok(Box::new(move |options, input_bytes| {
                    plan::decode_block(block, &options.registry, &options.task(input_bytes)).map_err(locate)
                }))
            }
            #[cfg(feature = "qm56")]
            Header::Qm56(header, lengths) => {
                let archive = qm56::Archive::read_body(header, lengths, input).map_err(Error::from_format)?;
                Ok(Box::new(move |options, input_bytes| {
                    crate::qm56::decode(&archive, options, input_bytes).map_err(locate)
                }))
            }
            #[cfg(not(feature = "qm56"))]
            Header::Qm56(..) => Err(no_qm56()),
        }
    }
}

#[cfg(not(feature = "qm56"))]
fn no_qm56() -> Error {
    Error::Unsupported("QM56, without the `qm56` feature,".to_owned())
}
