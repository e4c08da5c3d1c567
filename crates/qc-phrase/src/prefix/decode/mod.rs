//! Decodes a block, a part at a time and a chunk of items at a time.

mod codebook;
mod expand;
mod gaps;
mod sequences;
mod streams;

use qc_ac::Instructions;
use qc_ac::field::{check, take_number};
use qc_ac::memory::{recycle, uncleared};
use qc_ac::prefix::{CHUNK_VALUES, MAX_CODE_BITS};
use qc_codebook::Size;

use super::numbering::MAX_ENTRIES;
use super::part::{Header, Mode};
use super::values::{self, FIRST_LITERAL, HISTORY_ITEMS};
use crate::Error;
use codebook::Entries;
use expand::Cursor;
use gaps::Gaps;
use sequences::Sequences;
use streams::Streams;

/// Tokens and copies are written in whole vectors, so the text has this much room after it.
const SLACK_BYTES: usize = 32;

/// [`Sequences`] copies this many bytes or tokens at a time.
const STRIDE_BYTES: usize = SLACK_BYTES;
const STRIDE_TOKENS: usize = 16;

const OVERRUN: Error = Error::Part("make more than was announced");
const BEFORE_START: Error = Error::Part("have a copy from before the start, or from no distance");

/// Decodes a block of `len` bytes. `size` limits each part's entries, and its tokens or the items in its
/// history.
pub(crate) fn decode(
    size: Size,
    mut payload: &[u8],
    len: usize,
    instructions: Instructions,
) -> Result<Vec<u8>, Error> {
    let (mut text, mut done) = (uncleared(len + SLACK_BYTES)?, 0);
    while done < len {
        let header = Header::take(&mut payload, len - done)?;
        let (payload, room) = (&mut payload, &mut text[done..][..header.len + SLACK_BYTES]);
        let written = match header.mode {
            Mode::Stored => decode_stored(header.len, payload, room),
            Mode::Bytes => decode_bytes(&header, payload, room, instructions),
            Mode::Words => decode_words(&header, size, payload, room, instructions),
            Mode::Tokens => decode_tokens(&header, size, payload, room, instructions),
        }?;
        done += check("decoded length of a part", written as u64, header.len..=header.len)?;
    }
    text.truncate(len);
    Ok(text)
}

/// About the most working memory that decoding takes.
pub(crate) fn decoding_memory(Size { symbols, entries }: Size) -> u64 {
    /// An entry's text and step, with its tag, lengths and letters, and a share of the unused values of the last class.
    const BYTES_PER_ENTRY: usize = 64;
    const TABLE_BYTES: usize = 80 * (size_of::<u32>() << MAX_CODE_BITS);
    let values = FIRST_LITERAL as usize + entries.min(MAX_ENTRIES);
    size_of::<u32>() as u64 * symbols as u64 + (BYTES_PER_ENTRY * values + TABLE_BYTES) as u64
}

/// This and the next three functions each decode a part of one mode into `room`, and return the length
/// written.
fn decode_stored(len: usize, payload: &mut &[u8], room: &mut [u8]) -> Result<usize, Error> {
    let bytes;
    (bytes, *payload) = payload.split_at(check("length of a stored part", len as u64, 0..=payload.len())?);
    room[..len].copy_from_slice(bytes);
    Ok(len)
}

fn decode_bytes(
    header: &Header,
    payload: &mut &[u8],
    room: &mut [u8],
    instructions: Instructions,
) -> Result<usize, Error> {
    let mut streams = Streams::new(payload, values::byte_items(header.grain), header, instructions)?;
    let mut sequences = Sequences::<STRIDE_BYTES>::new(header, instructions);
    let mut literals = vec![0; header.items.min(CHUNK_VALUES) + STRIDE_BYTES];
    while let Some(chunk) = streams.next() {
        // The lowest byte of `FIRST_LITERAL` is 0, so a literal's lowest byte is the byte that it stands for.
        instructions.run(
            #[inline(always)]
            || literals.iter_mut().zip(chunk.items).for_each(|(byte, &item)| *byte = item as u8),
        );
        let used = sequences.append(chunk, &literals, room)?;
        streams.consume(used)?;
    }
    streams.finish().map(|()| sequences.len)
}

fn decode_words(
    header: &Header,
    size: Size,
    payload: &mut &[u8],
    room: &mut [u8],
    instructions: Instructions,
) -> Result<usize, Error> {
    let (entries, alphabet) = Entries::take(payload, header, size.entries, instructions)?;
    let mut streams = Streams::new(payload, &alphabet, header, instructions)?;
    let remembered = check("item count", header.items.min(HISTORY_ITEMS) as u64, 0..=size.symbols)?;
    let (mut history, mut gaps) = (uncleared(remembered)?, Gaps::new(header, instructions));
    let (mut cursor, mut done) = (Cursor::default(), 0);
    while let Some(chunk) = streams.next() {
        let (used, starts) = (gaps.list(chunk, &history, done), &mut history[done % HISTORY_ITEMS..]);
        cursor = instructions.run(
            #[inline(always)]
            || expand::words(chunk.items, &entries, starts, room, cursor),
        )?;
        gaps.fill(&history, room)?;
        done += chunk.items.len();
        streams.consume(used)?;
    }
    recycle(history);
    streams.finish().map(|()| cursor.end())
}

fn decode_tokens(
    header: &Header,
    size: Size,
    payload: &mut &[u8],
    room: &mut [u8],
    instructions: Instructions,
) -> Result<usize, Error> {
    let count = take_number(payload, "token count", size.symbols.min(header.len))?;
    let (entries, alphabet) = Entries::take(payload, header, size.entries, instructions)?;
    let mut streams = Streams::new(payload, &alphabet, header, instructions)?;
    let mut sequences = Sequences::<STRIDE_TOKENS>::new(header, instructions);
    let (mut tokens, mut cursor) = (uncleared(count + STRIDE_TOKENS)?, Cursor::default());
    while let Some(chunk) = streams.next() {
        let (start, used) = (sequences.len, sequences.append(chunk, chunk.padded_items, &mut tokens)?);
        let new = &tokens[start..sequences.len];
        cursor = instructions.run(
            #[inline(always)]
            || expand::tokens(new, &entries, room, cursor),
        )?;
        streams.consume(used)?;
    }
    recycle(tokens);
    check("number of tokens made", sequences.len as u64, count..=count)?;
    streams.finish().map(|()| cursor.end())
}

/// Fills `units` by repeating its first `period` elements.
#[inline(never)]
fn repeat<T: Copy>(units: &mut [T], mut period: usize) {
    while period < units.len() {
        units.copy_within(..period.min(units.len() - period), period);
        period *= 2;
    }
}
