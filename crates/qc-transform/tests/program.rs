//! Machine code and its tables.

use proptest::collection::vec;
use proptest::prelude::*;
use qc_transform::program;

/// Instructions by which each machine is recognised, and a row of a table.
const SIGNS: [&[u8]; 4] = [b"\x48\x89\xC7\0", b"\x8B\x44\x24\0", b"\xE0\x03\0\xAA", b"\0\0\x10\0"];

/// Any bytes, among enough signs of one kind for them to be taken as that.
fn section() -> impl Strategy<Value = Vec<u8>> {
    (0..SIGNS.len(), vec(any::<[u8; 4]>(), 600..900), 0..4_usize).prop_map(|(kind, words, cut)| {
        let row = |(number, word): (u32, [u8; 4])| {
            let sign =
                u32::from_le_bytes(SIGNS[kind].try_into().unwrap()) + if kind == 3 { 9 * number } else { 0 };
            [sign.to_le_bytes(), word]
        };
        let bytes: Vec<u8> = (0..).zip(words).flat_map(row).flatten().collect();
        [b"\x7FELF", &bytes[..bytes.len() - cut]].concat()
    })
}

proptest! {
    #[test]
    fn any_instructions_come_back(sections in vec(section(), 1..5)) {
        let data = [b"\x48\x89\xC7\0".repeat(2000), sections.concat()].concat();
        let streams = program::split(&data).unwrap();
        prop_assert!(program::join(&streams.each_ref().map(Vec::as_slice), data.len()).unwrap() == data);
    }

    #[test]
    fn any_streams_give_an_error_or_the_announced_length(
        recipe in vec((0..20_u8, 0..60_u8, 0..128_u8), 0..6),
        parts in vec(vec(any::<u8>(), 0..200), 6),
        len in 0..100_usize,
    ) {
        let recipe: Vec<u8> = recipe.into_iter().flat_map(<[u8; 3]>::from).collect();
        let streams: Vec<&[u8]> = [&recipe].into_iter().chain(&parts).map(Vec::as_slice).collect();
        prop_assert!(program::join(&streams, len).ok().is_none_or(|data| data.len() == len));
    }
}

#[test]
fn calls_of_one_function_get_one_target_and_those_of_an_object_file_stay_zero() {
    let call = |number: u32| {
        [&b"\x48\x89\xC7\xE8"[..], &(number % 2 * 70_000_u32.wrapping_sub(8 * number + 8)).to_le_bytes()]
            .concat()
    };
    let [_, _, code, calls, ..] = program::split(&(0..960).flat_map(call).collect::<Vec<u8>>()).unwrap();
    assert_eq!(code, b"\x48\x89\xC7\xE8".repeat(960));
    assert_eq!(calls, 70_000_u64.to_be_bytes().repeat(480));
}
