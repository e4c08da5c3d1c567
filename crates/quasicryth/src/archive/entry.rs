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
    /// One piece, as a sequential reader meets it. Decoding it needs the earlier pieces of its block.
    Piece(BlockHeader),
    /// A whole block of pieces, as random access finds it: the header of the first piece, and the block's
    /// place.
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

    /// The bytes after the header. There is always at least one.
    pub(super) fn body_len(&self) -> u64 {
        match &self.header {
            Header::Block(header) | Header::Piece(header) => header.payload_len as u64,
            Header::Pieces(first, place) => place.len - first.block_len() + first.payload_len as u64,
            Header::Qm56(_, lengths) => lengths.body_len(),
        }
    }

    /// Whether decoding it takes less time than handing it to another thread.
    pub(super) fn is_small(&self) -> bool {
        const MIN_PARALLEL_BYTES: u64 = 64 << 10;
        self.original_len() < MIN_PARALLEL_BYTES
    }

    /// Whether the writer flushed after it, so that more input may be slow to arrive.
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

    /// Reads the rest of the body into `body`. The buffer grows only as bytes arrive, so a false length
    /// cannot cause a large allocation. If the input fails, the bytes read so far stay in `body` and the call
    /// can be repeated.
    pub(super) fn read_body(&self, input: impl Read, body: &mut Vec<u8>) -> Result<(), Error> {
        input.take(self.body_len() - body.len() as u64).read_to_end(body)?;
        if body.len() as u64 == self.body_len() { Ok(()) } else { Err(Error::Truncated) }
    }

    /// Reads the whole body, and returns it with the entry.
    pub(super) fn with_body(self, input: impl Read) -> Result<(Self, Vec<u8>), Error> {
        let mut body = Vec::new();
        self.read_body(input, &mut body).map(|()| (self, body))
    }

    /// The header of a block or of a single piece. `None` for a whole block of pieces and for QM56.
    pub(super) fn block_header(&self) -> Option<&BlockHeader> {
        match &self.header {
            Header::Block(header) | Header::Piece(header) => Some(header),
            Header::Pieces(..) | Header::Qm56(..) => None,
        }
    }

    /// Like [`decode`](Self::decode), except that a damaged block of pieces gives the pieces before the
    /// damage, if there are any.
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

    /// Like [`decode`](Self::decode). If the entry is a piece, `earlier` must have decoded the pieces before
    /// it.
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
