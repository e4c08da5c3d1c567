//! The payload of a block: the symbol count, the codebook and the symbols.

use qc_codebook::{Codebook, Parse};
use qc_format::field::{check, put_section, take_number, take_section};
use qc_format::varint;

use super::error::Error;
use super::params::Params;
use super::tuning::{self, Preset, Profile};
use super::{alphabet, codebook};
use crate::{Backend, Runtime};

/// Codes a `parse` in the [units](Preset::units) of `preset`, and returns its parameters and its payload.
///
/// `level` is from 4 to 9: up to 6 the steps are 15-way, and above that binary. `progress` is told how many
/// symbols are done, of how many.
///
/// # Errors
/// If the parse is empty or not in those units, or memory is short.
pub fn encode(
    mut parse: Parse,
    preset: Preset,
    level: u8,
    backend: Backend,
    progress: &dyn Fn(usize, usize),
) -> Result<(Vec<u8>, Vec<u8>), Error> {
    if preset == Preset::FixedBytes && parse.codebook != Codebook::of_bytes() {
        return Err(crate::Error::Alphabet("another codebook than the fixed one").into());
    }
    if preset == Preset::Words {
        parse.join_phrases(&tuning::phrase_options(level));
    }
    let Parse { codebook, symbols, .. } = parse;
    let alphabet = alphabet::describe(&codebook);
    let profile = Profile::of(&codebook, symbols.len());
    let model = match preset {
        Preset::Rows => tuning::for_rows(&alphabet, &symbols),
        _ => tuning::model(level, preset, profile),
    };
    let (mut params, mut payload) = (Params { codebook_bits: codebook::FIXED, model }, Vec::new());
    if preset != Preset::FixedBytes {
        params.codebook_bits = tuning::codebook_bits(level, profile);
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
    let Params { codebook_bits, model } = Params::from_bytes(params)?;
    let (codebook, count) = if codebook_bits == codebook::FIXED {
        (Codebook::of_bytes(), len)
    } else {
        let count = take_number(&mut payload, "symbol count", len)?;
        let section = take_section(&mut payload, "codebook's length")?;
        (codebook::read(section, len, codebook_bits, backend)?, count)
    };
    let mut symbols = bytemuck::try_zeroed_vec(count).map_err(|()| Error::OutOfMemory)?;
    let progress = &|done: usize| progress(done, count);
    model.decode(&alphabet::describe(&codebook), payload, &mut symbols, Runtime { backend, progress })?;
    Ok(codebook.expand(&symbols, len)?)
}

/// The most working memory that coding `len` bytes takes at `level`, under any preset.
pub fn encoding_memory(level: u8, len: usize) -> u64 {
    let memory = |preset: Preset| tuning::model(level, preset, Profile::ordinary(len)).memory(len);
    memory(Preset::Words).max(memory(Preset::Bases))
}

/// The most working memory that decoding to `len` bytes takes under `params`.
///
/// # Errors
/// If the parameters break a rule of the format.
pub fn decoding_memory(params: &[u8], len: usize) -> Result<u64, Error> {
    Ok(Params::from_bytes(params)?.model.memory(len))
}
