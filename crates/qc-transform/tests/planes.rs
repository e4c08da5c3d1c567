//! Planes, and text in double-byte code pages.

use proptest::collection::vec;
use proptest::prelude::*;
use qc_transform::{Planes, Survey, double_byte};

fn round_trip(planes: &Planes, data: &[u8]) -> Vec<Vec<u8>> {
    let streams = planes.split(data);
    let read = Planes::from_bytes(&planes.to_bytes()).unwrap();
    assert_eq!(read.join(&streams.iter().map(Vec::as_slice).collect::<Vec<_>>(), data.len()).unwrap(), data);
    streams
}

proptest! {
    #[test]
    fn any_modes_give_the_data_back(data: Vec<u8>, direction in 0..2_u8, modes in vec(0..4_u8, 1..=32)) {
        round_trip(&Planes::from_bytes(&[vec![direction], modes].concat()).unwrap(), &data);
    }

    #[test]
    fn any_bytes_come_back_from_utf8(data: Vec<u8>) {
        let text = double_byte::to_utf8(&data);
        prop_assert!(str::from_utf8(&text).is_ok());
        prop_assert_eq!(double_byte::from_utf8(&text, data.len()).unwrap(), data);
    }

    #[test]
    fn any_text_gives_an_error_or_the_announced_length(text: Vec<u8>, len in 0..60_usize) {
        prop_assert!(double_byte::from_utf8(&text, len).ok().is_none_or(|data| data.len() == len));
    }
}

#[test]
fn squares_leave_constant_planes_in_either_byte_order_and_at_any_offset() {
    for bytes_of in [u64::to_le_bytes, u64::to_be_bytes] {
        let data: Vec<u8> = (0..5000_u64).flat_map(|count| bytes_of(count * count)).skip(3).collect();
        assert_eq!(Survey::new(&data).record_width(), Some(8));
        for plane in round_trip(&Planes::fit(&data, 8), &data) {
            assert!(plane.iter().filter(|&&byte| byte != plane[4]).count() < 8, "{:?}", &plane[..20]);
        }
    }
}

#[test]
fn bad_parameters_and_lengths_are_named() {
    let message = |params: &[u8]| Planes::from_bytes(params).unwrap_err().to_string();
    assert_eq!(message(&[0, 4]), "the plane's mode is 4, above the limit of 3");
    assert_eq!(message(&[0]), "the number of planes is 0, outside the limits of 1 to 32");
    let error = Planes::from_bytes(&[0, 0, 0]).unwrap().join(&[b"ab", b"cd"], 3).unwrap_err();
    assert!(error.to_string().starts_with("the plane's length is 2"), "{error}");
}
