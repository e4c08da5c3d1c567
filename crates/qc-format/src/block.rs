//! A block: a header that can be found and checked alone, then a payload.

use std::io::Read;

use crate::crc_reader::{CrcReader, read_all};
use crate::error::require;
use crate::field::{FieldError, check, check_u64};
use crate::{DictionaryId, Error, piece, short, varint};

/// The most original bytes in a block.
pub const MAX_BLOCK_BYTES: usize = 1 << 30;

/// A block's original is at most this many times its payload, so a small archive cannot ask for much work.
pub const MAX_EXPANSION: usize = 1 << 14;

/// The method whose payload is the original.
pub const STORED: u8 = 0;

/// The method whose parameters are a plan of transforms and codecs.
pub const PLANNED: u8 = 7;

/// The longest parameters of a [`PLANNED`] block. Those of other methods are at most 255 bytes.
pub const MAX_PLAN_BYTES: usize = 4 << 10;

/// In a [`PLANNED`] block, this length of the parameters is followed by a varint to add to it.
const LONG_PARAMS: u8 = u8::MAX;

pub(crate) const SYNC: [u8; 2] = [0xB1, 0x9C];

/// The longest header of a stored block, and of any.
pub(crate) const MAX_STORED_HEADER_BYTES: u64 = 29;
pub(crate) const MAX_HEADER_BYTES: u64 = MAX_STORED_HEADER_BYTES + 8 + MAX_PLAN_BYTES as u64;

pub(crate) const METHOD_MASK: u8 = 0x0F;
const FLUSHED: u8 = 0x10;
const EXTENDED: u8 = 0x20;
const HAS_DICTIONARY: u8 = 0x80;

/// A block's header.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BlockHeader {
    /// Which codec made the payload, from 0 to 15.
    pub method: u8,
    /// That codec's parameters.
    pub params: Vec<u8>,
    /// Whether the writer flushed after this block, so that a reader should not wait for more.
    pub flushed: bool,
    /// Whether release 0.1.0 knows the method but not these parameters. The flag makes that release report
    /// the block as unsupported rather than damaged. Later releases ignore it.
    pub extended: bool,
    /// Where the original starts, counted from the start of the frame's contents.
    pub offset: u64,
    /// The length of the original.
    pub original_len: usize,
    /// The length of the payload.
    pub payload_len: usize,
    /// CRC-32 of the payload followed by the original. For a stored block it covers the original only.
    pub checksum: u32,
    /// The dictionary that it was coded with.
    pub dictionary: Option<DictionaryId>,
    pub(crate) form: Form,
}

/// How a header is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Long,
    ShortFrame,
    LaterPiece,
}

/// A header and its payload.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Block {
    /// The header.
    pub header: BlockHeader,
    /// What the method made of the original.
    pub payload: Vec<u8>,
}

pub(crate) fn checksum(payload: &[u8], original: &[u8]) -> u32 {
    let mut crc = crc32fast::Hasher::new();
    crc.update(payload);
    crc.update(original);
    crc.finalize()
}

impl Block {
    /// The block that holds `original` as it is.
    pub fn stored(original: Vec<u8>) -> Self {
        BlockHeader::stored(&original).with_payload(original)
    }

    /// The block that holds `original` as coded by `method`, or stored if that is no larger.
    ///
    /// The payload is padded with zeros to stay within [`MAX_EXPANSION`], which every method must allow.
    pub fn coded(original: Vec<u8>, method: u8, params: Vec<u8>, mut payload: Vec<u8>) -> Self {
        let header = BlockHeader::coded(&original, method, params, &mut payload);
        Self { payload: if header.method == STORED { original } else { payload }, header }
    }

    /// Checks that `original` is what this block was made from.
    ///
    /// # Errors
    /// If its length or checksum differs.
    pub fn verify(&self, original: &[u8]) -> Result<(), Error> {
        self.header.verify(&self.payload, original)
    }
}

impl BlockHeader {
    /// The header of [`Block::stored`].
    #[doc(hidden)]
    pub fn stored(original: &[u8]) -> Self {
        Self {
            method: STORED,
            params: Vec::new(),
            flushed: false,
            extended: false,
            offset: 0,
            original_len: original.len(),
            payload_len: original.len(),
            checksum: checksum(&[], original),
            dictionary: None,
            form: Form::Long,
        }
    }

    /// The header of [`Block::coded`]. It pads `payload` in place. If the header's method is [`STORED`], the
    /// caller must use `original` as the payload instead.
    #[doc(hidden)]
    pub fn coded(original: &[u8], method: u8, params: Vec<u8>, payload: &mut Vec<u8>) -> Self {
        const LONG_PARAMS_BYTES: usize = 2;
        payload.resize(payload.len().max(original.len().div_ceil(MAX_EXPANSION)), 0);
        let params_len =
            1 + LONG_PARAMS_BYTES * usize::from(params.len() >= LONG_PARAMS.into()) + params.len();
        if method == STORED
            || varint::len(payload.len() as u64) + params_len + payload.len() >= original.len()
        {
            return Self::stored(original);
        }
        let (original_len, payload_len, checksum) =
            (original.len(), payload.len(), checksum(payload, original));
        Self { method, params, original_len, payload_len, checksum, ..Self::stored(&[]) }
    }

    /// As [`Block::verify`].
    ///
    /// # Errors
    /// If the length or the checksum differs.
    #[doc(hidden)]
    pub fn verify(&self, payload: &[u8], original: &[u8]) -> Result<(), Error> {
        let payload = if self.method == STORED { &[] } else { payload };
        require(
            original.len() == self.original_len && checksum(payload, original) == self.checksum,
            "the contents fail their checksum",
        )
    }

    /// Whether it was read from a short frame, where nothing checks it until the block has been decoded.
    pub fn is_short(&self) -> bool {
        self.form == Form::ShortFrame
    }

    /// Whether it is a piece that continues the block of the previous header.
    #[doc(hidden)]
    pub fn is_later_piece(&self) -> bool {
        self.form == Form::LaterPiece
    }

    /// The bytes of header and payload together. In a short frame that is all of the frame.
    pub fn block_len(&self) -> u64 {
        (if self.is_short() { short::header_len(self) } else { self.to_bytes().len() } + self.payload_len)
            as u64
    }

    /// Reads the payload that follows this header.
    ///
    /// # Errors
    /// If the input fails or ends.
    pub fn read_payload(self, input: impl Read) -> Result<Block, Error> {
        Ok(Block { payload: read_all(input, self.payload_len as u64)?, header: self })
    }

    /// The block of this header, whose `payload` has been read already.
    #[doc(hidden)]
    pub fn with_payload(self, payload: Vec<u8>) -> Block {
        Block { header: self, payload }
    }

    pub(crate) fn check(&self) -> Result<(), FieldError> {
        let max_params = if self.method == PLANNED { MAX_PLAN_BYTES } else { u8::MAX.into() };
        let payload_lens = self.original_len.div_ceil(MAX_EXPANSION)..=self.original_len;
        check("method", self.method.into(), 0..=METHOD_MASK.into())?;
        check("length of the parameters", self.params.len() as u64, 0..=max_params)?;
        check("original length", self.original_len as u64, 1..=MAX_BLOCK_BYTES)?;
        check("payload length", self.payload_len as u64, payload_lens)?;
        if self.dictionary.is_some_and(|id| !id.is_whole()) {
            return Err(FieldError::Unreadable("dictionary's hash"));
        }
        if self.method == piece::METHOD {
            piece::check_header(self)?;
        }
        check_u64("offset of the contents", self.offset, 0..=i64::MAX as u64)
    }

    pub(crate) fn to_bytes(&self) -> Vec<u8> {
        if self.is_later_piece() {
            return piece::to_bytes(self);
        }
        let mut bytes = SYNC.to_vec();
        bytes.push(
            self.method
                | if self.flushed { FLUSHED } else { 0 }
                | if self.extended { EXTENDED } else { 0 }
                | self.dictionary.map_or(0, |_| HAS_DICTIONARY),
        );
        varint::write(&mut bytes, self.offset);
        varint::write(&mut bytes, self.original_len as u64);
        if self.method != STORED {
            varint::write(&mut bytes, self.payload_len as u64);
            match self.params.len().checked_sub(LONG_PARAMS.into()).filter(|_| self.method == PLANNED) {
                Some(excess) => {
                    bytes.push(LONG_PARAMS);
                    varint::write(&mut bytes, excess as u64);
                }
                None => bytes.push(self.params.len() as u8),
            }
            bytes.extend(&self.params);
        }
        bytes.extend(self.dictionary.into_iter().flat_map(DictionaryId::padded));
        bytes.extend(self.checksum.to_le_bytes());
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        bytes
    }

    /// Reads a header from its first byte.
    ///
    /// # Errors
    /// If the input fails or ends, or the header is damaged or has reserved flags.
    pub fn read(input: impl Read) -> Result<Self, Error> {
        Self::read_with_values(input).map_err(Error::without_values)
    }

    pub(crate) fn read_with_values(input: impl Read) -> Result<Self, Error> {
        let mut fields = CrcReader::new(input);
        require(fields.array()? == SYNC, "the sync bytes are not B1 9C")?;
        let [descriptor] = fields.array()?;
        let method = descriptor & METHOD_MASK;
        let offset = varint::read(&mut fields)?;
        let mut length = || varint::read(&mut fields).map(|len| usize::try_from(len).unwrap_or(usize::MAX));
        let original_len = length()?;
        let (payload_len, params) = if method == STORED {
            (original_len, Vec::new())
        } else {
            (length()?, read_params(&mut fields, method)?)
        };
        let hash =
            (descriptor & HAS_DICTIONARY != 0).then(|| fields.array().map(u32::from_be_bytes)).transpose()?;
        let checksum = u32::from_le_bytes(fields.array()?);
        require(fields.crc_agrees()?, "the header fails its CRC")?;
        if let reserved @ 1.. = descriptor & !(METHOD_MASK | FLUSHED | EXTENDED | HAS_DICTIONARY) {
            return Err(Error::Flags(reserved));
        }
        let header = Self {
            method,
            params,
            flushed: descriptor & FLUSHED != 0,
            extended: descriptor & EXTENDED != 0,
            offset,
            original_len,
            payload_len,
            checksum,
            dictionary: hash.map(DictionaryId::new),
            form: Form::Long,
        };
        header.check()?;
        Ok(header)
    }
}

fn read_params(fields: &mut CrcReader<impl Read>, method: u8) -> Result<Vec<u8>, Error> {
    let [len] = fields.array()?;
    let excess = if (method, len) == (PLANNED, LONG_PARAMS) { varint::read(fields)? } else { 0 };
    let len = check("length of the parameters", excess.saturating_add(len.into()), 0..=MAX_PLAN_BYTES)?;
    read_all(fields, len as u64)
}
