//! The methods: each is one [`BlockCodec`] and one row of [`METHODS`].

mod group;
mod levels;
mod mix;
mod parted;
mod phrase;
pub(crate) mod ppm;
mod srlz;
mod units;

use std::fmt;

use qc_format::{Block, BlockHeader, STORED};

pub(crate) use levels::Plan;

use crate::array::Slab;
use crate::progress::Meter;
use crate::survey::Content;
use crate::{Error, Options};

/// A way of coding a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Method {
    /// The bytes as they are.
    Store,
    /// Context mixing over words.
    Mix,
    /// Phrases, copies and static codes, which decode fastest.
    Phrase,
    /// PPM-C over bytes, whose round trip is proved. From level 6 it blends in a skip-gram model.
    Ppm,
    /// Arrays in their own shape. What is not an array gets the level's method.
    Srlz,
}

struct Row {
    method: Method,
    /// Its number in a block's header.
    id: u8,
    /// The number of a block that is in parts, if it takes those.
    parted_id: Option<u8>,
    name: &'static str,
    /// Storing needs none.
    codec: Option<&'static dyn BlockCodec>,
}

/// In the order of [`Method`].
const METHODS: [Row; 5] = [
    Row { method: Method::Store, id: STORED, parted_id: None, name: "store", codec: None },
    Row { method: Method::Mix, id: 1, parted_id: Some(5), name: "mix", codec: Some(&mix::Mix) },
    Row { method: Method::Phrase, id: 2, parted_id: Some(6), name: "phrase", codec: Some(&phrase::Phrase) },
    Row { method: Method::Ppm, id: 3, parted_id: None, name: "ppm", codec: Some(&ppm::Ppm) },
    Row { method: Method::Srlz, id: 4, parted_id: None, name: "srlz", codec: Some(&srlz::Srlz) },
];

impl Method {
    /// Every method.
    pub const EVERY: &[Self] = &[Self::Store, Self::Mix, Self::Phrase, Self::Ppm, Self::Srlz];

    fn row(self) -> &'static Row {
        &METHODS[self as usize]
    }

    pub(crate) fn of(header: &BlockHeader) -> Result<Self, Error> {
        let row = METHODS.iter().find(|row| row.id == header.method || row.parted_id == Some(header.method));
        row.map(|row| row.method).ok_or_else(|| Error::Unsupported(format!("method {}", header.method)))
    }
}

impl fmt::Display for Method {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.row().name)
    }
}

/// What a codec needs beside the data.
struct Task<'options> {
    simd: bool,
    meter: Meter<'options>,
}

impl<'options> Task<'options> {
    fn new(options: &'options Options, input_bytes: u64) -> Self {
        Self { simd: options.simd, meter: options.progress.meter(input_bytes) }
    }
}

/// A block to be coded, and what is known of it.
struct Input<'block> {
    data: &'block [u8],
    level: u8,
    content: Content,
    slabs: &'block [Slab],
}

/// What was [`Coded`], to be decoded to `len` bytes.
struct Sealed<'block> {
    params: &'block [u8],
    payload: &'block [u8],
    len: usize,
}

struct Coded {
    /// Never empty from a codec.
    params: Vec<u8>,
    payload: Vec<u8>,
}

impl Coded {
    fn len(&self) -> usize {
        self.params.len() + self.payload.len()
    }
}

trait BlockCodec: Sync {
    fn encode(&self, input: &Input<'_>, task: &Task<'_>) -> Result<Coded, Error>;

    /// The result is checked by the caller. The payload may have zeros added at its end.
    fn decode(&self, block: &Sealed<'_>, task: &Task<'_>) -> Result<Vec<u8>, Error>;

    /// The most working memory that a block of this length takes, beside the data and the payload.
    fn encoding_memory(&self, input: &Input<'_>) -> u64;

    /// The same for decoding a block. It checks the block's parameters.
    fn decoding_memory(&self, params: &[u8], len: usize) -> Result<u64, Error>;
}

/// What a process needs before it does anything.
const BASE_MEMORY: u64 = 4 << 20;

pub(crate) fn decoding_memory(header: &BlockHeader) -> Result<u64, Error> {
    let (row, params, len) = (Method::of(header)?.row(), &header.params, header.original_len);
    let working = match row.codec {
        None => 0,
        Some(codec) if row.id == header.method => codec.decoding_memory(params, len)?,
        Some(codec) => parted::decoding_memory(codec, params, len)?,
    };
    Ok(BASE_MEMORY + working + (header.payload_len + header.original_len) as u64)
}

/// Decodes and verifies a block that stands for `input_bytes` of progress.
pub(crate) fn decode(block: Block, options: &Options, input_bytes: u64) -> Result<Vec<u8>, Error> {
    let task = Task::new(options, input_bytes);
    let row = Method::of(&block.header)?.row();
    let sealed =
        Sealed { params: &block.header.params, payload: &block.payload, len: block.header.original_len };
    let decoded = match row.codec {
        None => None,
        Some(codec) if row.id == block.header.method => Some(codec.decode(&sealed, &task)?),
        Some(codec) => Some(parted::decode(codec, &sealed, &task)?),
    };
    block.verify(decoded.as_deref().unwrap_or(&block.payload)).map_err(Error::from_format)?;
    task.meter.finish();
    Ok(decoded.unwrap_or(block.payload))
}

/// The memory of a codebook and its symbols. There is at most a symbol a byte, and a codebook is bounded.
fn parse_memory(len: usize) -> u64 {
    const BYTES_PER_ENTRY: usize = 72;
    (size_of::<u32>() * len + BYTES_PER_ENTRY * len.min(qc_mix::MAX_SYMBOLS)) as u64
}

/// Takes a number from the front of a payload, which must be at most `limit`.
fn take_number(payload: &mut &[u8], limit: usize) -> Result<usize, Error> {
    let number = qc_format::varint::read(payload).ok().filter(|&number| number <= limit as u64);
    number.map(|number| number as usize).ok_or_else(|| Error::damaged("a block has an impossible count"))
}

/// Takes a section that is behind its length from the front of a payload.
fn take_section<'payload>(payload: &mut &'payload [u8]) -> Result<&'payload [u8], Error> {
    let len = take_number(payload, usize::MAX)?;
    payload.split_off(..len).ok_or_else(|| Error::damaged("a section overruns its block"))
}

fn put_section(payload: &mut Vec<u8>, section: &[u8]) {
    qc_format::varint::write(payload, section.len() as u64);
    payload.extend(section);
}

/// A zeroed vector whose length came from an archive, and so may be more than the system will give.
fn zeroed<T: bytemuck::Zeroable>(len: usize) -> Result<Vec<T>, Error> {
    bytemuck::try_zeroed_vec(len).map_err(|()| Error::out_of_memory())
}
