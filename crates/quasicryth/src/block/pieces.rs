//! Blocks that are coded a piece at a time, under one adaptive model.

use qc_format::{Block, BlockHeader, Place, piece};
use qc_small::PieceModel;

use crate::builtin::small::content_of;
use crate::plan::BASE_MEMORY;
use crate::{Dictionary, Error, Options};

/// The memory that encoding or decoding a whole block of pieces takes.
pub(crate) fn memory() -> u64 {
    BASE_MEMORY + PieceModel::working_bytes() as u64 + piece::MAX_BLOCK_BYTES
}

#[derive(Debug)]
pub(crate) struct PieceEncoder {
    model: PieceModel,
    /// The lengths and the checksum of the pieces so far.
    place: Option<Place>,
}

impl PieceEncoder {
    pub(crate) fn new(options: &Options) -> Self {
        Self { model: PieceModel::new(content_of(options.dictionary.as_ref())), place: None }
    }

    /// Whether the block can take a piece of `len` bytes, and stay within `block_size`.
    pub(crate) fn has_room(&self, len: usize, block_size: usize) -> bool {
        self.place.is_none_or(|place| {
            place.original_len + len as u64 <= piece::MAX_BLOCK_BYTES.min(block_size as u64)
                && place.len + piece::MAX_HEADER_BYTES + len as u64 <= piece::MAX_BLOCK_BYTES
        })
    }

    /// `offset` is where the piece stands in its frame's contents.
    pub(crate) fn encode(&mut self, data: &[u8], offset: u64, options: &Options) -> Result<Block, Error> {
        let dictionary = options.dictionary.as_ref();
        let payload = self.model.encode(content_of(dictionary), data);
        let mut header = piece::header(data, &payload, self.place.is_none());
        (header.offset, header.dictionary) = (offset, dictionary.map(Dictionary::name));
        match &mut self.place {
            Some(place) => place.add_piece(&header).map_err(Error::from_format)?,
            None => self.place = Some(Place::of(&header, 0)),
        }
        options.progress.report(data.len() as u64);
        Ok(header.with_payload(payload))
    }

    /// The block so far, and its contents.
    pub(crate) fn block(&self) -> Option<(Place, &[u8])> {
        self.place.map(|place| (place, self.model.text()))
    }
}

/// Decodes pieces in order. The first piece of each block resets the model.
#[derive(Debug, Default)]
pub(crate) struct PieceDecoder(Option<PieceModel>);

impl PieceDecoder {
    /// The contents of a piece, which have passed its checksum.
    pub(crate) fn decode(
        &mut self,
        header: &BlockHeader,
        payload: &[u8],
        options: &Options,
    ) -> Result<&[u8], Error> {
        let dictionary = content_of(Dictionary::needed(header.dictionary, options.dictionary.as_ref())?);
        self.0.take_if(|_| !header.is_later_piece());
        let model = self.0.get_or_insert_with(|| PieceModel::new(dictionary));
        let contents = model.decode(dictionary, payload, header.original_len);
        header.verify(payload, contents).map(|()| contents).map_err(Error::from_format)
    }
}

/// Appends to `contents` the pieces of the block at `place`, as far as they are intact. `body` follows the `first` header.
pub(crate) fn decode_block(
    (first, place): (&BlockHeader, &Place),
    body: &[u8],
    options: &Options,
    contents: &mut Vec<u8>,
) -> Result<(), Error> {
    let (mut decoder, mut found) = (PieceDecoder::default(), Place::of(first, place.position));
    for piece in piece::all(first.clone(), body) {
        let (header, payload) = piece.map_err(Error::from_format)?;
        if header.is_later_piece() {
            found.add_piece(&header).map_err(Error::from_format)?;
        }
        contents.extend_from_slice(decoder.decode(&header, payload, options)?);
        options.progress.report(0);
    }
    place.confirm(&found).map_err(Error::from_format)
}
