//! Codes a whole block in one of two layouts, `prefix` or `rans`. The block's parameters show which it has.

use qc_ac::Instructions;
use qc_ac::field::check;
use qc_codebook::{MAX_TEXT_BYTES, Sampling, Size, Units};

use crate::prefix::Effort;
use crate::{Error, prefix, rans};

/// Codes `data`, and returns its parameters and its payload.
///
/// `level` is from 0 to 3, and a higher one searches harder for copies. Levels above 3 act as 3. Level 0 ignores `units`, and
/// chooses between words and bytes for each stretch of the data. `progress` is told how many steps are done, of how many.
///
/// # Errors
/// If `data` is longer than 1 GiB, or memory is short.
pub fn encode(
    data: &[u8],
    units: Units,
    level: u8,
    progress: &dyn Fn(usize, usize),
) -> Result<(Vec<u8>, Vec<u8>), Error> {
    encode_with(data, units, level, true, progress)
}

/// As [`encode`]. If `simd` is false, only the baseline instructions of the architecture are used.
#[doc(hidden)]
pub fn encode_with(
    data: &[u8],
    units: Units,
    level: u8,
    simd: bool,
    progress: &dyn Fn(usize, usize),
) -> Result<(Vec<u8>, Vec<u8>), Error> {
    let is_prefixed = level == 0 || units == Units::Words;
    let encode_prefixed = || prefix::encode(data, Effort::of(level), Instructions::new(simd), progress);
    match is_prefixed.then(encode_prefixed).flatten() {
        Some(coded) => Ok(coded),
        None => Ok(rans::encode_parsed(units.parse(data)?, units, level, progress)),
    }
}

/// As [`encode`] on words, for the example `tiling_ablation`. Pairs are counted for phrases as `sampling` says, and with
/// `None` there are no phrases. Returns `None` if `data` is not text of a length that the level codes as words.
#[doc(hidden)]
pub fn encode_with_sampling(
    data: &[u8],
    level: u8,
    sampling: Option<Sampling>,
) -> Option<(Vec<u8>, Vec<u8>)> {
    prefix::encode(data, Effort::of(level).with_sampling(sampling), Instructions::new(true), &|_, _| {})
}

/// Decodes what [`encode`] made of `len` bytes. Damage may give other bytes, so a caller needs its own checksum.
///
/// # Errors
/// If the parameters or the payload break a rule of the format, or memory is short.
pub fn decode(params: &[u8], payload: &[u8], len: usize) -> Result<Vec<u8>, Error> {
    decode_with(params, payload, len, true)
}

/// As [`decode`], with `simd` as for [`encode_with`].
#[doc(hidden)]
pub fn decode_with(params: &[u8], payload: &[u8], len: usize, simd: bool) -> Result<Vec<u8>, Error> {
    check("original length", len as u64, 0..=MAX_TEXT_BYTES)?;
    match prefix::stated_size(params, len) {
        Some(size) => prefix::decode(size, payload, len, Instructions::new(simd)),
        None => rans::decode(params, payload, len),
    }
}

/// About the most working memory that [`encode`] takes for `len` bytes, if `units` cut them into a parse of this `size`.
#[doc(hidden)]
pub fn encoding_memory(len: usize, units: Units, size: Size, level: u8) -> u64 {
    let (prefixed, other) = (prefix::encoding_memory(len, size, level), rans::encoding_memory(size, level));
    match units {
        _ if level == 0 => prefixed,
        Units::Words if size.entries < prefix::MAX_ENTRIES / 2 => prefixed,
        Units::Words => prefixed.max(other),
        _ => other,
    }
}

/// About the most working memory that decoding to `len` bytes takes under `params`.
pub fn decoding_memory(params: &[u8], len: usize) -> u64 {
    prefix::stated_size(params, len)
        .map_or_else(|| rans::decoding_memory(params, len), prefix::decoding_memory)
}
