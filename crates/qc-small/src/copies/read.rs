//! Decodes literals and copies, checking every length and distance.

use qc_ac::field::{FieldError, check};

use super::alphabet::{
    self, DistanceBuckets, FIRST_DISTANCE, FIRST_POSITION, LengthBuckets, MIN_COPY, PositionBuckets, REPEAT,
    SOURCES, TOKENS,
};
use super::bits::BitReader;
use super::code::Code;
use super::codes::Codes;
use crate::mixing::BYTES;

/// Most copies are moved as one piece of this size. Later tokens overwrite the excess.
const PIECE_BYTES: usize = 32;

/// Appends the `len` bytes that `payload` codes to `output`. After an error, the appended bytes are
/// arbitrary.
pub(crate) fn read(
    codes: &Codes,
    content: &[u8],
    payload: &[u8],
    len: usize,
    output: &mut Vec<u8>,
) -> Result<(), FieldError> {
    let (mut reader, start) = (BitReader::new(payload), output.len());
    output.resize(start + len, 0);
    reader.refill();
    if reader.take(1) == 1 {
        let own = Code::receive(&mut reader)?;
        read_tokens(reader, codes, |_| &own, content, &mut output[start..])
    } else if let [only] = &codes.tokens[..] {
        read_tokens(reader, codes, |_| only, content, &mut output[start..])
    } else {
        read_tokens(reader, codes, |context| codes.for_token(context), content, &mut output[start..])
    }
}

#[inline(always)]
fn read_tokens<'codes>(
    mut reader: BitReader<'_>,
    codes: &Codes,
    code_for: impl Fn(usize) -> &'codes Code<TOKENS>,
    content: &[u8],
    data: &mut [u8],
) -> Result<(), FieldError> {
    let (mut at, mut distance, mut context) = (0, 0, alphabet::context(0, false));
    while at < data.len() {
        reader.refill();
        let token = code_for(context).read(&mut reader);
        if let Ok(byte) = u8::try_from(token) {
            (data[at], context) = (byte, alphabet::context(byte, false));
            at += 1;
            continue;
        }
        let (least, bits) = LengthBuckets::start(check("token", token as u64, 0..=TOKENS - 2)? - BYTES);
        let len = check("copy's length", (MIN_COPY + least + reader.take(bits)) as u64, 0..=data.len() - at)?;
        reader.refill();
        let source = codes.sources[alphabet::source_code(len)].read(&mut reader);
        let mut number = |(least, bits): (usize, u32)| least + reader.take(bits);
        distance = match check("source", source as u64, 0..=SOURCES - 2)? {
            REPEAT => distance,
            FIRST_DISTANCE..FIRST_POSITION => 1 + number(DistanceBuckets::start(source - FIRST_DISTANCE)),
            _ => (content.len() + at).saturating_sub(number(PositionBuckets::start(source - FIRST_POSITION))),
        };
        copy(content, data, at, check("copy's distance", distance as u64, 1..=content.len() + at)?, len)?;
        at += len;
        context = alphabet::context(data[at - 1], true);
    }
    Ok(())
}

#[inline(always)]
fn copy(content: &[u8], data: &mut [u8], at: usize, distance: usize, len: usize) -> Result<(), FieldError> {
    let is_piece = len <= PIECE_BYTES && at + PIECE_BYTES <= data.len();
    if let Some(start) = at.checked_sub(distance) {
        if distance < len {
            (0..len).for_each(|done| data[at + done] = data[start + done]);
        } else if is_piece {
            data.copy_within(start..start + PIECE_BYTES, at);
        } else {
            data.copy_within(start..start + len, at);
        }
        return Ok(());
    }
    let source = &content[content.len() + at - distance..];
    match source.first_chunk::<PIECE_BYTES>().filter(|_| is_piece) {
        Some(piece) => data[at..at + PIECE_BYTES].copy_from_slice(piece),
        None => data[at..at + len]
            .copy_from_slice(&source[..check("copy's length", len as u64, 0..=source.len())?]),
    }
    Ok(())
}
