//! An array of `f64` that are close to shorter floats, as `f32` data is after a little arithmetic in double
//! precision. The rounded numbers are coded as an array, and then each site's correction.

use super::corrections::{self, Corrections};
use super::fields::{BulkCoder, Fields};
use super::{keys, sample};
use crate::Error;

const SAMPLE_SITES: usize = 1 << 10;

/// Rounding is tried if it saves this many bits for each distinct number, and the sample has this many of those.
const MIN_SAVING: f64 = 6.0;
const MIN_NUMBERS: usize = 64;

pub(super) const MAX_BITS: u32 = f64::MANTISSA_DIGITS - 1;

/// `word` with its low `bits` rounded away. `bits` is at least 1.
pub(super) fn round(word: u64, bits: u32) -> u64 {
    word.wrapping_add(1 << (bits - 1)) >> bits << bits
}

/// The low bits that are best rounded away, if that is worth a trial.
pub(super) fn choose_bits(words: &[u64]) -> Option<u32> {
    let mut sample = sample::sorted(words, SAMPLE_SITES, |word| word);
    sample.dedup();
    // Bits that are zero throughout cost nothing as it is.
    let zero_bits = keys::zero_bits(words);
    let saving = |bits: u32| {
        let magnitudes = sample.iter().map(|&word| word.abs_diff(round(word, bits)));
        f64::from(bits - zero_bits) - corrections::cost(magnitudes)
    };
    let savings = (zero_bits + 1..=MAX_BITS).map(|bits| (bits, saving(bits)));
    let (bits, saving) = savings.max_by(|left, right| left.1.total_cmp(&right.1))?;
    (saving >= MIN_SAVING && sample.len() >= MIN_NUMBERS).then_some(bits)
}

/// Codes the corrections. A decoder passes the rounded `words`, which this corrects.
pub(super) fn code(coder: &mut impl BulkCoder, words: &mut [u64], bits: u32) -> Result<(), Error> {
    let (mut corrections, mut fields) = (Corrections::new(words.len())?, Fields::new());
    for word in words {
        *word = corrections.code(coder, &mut fields, round(*word, bits) as i64, bits, *word as i64) as u64;
    }
    Ok(())
}
