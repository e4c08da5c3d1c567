//! The entries of an archive that are decoded one at a time: blocks, their pieces, and whole frames of QM56.

use std::io::Read;

use qc_format::{BlockHeader, Place, qm56};

use crate::block::BlockDecoder;
use crate::block::pieces::{self, PieceDecoder};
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
    /// As a reader meets them in order. It depends on the pieces of its block before it.
    Piece(BlockHeader),
    /// A whole block of them, with its first header.
    Pieces(BlockHeader, Place),
    Qm56(qm56::Header, qm56::Sections<u32>),
}

/// Adds the `position` of an entry to an error about its damage.
pub(super) fn in_block(position: u64) -> impl Fn(Error) -> Error {
    move |error| error.located("in the block at", position)
}

impl Entry {
    pub(super) fn original_len(&self) -> u64 {
        match &self.header {
            Header::Block(header) | Header::Piece(header) => header.original_len as u64,
            Header::Pieces(_, place) => place.original_len,
            Header::Qm56(header, _) => header.original_len,
        }
    }

    /// The bytes of header and body together.
    pub(super) fn len(&self) -> u64 {
        match &self.header {
            Header::Block(header) | Header::Piece(header) => header.block_len(),
            Header::Pieces(_, place) => place.len,
            Header::Qm56(_, lengths) => lengths.archive_len(),
        }
    }

    /// At least 1.
    pub(super) fn body_len(&self) -> u64 {
        match &self.header {
            Header::Block(header) | Header::Piece(header) => header.payload_len as u64,
            Header::Pieces(first, place) => place.len - first.block_len() + first.payload_len as u64,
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
        matches!(&self.header, Header::Block(header) | Header::Piece(header) if header.flushed)
    }

    /// The memory that decoding it takes.
    pub(super) fn memory(&self, options: &Options) -> Result<u64, Error> {
        match &self.header {
            Header::Block(header) => {
                plan::decoding_memory(header, &options.registry).map_err(in_block(self.position))
            }
            Header::Piece(_) | Header::Pieces(..) => Ok(pieces::memory()),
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

    /// Itself, with all of its body.
    pub(super) fn with_body(self, input: impl Read) -> Result<(Self, Vec<u8>), Error> {
        let mut body = Vec::new();
        self.read_body(input, &mut body).map(|()| (self, body))
    }

    /// The header of a block or a piece, as a reader meets it in order.
    pub(super) fn block_header(&self) -> Option<&BlockHeader> {
        match &self.header {
            Header::Block(header) | Header::Piece(header) => Some(header),
            Header::Pieces(..) | Header::Qm56(..) => None,
        }
    }

    /// As [`decode`](Self::decode), but of a damaged block of pieces it gives those before the damage, if there are any.
    pub(super) fn decode_intact(&self, body: Vec<u8>, options: &Options) -> Result<Vec<u8>, Error> {
        let Header::Pieces(first, place) = &self.header else {
            return self.decode(body, options, self.len());
        };
        let mut contents = Vec::new();
        let outcome = pieces::decode_block((first, place), &body, options, &mut contents);
        options.progress.report(self.len());
        if contents.is_empty() { outcome.map(|()| contents) } else { Ok(contents) }
    }

    /// Decodes its `body`, and reports `input_bytes` as progress.
    pub(super) fn decode(
        &self,
        body: Vec<u8>,
        options: &Options,
        input_bytes: u64,
    ) -> Result<Vec<u8>, Error> {
        self.decode_after(&mut PieceDecoder::default(), body, options, input_bytes)
    }

    /// The same, where `earlier` has decoded any pieces before it.
    pub(super) fn decode_after(
        &self,
        earlier: &mut PieceDecoder,
        body: Vec<u8>,
        options: &Options,
        input_bytes: u64,
    ) -> Result<Vec<u8>, Error> {
        let decoded = match self.header.clone() {
            Header::Piece(header) => {
                options.progress.report(input_bytes);
                earlier.decode(&header, &body, options).map(<[u8]>::to_vec)
            }
            Header::Pieces(first, place) => {
                let mut contents = Vec::new();
                let outcome = pieces::decode_block((&first, &place), &body, options, &mut contents);
                options.progress.report(input_bytes);
                outcome.map(|()| contents)
            }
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
