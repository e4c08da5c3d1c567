//! Putting streams together again, trusting nothing in the recipe.

use qc_ac::field::check;

use crate::Error;
use crate::kind::Kind;
use crate::segment::{Form, Segment};

/// The `len` bytes that `recipe` makes of `streams`.
///
/// # Errors
/// If the recipe is malformed, overruns a stream or gives another length, or memory is short.
pub fn join(
    mut recipe: &[u8],
    mut streams: [&[u8]; Kind::EVERY.len()],
    len: usize,
) -> Result<Vec<u8>, Error> {
    let mut data = Vec::new();
    data.try_reserve_exact(len).map_err(|_| Error::OutOfMemory)?;
    while !recipe.is_empty() {
        let start = data.len();
        let segment = Segment::read(&mut recipe, start, len - start)?;
        let stream = segment.stream as usize;
        append(segment, &mut streams[stream], &mut data).ok_or(Error::Segment {
            start,
            len: segment.len,
            stream,
        })?;
    }
    check("length of the segments", data.len() as u64, len..=len)?;
    Ok(data)
}

fn append(Segment { len, form, .. }: Segment, stream: &mut &[u8], data: &mut Vec<u8>) -> Option<()> {
    match form {
        Form::Plain => data.extend(stream.split_off(..len)?),
        Form::Copy { distance } => append_copy(data, distance, len),
        Form::Unicode(encoding) => encoding.append_from_utf8(stream, len, data)?,
        Form::Letters(radix, lines) => radix.unpack(stream, lines, len, data)?,
    }
    Some(())
}

/// Appends a copy of `len` bytes from `distance` back. The source may overlap the copy, so each round copies
/// all that exists so far, which doubles it.
fn append_copy(data: &mut Vec<u8>, distance: usize, len: usize) {
    let (source, end) = (data.len() - distance, data.len() + len);
    while data.len() < end {
        data.extend_from_within(source..source + (data.len() - source).min(end - data.len()));
    }
}
