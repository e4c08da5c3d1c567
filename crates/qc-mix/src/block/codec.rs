//! The payload of a block: the symbol count, the codebook and the symbols.

use qc_ac::field::{check, put_section, take_number, take_section};
use qc_ac::{memory, varint};
use qc_codebook::{Codebook, Parse, Size};

use super::error::Error;
use super::params::Params;
use super::preset::Preset;
use super::profile::Profile;
use super::{alphabet, codebook, tuning};
use crate::strides::{self, StrideTables};
use crate::{Backend, Runtime};

/// Codes a `parse` in the [units](Preset::units) of `preset`, and returns its parameters and its payload.
///
/// `level` is from 4 to 9: up to 6 the steps are 15-way, and above that binary. `progress` is told how many
/// symbols are done, of how many.
///
/// # Errors
/// If only one of `parse` and `preset` is for the fixed codebook of bytes, or memory is short.
pub fn encode(
    mut parse: Parse,
    preset: Preset,
    level: u8,
    backend: Backend,
    progress: &dyn Fn(usize, usize),
) -> Result<(Vec<u8>, Vec<u8>), Error> {
    match (preset == Preset::FixedBytes, parse.codebook == Codebook::of_bytes()) {
        (true, false) => return Err(crate::Error::Alphabet("another codebook than the fixed one").into()),
        // The fixed codebook may hold more text than the block, and a decoder refuses a stored codebook that
        // does.
        (false, true) => return Err(crate::Error::Alphabet("the fixed codebook under another preset").into()),
        _ => {}
    }
    if preset == Preset::Words {
        parse.join_phrases(&tuning::phrase_options(level));
    }
    let (size, Parse { codebook, symbols, .. }) = (parse.size(), parse);
    let alphabet = alphabet::describe(&codebook);
    let profile =
        Profile::of(&codebook, preset, size).with_symbols(&symbols, preset, tuning::counts_runs(level));
    let model = match preset {
        Preset::Rows => tuning::for_rows(&alphabet, &symbols),
        _ => tuning::model(level, preset, profile),
    };
    let (mut params, mut payload) =
        (Params { codebook_bits: codebook::FIXED, model, size: None }, Vec::new());
    if preset != Preset::FixedBytes {
        (params.codebook_bits, params.size) = (tuning::codebook_bits(level, profile), size.to_bytes());
        varint::write(&mut payload, symbols.len() as u64);
        put_section(&mut payload, &codebook::write(&codebook, params.codebook_bits, backend)?);
    }
    drop(codebook);
    let count = symbols.len();
    let progress = &|done: usize| progress(done, count);
    payload.extend(model.encode(&alphabet, symbols, Runtime { backend, progress })?);
    Ok((params.to_bytes(), payload))
}

/// Decodes what [`encode`] made of `len` bytes. Damage may give other bytes, so a caller needs its own checksum.
///
/// # Errors
/// If the parameters or the payload break a rule of the format, or memory is short.
pub fn decode(
    params: &[u8],
    mut payload: &[u8],
    len: usize,
    backend: Backend,
    progress: &dyn Fn(usize, usize),
) -> Result<Vec<u8>, Error> {
    check("original length", len as u64, 0..=qc_codebook::MAX_TEXT_BYTES)?;
    let params = Params::from_bytes(params)?;
    let (size, Params { codebook_bits, model, .. }) = (params.size(len), params);
    let (codebook, count) = if codebook_bits == codebook::FIXED {
        params.check_tables(len, len)?;
        (Codebook::of_bytes(), len)
    } else {
        let count = take_number(&mut payload, "symbol count", size.symbols)?;
        params.check_tables(count, len)?;
        let section = take_section(&mut payload, "codebook's length")?;
        (codebook::read(section, len, size.entries, codebook_bits, backend)?, count)
    };
    let mut symbols = memory::zeroed(count).map_err(|_| Error::OutOfMemory)?;
    let progress = &|done: usize| progress(done, count);
    model.decode(&alphabet::describe(&codebook), payload, &mut symbols, Runtime { backend, progress })?;
    let text = codebook.expand(&symbols, len)?;
    memory::recycle(symbols);
    Ok(text)
}

/// About the most working memory that [`encode`] takes for a parse of this `size`, whose codebook is `like` this one.
#[doc(hidden)]
pub fn encoding_memory(size: Size, like: &Codebook, preset: Preset, level: u8) -> u64 {
    let memory = |size: Size| {
        let profile = Profile::of(like, preset, size);
        let model = tuning::model(level, preset, profile);
        Params { codebook_bits: tuning::codebook_bits(level, profile), model, size: None }.memory(size)
    };
    // Joining phrases is taken to remove a third of the symbols, which may select another model.
    let joined = Size { symbols: size.symbols / 3 * 2, ..size };
    memory(size).max(memory(joined) + (size.memory() - joined.memory()))
}

/// About the most working memory that [`encode`] takes for any parse of `len` bytes.
#[doc(hidden)]
pub fn max_encoding_memory(len: usize, level: u8) -> u64 {
    let memory = |preset: Preset| {
        let model = tuning::model(level, preset, Profile::ordinary(len));
        Params { codebook_bits: codebook::STATIC_TABLES, model, size: None }.memory(Size::limit(len))
    };
    memory(Preset::Words).max(memory(Preset::Bases)) + StrideTables::memory(strides::MAX_TABLE_BITS, len)
}

/// About the most working memory that decoding to `len` bytes takes under `params`.
///
/// # Errors
/// If the parameters break a rule of the format.
pub fn decoding_memory(params: &[u8], len: usize) -> Result<u64, Error> {
    let params = Params::from_bytes(params)?;
    params.check_tables(params.size(len).symbols, len)?;
    Ok(params.memory(params.size(len)))
}
