//! The entries of an archive that decode independently: blocks, and whole frames of QM56.

use std::io::Read;

use qc_format::{BlockHeader, qm56};

use crate::block::BlockDecoder;
use crate::{Error, Options, plan};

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

    /// Reads what `body` still lacks. It grows only as bytes arrive, and keeps them if the input fails.
    pub(super) fn read_body(&self, input: impl Read, body: &mut Vec<u8>) -> Result<(), Error> {
        input.take(self.body_len() - body.len() as u64).read_to_end(body)?;
        if body.len() as u64 == self.body_len() { Ok(()) } else { Err(Error::Truncated) }
    }

    /// Decodes its `body`, and reports `input_bytes` as progress.
    pub(super) fn decode(
        &self,
        body: Vec<u8>,
        options: &Options,
        input_bytes: u64,
    ) -> Result<Vec<u8>, Error> {
        let decoded = match self.header.clone() {
            Header::Block(header) => {
                BlockDecoder::new(options).decode(header.with_payload(body), options, input_bytes)
            }
            #[cfg(feature = "qm56")]
            Header::Qm56(header, lengths) => {
                let archive =
                    qm56::Archive::read_body(header, lengths, &body[..]).map_err(Error::from_format)?;
                drop(body);
                crate::qm56::decode(&archive, options, input_bytes)
            }
            #[cfg(not(feature = "qm56"))]
            Header::Qm56(..) => Err(no_qm56()),
        };
        decoded.map_err(in_block(self.position))
    }
}

#[cfg(not(feature = "qm56"))]
fn no_qm56() -> Error {
    Error::Unsupported("QM56, without the `qm56` feature,".to_owned())
}
