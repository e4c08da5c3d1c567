use proptest::collection::vec;
use proptest::prelude::*;
use qc_srlz::{Error, Params};

use crate::samples::{array, noise, points, shape};

fn params() -> impl Strategy<Value = Params> {
    let any = (10..=16_u8, 1..=255_u8, 1..=255_u8, 1..=255_u8)
        .prop_map(|bytes| Params::from_bytes(&<[u8; 4]>::from(bytes)).unwrap());
    prop_oneof![Just(Params::default()), any]
}

fn size(sides: &[usize], pointers: bool, value: impl Fn(&[usize]) -> u32) -> usize {
    let (values, mut params): (Vec<u32>, _) =
        (points(sides).iter().map(|point| value(point)).collect(), Params::default());
    params.pointers = pointers;
    let code = params.encode(&values, shape(sides)).unwrap();
    assert!(params.decode(&code, shape(sides)).unwrap() == values);
    code.len()
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(400))]

    #[test]
    fn any_array_comes_back((shape, values, _) in array(), params in params()) {
        let code = [params.encode(&values, shape).unwrap(), vec![0; 3]].concat();
        prop_assert_eq!(params.decode(&code, shape).unwrap(), values);
    }

    #[test]
    fn a_damaged_code_gives_an_error_or_an_array((shape, values, _) in array(), params in params(), junk in vec(any::<u8>(), 0..200), kept in 0..12_usize) {
        let code: Vec<u8> = params.encode(&values, shape).unwrap().into_iter().take(kept).chain(junk).collect();
        match params.decode(&code, shape) {
            Ok(values) => prop_assert_eq!(values.len(), shape.sites()),
            Err(error) => prop_assert!(matches!(error, Error::Malformed(_))),
        }
    }
}

#[test]
fn every_axis_helps_to_predict() {
    for repeated in 0..4 {
        let others = |point: &[usize]| {
            (0..4).filter(|&axis| axis != repeated).fold(0, |key, axis| key * 16 + point[axis] as u64)
        };
        assert!(size(&[16; 4], false, |point| noise(others(point)) % 256) < 65_536 / 5, "axis {repeated}");
    }
}

#[test]
fn a_channel_is_predicted_from_the_one_before() {
    let grey = |point: &[usize]| noise((point[0] * 200 + point[1]) as u64) % 200;
    assert!(size(&[200, 200, 3], false, |point| grey(point) + 20 * point[2] as u32) < 40_000 * 5 / 4);
}

#[test]
fn slopes_cost_little_at_any_depth() {
    for step in [1, 100, 3_000_000] {
        assert!(
            size(&[300, 300], true, |point| step * (point[0] + point[1]) as u32
                + (point[0] * point[1] / 500) as u32)
                < 90_000 / 2,
            "{step}"
        );
    }
}

#[test]
fn pointers_win_on_a_tile_map() {
    let site = |point: &[usize]| {
        let tile = noise((point[0] / 16 * 99 + point[1] / 16) as u64) % 24;
        noise(u64::from(tile) * 256 + (point[0] % 16 * 16 + point[1] % 16) as u64) % 256
    };
    assert!(2 * size(&[320, 320], true, site) < size(&[320, 320], false, site));
}

#[test]
fn constant_and_thin_arrays_take_a_few_bytes() {
    for sides in [&[1, 10_000_000][..], &[1_000_000, 1], &[1000, 1000]] {
        let values = vec![7_u8; shape(sides).sites()];
        let code = Params::default().encode(&values, shape(sides)).unwrap();
        assert!(
            code.len() < 100
                && Params::default().decode(&code, shape(sides)).unwrap() == vec![7; values.len()]
        );
    }
}

#[test]
fn a_bad_setting_is_reported_with_its_range() {
    for (bytes, setting) in [
        (&[25, 1, 1, 1][..], "table size in bits (10 to 24)"),
        (&[10, 0, 1, 1], "counter memory (1 to 255)"),
        (&[10, 1, 0, 1], "mixer rate (1 to 255)"),
        (&[10, 1, 1, 0], "filter rate (1 to 255)"),
        (&[10, 1, 1], "(4 bytes)"),
    ] {
        let error = Params::from_bytes(bytes).unwrap_err();
        assert!(matches!(error, Error::Parameter(text) if text.ends_with(setting)), "{error}");
    }
}
