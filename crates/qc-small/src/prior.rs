//! How common each byte is taken to be, when nothing has been trained.

use crate::mixing::BYTES;

/// The bytes of English text and of markup, by the length of their words in a code for them.
const TIERS: [(u8, &[u8]); 6] = [
    (3, b" "),
    (4, b"e"),
    (5, b"\naclinorst"),
    (6, b"\".01/2dfhmpu"),
    (7, b"\0,-3456789:_bgvwy"),
    (9, b"\t\r#'()*;<=>ABCDEFILMNOPRSTU[]`kx{}"),
];

/// The word lengths for the rest of printable ASCII, and for any other byte.
const PRINTABLE_BITS: u8 = 10;
const RAREST_BITS: u8 = 12;

/// About how often each byte occurs in 2^12.
pub(crate) fn counts() -> [u32; BYTES] {
    let mut bits: [u8; BYTES] =
        std::array::from_fn(
            |byte| if (byte as u8).is_ascii_graphic() { PRINTABLE_BITS } else { RAREST_BITS },
        );
    for (len, bytes) in TIERS {
        bytes.iter().for_each(|&byte| bits[usize::from(byte)] = len);
    }
    bits.map(|len| 1 << (RAREST_BITS - len))
}
