//! A whole block: its counts, its codebook, and its literals and copies.

use qc_codebook::{Codebook, Parse, Units, lz};
use qc_format::field::{FieldError, check, put_section, take_number, take_section};
use qc_format::varint;

use crate::alphabet::{self, Detail, MAX_CLASSES};
use crate::prices::{Estimated, Measured};
use crate::{Error, layout, read, tuning, write};

/// Progress is reported after each of these.
const STAGES: usize = 4;

/// The only parameter of a block whose codebook is the fixed one of bytes.
const FIXED_BYTES: u8 = 0;

/// Codes `data`, and returns its parameters and its payload.
///
/// `level` is 1, 2 or 3 and more, for ever wider searches. `progress` is told how many steps are done, of how many.
///
/// # Errors
/// If `data` is longer than 1 GiB, or memory is short.
pub fn encode(
    data: &[u8],
    units: Units,
    level: u8,
    progress: &dyn Fn(usize, usize),
) -> Result<(Vec<u8>, Vec<u8>), Error> {
    Ok(encode_parsed(units.parse(data)?, units, level, progress))
}

/// As [`encode`], for data that `units` has already [parsed](Units::parse).
pub fn encode_parsed(
    Parse { mut codebook, mut symbols, .. }: Parse,
    units: Units,
    level: u8,
    progress: &dyn Fn(usize, usize),
) -> (Vec<u8>, Vec<u8>) {
    let (effort, token_count) = (tuning::effort(level, units), symbols.len());
    let detail = tuning::detail(level, token_count);
    progress(1, STAGES);
    let mut repeats = lz::greedy(&symbols, effort.greedy, &Estimated::new(&codebook, token_count));
    progress(2, STAGES);
    if let Some(reach) = effort.cheapest {
        let prices = Measured::new(&mut codebook, detail, &symbols, &std::mem::take(&mut repeats));
        repeats = lz::cheapest(&symbols, reach, &prices);
    }
    progress(3, STAGES);
    lz::remove(&mut symbols, &repeats);
    if let Some(sampling) = effort.phrases {
        codebook.join_saving_phrases(&mut symbols, sampling);
    }
    let mut payload = Vec::new();
    varint::write(&mut payload, symbols.len() as u64);
    varint::write(&mut payload, token_count as u64);
    let (params, classes) = if units == Units::FixedBytes {
        (vec![FIXED_BYTES], alphabet::classes(&Codebook::of_bytes(), Detail::FINEST))
    } else {
        codebook.weigh(symbols.iter().copied());
        put_section(&mut payload, &codebook.to_bytes());
        (vec![detail.singletons, detail.contexts], alphabet::classes(&codebook, detail))
    };
    payload.extend(write::write(&classes, codebook.len(), symbols, &repeats));
    (params, payload)
}

/// Decodes what [`encode`] made of `len` bytes. Damage may give other bytes, so a caller needs its own checksum.
///
/// # Errors
/// If the parameters or the payload break a rule of the format, or memory is short.
pub fn decode(params: &[u8], mut payload: &[u8], len: usize) -> Result<Vec<u8>, Error> {
    check("original length", len as u64, 0..=qc_codebook::MAX_TEXT_BYTES)?;
    let item_count = take_number(&mut payload, "item count", len)?;
    let token_count = take_number(&mut payload, "token count", len)?;
    let (codebook, detail) = match *params {
        [FIXED_BYTES] => (Codebook::of_bytes(), Detail::FINEST),
        [singletons, contexts] => {
            check("number of singletons", singletons.into(), 0..=Detail::FINEST.singletons.into())?;
            let codebook = Codebook::from_bytes(take_section(&mut payload, "codebook's length")?, len)?;
            (codebook, Detail { singletons, contexts })
        }
        _ => return Err(FieldError::Unreadable("pair of phrase parameters").into()),
    };
    read::read(&codebook, &alphabet::classes(&codebook, detail), payload, [item_count, token_count], len)
}

/// The most working memory that coding `len` bytes takes.
pub fn encoding_memory(len: usize) -> u64 {
    /// The copies, and the values that wait in the coder.
    const BYTES_PER_BYTE: u64 = 5;
    BYTES_PER_BYTE * len as u64 + shared_memory(len)
}

/// The most working memory that decoding to `len` bytes takes.
pub fn decoding_memory(len: usize) -> u64 {
    size_of::<u16>() as u64 * len as u64 + shared_memory(len)
}

/// The symbols, the codebook and the coder's tables. The codebook's own tables are freed before those exist.
fn shared_memory(len: usize) -> u64 {
    let tables: u64 = layout::families(MAX_CLASSES).iter().map(|family| family.memory()).sum();
    Codebook::TABLE_MEMORY.max(tables + Parse::memory(len))
}
