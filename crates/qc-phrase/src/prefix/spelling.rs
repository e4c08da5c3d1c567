//! The limits of a token's spelling, and the alphabets of a codebook's three streams. This is part of the
//! format.
//!
//! Each entry has a tag, shares some bytes with the entry before, and adds some letters.

use qc_ac::prefix::Alphabet;

use super::group::Group;
use super::numbering::WEIGHTS;
use super::values::{self, Grain, LazyAlphabets};

/// The longest token. Together with a space after it, a token fits one 16-byte vector.
pub(super) const MAX_TOKEN_BYTES: usize = 15;

/// An entry's two lengths are one value. These low bits count the letters that it adds, and the bits above
/// them count the bytes that it shares with the entry before.
pub(super) const LENGTH_BITS: u32 = 4;

/// For each count, a mask of that many of the lowest bytes.
pub(super) static LOW_BYTES: [u128; MAX_TOKEN_BYTES + 1] = {
    let (mut masks, mut count) = ([0; _], 0);
    while count <= MAX_TOKEN_BYTES {
        masks[count] = (1 << (u8::BITS as usize * count)) - 1;
        count += 1;
    }
    masks
};

/// The alphabet of tags. With many contexts, the context after a tag is its group. With few, it says whether
/// the group opens a word, is glued, or is not a word.
pub(super) fn tags(grain: Grain) -> &'static Alphabet {
    static TAGS: LazyAlphabets = LazyAlphabets::new();
    let context =
        |group: Group| grain.context(u8::from(!group.opens_word()) + u8::from(!group.is_word()), group as u8);
    TAGS.get(grain, || singles(Group::EVERY.into_iter().flat_map(|group| [context(group); WEIGHTS])))
}

/// The alphabet of lengths. The context after an entry grows with the sum of its two lengths.
pub(super) fn lengths(grain: Grain) -> &'static Alphabet {
    const LAST_CONTEXT: u8 = 7;
    static LENGTHS: LazyAlphabets = LazyAlphabets::new();
    let half = |both: u8| (((both >> LENGTH_BITS) + both % (1 << LENGTH_BITS)) / 2).min(LAST_CONTEXT);
    LENGTHS.get(grain, || singles((0..=u8::MAX).map(|both| grain.context(half(both) / 3, half(both)))))
}

/// The alphabet of letters. They make up most of a codebook, so they have finer contexts than the bytes of a
/// part. With [`Grain::Many`], each small letter has its own.
pub(super) fn letters(grain: Grain) -> &'static Alphabet {
    static LETTERS: LazyAlphabets = LazyAlphabets::new();
    let context = |byte: u8| {
        let (_, coarse) = values::contexts_after(byte);
        grain.context(
            coarse,
            if byte.is_ascii_lowercase() { values::BYTE_CONTEXTS + (byte - b'a') } else { coarse },
        )
    };
    LETTERS.get(grain, || singles((0..=u8::MAX).map(context)))
}

/// A class of one value for each of `contexts`.
fn singles(contexts: impl Iterator<Item = u8>) -> Alphabet {
    let mut alphabet = Alphabet::default();
    contexts.for_each(|context| alphabet.push(1, context));
    alphabet
}
