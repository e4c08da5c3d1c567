//! Inputs come back that are long enough to be coded as records, and for the race to take samples.

#![no_main]

use quasicryth::Options;

/// The race takes no sample of the first length. It samples the second among codecs, and the third among splits too.
const LENGTHS: [usize; 3] = [40 << 10, 100 << 10, 270 << 10];

/// Copies of `text` in which digits and letters drift, as they do from one record to the next. The last digit of a
/// number changes in every copy, and about one in `rarity` of the other digits and letters does.
fn drifting_copies(text: &[u8], len: usize, rarity: u32) -> Vec<u8> {
    let (mut copy, mut copies, mut state) = (text.to_vec(), Vec::new(), 1_u32);
    while copies.len() < len {
        copies.extend_from_slice(&copy);
        for at in 0..copy.len() {
            state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            let (is_chosen, value) = ((state >> 8).is_multiple_of(rarity), (state >> 24) as u8);
            let ends_number = !copy.get(at + 1).is_some_and(u8::is_ascii_digit);
            match copy[at] {
                b'0'..=b'9' if is_chosen || ends_number => copy[at] = b'0' + value % 10,
                b'a'..=b'z' if is_chosen => copy[at] = b'a' + value % 26,
                _ => {}
            }
        }
    }
    copies
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let &[level, length, rarity, ref text @ ..] = input else { return };
    if !text.is_empty() {
        let data = drifting_copies(text, LENGTHS[usize::from(length) % LENGTHS.len()], 1 << (rarity % 16));
        quasicryth_fuzz::round_trip(&data, &Options::new().threads(1).level(level % 10));
    }
});
