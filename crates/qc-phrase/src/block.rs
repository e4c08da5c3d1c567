//! A whole block: its counts, its codebook, and its literals and copies.

use qc_ac::field::{FieldError, check, put_section, take_number, take_section};
use qc_ac::varint;
use qc_codebook::{Codebook, Parse, Size, Units, lz};

use crate::alphabet::{self, Detail, MAX_CLASSES};
use crate::prices::{Estimated, Measured};
use crate::{Error, layout, read, tuning, write};

/// The number of encoding stages, which are the units of progress.
const STAGES: usize = 4;

/// The only parameter of a block whose codebook is the fixed one of bytes.
const FIXED_BYTES: u8 = 0;

/// Codes `data`, and returns its parameters and its payload.
///
/// `level` is from 1 to 3, and a higher one searches harder for copies. Levels above 3 act as 3. `progress` is told
/// how many steps are done, of how many.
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
#[doc(hidden)]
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
        let size = Size { symbols: token_count, entries: codebook.len() }.to_bytes();
        (
            [detail.singletons, detail.contexts].into_iter().chain(size.into_iter().flatten()).collect(),
            alphabet::classes(&codebook, detail),
        )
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
    let size = stated_size(params, len);
    let item_count = take_number(&mut payload, "item count", size.symbols)?;
    let token_count = take_number(&mut payload, "token count", size.symbols)?;
    let (codebook, detail) = match *params {
        [FIXED_BYTES] => (Codebook::of_bytes(), Detail::FINEST),
        [singletons, contexts] | [singletons, contexts, _, _] => {
            check("number of singletons", singletons.into(), 0..=Detail::FINEST.singletons.into())?;
            let codebook =
                Codebook::from_bytes(take_section(&mut payload, "codebook's length")?, len, size.entries)?;
            (codebook, Detail { singletons, contexts })
        }
        _ => return Err(FieldError::Unreadable("pair of phrase parameters").into()),
    };
    read::read(&codebook, &alphabet::classes(&codebook, detail), payload, [item_count, token_count], len)
}

fn stated_size(params: &[u8], len: usize) -> Size {
    match *params {
        [FIXED_BYTES] => Size { symbols: len, entries: 1 << u8::BITS },
        [_, _, symbols, entries] => Size::from_bytes(Some([symbols, entries]), len),
        _ => Size::limit(len),
    }
}

/// About the most working memory that coding a parse of this `size` takes at `level`.
#[doc(hidden)]
pub fn encoding_memory(size: Size, level: u8) -> u64 {
    /// The copies, and the values that wait in the coder.
    const BYTES_PER_SYMBOL: u64 = 2;
    let effort = tuning::effort(level, Units::Words);
    let table = |reach: lz::Reach<'_>| (reach.orders.len() * size_of::<u32>()) << reach.bits;
    let tables = [Some(effort.greedy), effort.cheapest].into_iter().flatten().map(table).fold(0, usize::max);
    BYTES_PER_SYMBOL * size.symbols as u64
        + tables.min(size.symbols * size_of::<u32>()) as u64
        + shared_memory(size)
}

/// About the most working memory that decoding to `len` bytes takes under `params`.
pub fn decoding_memory(params: &[u8], len: usize) -> u64 {
    let size = stated_size(params, len);
    size.symbols as u64 + shared_memory(size)
}

/// The symbols, the codebook and the coder's tables. The codebook's own tables are freed before those exist.
fn shared_memory(size: Size) -> u64 {
    /// A context has a table of its own only if many items use it.
    const TABLE_BYTES_PER_SYMBOL: u64 = 8;
    let tables: u64 = layout::families(MAX_CLASSES).iter().map(|family| family.memory()).sum();
    Codebook::table_memory(size.entries)
        .max(tables.min(TABLE_BYTES_PER_SYMBOL * size.symbols as u64) + size.memory())
}
