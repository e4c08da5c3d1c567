//! The independently decodable parts of an archive, of either format.

use std::io::Read;

use qc_format::BlockHeader;

use crate::{Error, Options, method};

pub(crate) type Job = Box<dyn FnOnce(&Options, u64) -> Result<Vec<u8>, Error> + Send>;

/// A part's header. Its body is next in the input.
#[derive(Clone, Debug)]
pub(crate) enum Part {
    Block(BlockHeader),
    Qm56(qc_format::qm56::Header, qc_format::qm56::Sections<u32>),
}

impl Part {
    pub(crate) fn original_len(&self) -> u64 {
        match self {
            Self::Block(header) => header.original_len as u64,
            Self::Qm56(header, _) => header.original_len,
        }
    }

    /// The bytes of header and body together.
    pub(crate) fn len(&self) -> u64 {
        match self {
            Self::Block(header) => header.block_len(),
            Self::Qm56(_, lengths) => lengths.archive_len(),
        }
    }

    /// At least 1.
    pub(crate) fn body_len(&self) -> u64 {
        match self {
            Self::Block(header) => header.payload_len as u64,
            Self::Qm56(_, lengths) => lengths.body_len(),
        }
    }

    /// Whether it is decoded sooner than a thread starts.
    pub(crate) fn is_small(&self) -> bool {
        const MIN_PARALLEL_BYTES: u64 = 64 << 10;
        self.original_len() < MIN_PARALLEL_BYTES
    }

    /// Whether more input may be long in coming.
    pub(crate) fn is_flushed(&self) -> bool {
        matches!(self, Self::Block(header) if header.flushed)
    }

    /// The memory that decoding it takes.
    pub(crate) fn memory(&self) -> Result<u64, Error> {
        match self {
            Self::Block(header) => method::decoding_memory(header),
            #[cfg(feature = "qm56")]
            Self::Qm56(header, lengths) => Ok(crate::qm56::decoding_memory(header, *lengths)),
            #[cfg(not(feature = "qm56"))]
            Self::Qm56(..) => Err(no_qm56()),
        }
    }

    /// Reads the body, and returns the job of decoding it, given the input bytes to report as progress.
    pub(crate) fn load(self, input: impl Read) -> Result<Job, Error> {
        match self {
            Self::Block(header) => {
                let block = header.read_payload(input).map_err(Error::from_format)?;
                Ok(Box::new(move |options, input_bytes| method::decode(block, options, input_bytes)))
            }
            #[cfg(feature = "qm56")]
            Self::Qm56(header, lengths) => {
                let memory = self.memory()?;
                let archive = qc_format::qm56::Archive::read_body(header, lengths, input)
                    .map_err(Error::from_format)?;
                Ok(Box::new(move |options, input_bytes| {
                    crate::qm56::decode(&archive, memory, options, input_bytes)
                }))
            }
            #[cfg(not(feature = "qm56"))]
            Self::Qm56(..) => Err(no_qm56()),
        }
    }
}

#[cfg(not(feature = "qm56"))]
fn no_qm56() -> Error {
    Error::Unsupported("QM56, without the `qm56` feature,".to_owned())
}
