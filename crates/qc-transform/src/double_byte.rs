//! Shift JIS, GBK, Big5, EUC and their like, spelled as UTF-8.
//!
//! In these code pages a tokeniser would take a whole sentence for one word. So each pair of bytes is mapped
//! to some ideograph, which is a token of its own. That is not the ideograph that the pair really means, so
//! no table is needed.

use qc_ac::field::check;

use crate::Error;
use crate::unicode::{put_utf8, take_utf8};

const FIRST_LEAD: u8 = 0x80;
const FIRST_TRAIL: u8 = 0x40;
const TRAILS: u32 = (1 << u8::BITS) - FIRST_TRAIL as u32;

/// The first pair is mapped to this character, and the other pairs follow in order.
const FIRST_PAIR: u32 = 0x4000;

/// Spells any bytes as UTF-8. [`from_utf8`] is the inverse.
pub fn to_utf8(mut data: &[u8]) -> Vec<u8> {
    let mut text = Vec::with_capacity(data.len() + data.len() / 2);
    loop {
        let character;
        (character, data) = match *data {
            [lead @ FIRST_LEAD..=u8::MAX, trail @ FIRST_TRAIL..=u8::MAX, ref rest @ ..] => {
                (FIRST_PAIR + u32::from(lead - FIRST_LEAD) * TRAILS + u32::from(trail - FIRST_TRAIL), rest)
            }
            [byte, ref rest @ ..] => (byte.into(), rest),
            [] => return text,
        };
        put_utf8(character, &mut text);
    }
}

/// The `len` bytes that `text` spells.
///
/// # Errors
/// If `text` does not spell `len` bytes, or memory is short.
pub fn from_utf8(mut text: &[u8], len: usize) -> Result<Vec<u8>, Error> {
    let mut data = Vec::new();
    data.try_reserve_exact(len).map_err(|_| Error::OutOfMemory)?;
    while data.len() < len
        && let Some(character) = take_utf8(&mut text, false)
    {
        match character.checked_sub(FIRST_PAIR) {
            Some(pair) => {
                data.extend([
                    FIRST_LEAD.wrapping_add((pair / TRAILS) as u8),
                    FIRST_TRAIL + (pair % TRAILS) as u8,
                ]);
            }
            None => data.push(character as u8),
        }
    }
    check("length of the double-byte text", data.len() as u64, len..=len)?;
    Ok(data)
}

/// Whether `text` is not UTF-8, and its bytes above ASCII mostly come in pairs.
pub fn is_likely(text: &[u8]) -> bool {
    /// More than this fraction of the text must be invalid as UTF-8.
    const INVALID_FRACTION: usize = 32;
    /// In a single-byte alphabet, half of the runs of high bytes have an odd length. In double-byte text, at
    /// most one run in this many does.
    const RUNS_PER_ODD_RUN: usize = 4;
    /// Runs must average this many pairs, since an accented letter and the plain letter after it look like
    /// one pair.
    const MIN_PAIRS_PER_RUN: usize = 2;
    let invalid: usize = text.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    // EBCDIC also has its letters above ASCII, but it has no ASCII line feed.
    if INVALID_FRACTION * invalid <= text.len() || !text.contains(&b'\n') {
        return false;
    }
    let (mut rest, mut runs, mut odd_runs, mut pairs, mut is_in_run) = (text, 0, 0, 0, false);
    while let [first, after @ ..] = rest {
        let is_pair = *first >= FIRST_LEAD && after.first().is_some_and(|&trail| trail >= FIRST_TRAIL);
        runs += usize::from(*first >= FIRST_LEAD && !is_in_run);
        pairs += usize::from(is_pair);
        odd_runs += usize::from(*first >= FIRST_LEAD && !is_pair);
        (rest, is_in_run) = (&after[usize::from(is_pair)..], *first >= FIRST_LEAD);
    }
    RUNS_PER_ODD_RUN * odd_runs <= runs && pairs >= MIN_PAIRS_PER_RUN * runs
}
