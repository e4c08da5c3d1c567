//! A token's bytes as one number, and the three streams that a codebook is spelled in. This is part of the format.
//!
//! Each entry has a tag, shares some bytes with the entry before, and adds some letters.

use qc_ac::prefix::Alphabet;

use super::group::Group;
use super::numbering::WEIGHTS;
use super::values::{self, Fixed, Grain};

/// With a space after it, a token is one vector.
pub(super) const MAX_TOKEN_BYTES: usize = 15;

/// The value of an entry's lengths is the bytes that it shares, above this many bits for the letters that it adds.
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

/// The context after a tag is its group, or whether that opens a word, is glued, or is no word.
pub(super) fn tags(grain: Grain) -> &'static Alphabet {
    static TAGS: Fixed = Fixed::new();
    let context =
        |group: Group| grain.context(u8::from(!group.opens_word()) + u8::from(!group.is_word()), group as u8);
    TAGS.get(grain, || singles(Group::EVERY.into_iter().flat_map(|group| [context(group); WEIGHTS])))
}

/// The context after an entry's lengths grows with their sum.
pub(super) fn lengths(grain: Grain) -> &'static Alphabet {
    const LAST_CONTEXT: u8 = 7;
    static LENGTHS: Fixed = Fixed::new();
    let half = |both: u8| (((both >> LENGTH_BITS) + both % (1 << LENGTH_BITS)) / 2).min(LAST_CONTEXT);
    LENGTHS.get(grain, || singles((0..=u8::MAX).map(|both| grain.context(half(both) / 3, half(both)))))
}

/// Letters are most of a codebook, so they have finer contexts than the bytes of a part: with many, one for each small letter.
pub(super) fn letters(grain: Grain) -> &'static Alphabet {
    static LETTERS: Fixed = Fixed::new();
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
