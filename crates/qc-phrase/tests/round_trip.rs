//! Blocks, whole and damaged.

use proptest::collection::vec;
use proptest::prelude::*;
use qc_phrase::{Units, decode, encode};

fn units() -> impl Strategy<Value = Units> {
    prop::sample::select(vec![Units::Words, Units::Bytes, Units::FixedBytes])
}

fn text() -> impl Strategy<Value = Vec<u8>> {
    let pieces =
        prop::sample::select(vec![&b"the "[..], b"cat", b"Cat", b", ", b"\n", b"12", b"\xFF", b"\0"]);
    vec(pieces, 0..600).prop_map(|pieces| pieces.concat())
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(96))]

    #[test]
    fn any_text_comes_back(data in text(), units in units(), level in 0..=4_u8) {
        let (params, payload) = encode(&data, units, level, &|_, _| {}).unwrap();
        prop_assert_eq!(decode(&params, &payload, data.len()).unwrap(), data);
    }

    #[test]
    fn damage_gives_an_error_or_the_announced_length(data in text(), units in units(), at: usize, flip in 1..=255_u8) {
        let (params, mut payload) = encode(&data, units, 2, &|_, _| {}).unwrap();
        let at = at % payload.len();
        payload[at] ^= flip;
        prop_assert!(decode(&params, &payload, data.len()).ok().is_none_or(|text| text.len() == data.len()));
    }
}

#[test]
fn a_count_beyond_the_length_is_named() {
    let error = decode(&[0], &[50, 1], 20).unwrap_err();
    assert_eq!(error.to_string(), "the item count is 50, above the limit of 20");
}
