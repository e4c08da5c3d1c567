//! The predictor and its coder, as callers see them.

use proptest::collection::vec;
use proptest::prelude::*;
use qc_ppm::{Config, Decoder, Encoder, Error, Predictor};

fn config() -> impl Strategy<Value = Config> {
    (0..=8_u8, 0..4_u8, prop_oneof![Just(0), 0..=100_u8], 1..=8_u8, 1..3_u8).prop_map(
        |(order, flags, percent, position, mib)| {
            Config::from_bytes(&[order, flags, percent, position, mib, 0]).unwrap()
        },
    )
}

fn data() -> impl Strategy<Value = Vec<u8>> {
    (vec(prop_oneof![0..3_u8, any::<u8>()], 0..1500), 1..4_usize)
        .prop_map(|(motif, times)| motif.repeat(times))
}

fn plain(order: u8) -> Config {
    let mut config = Config::default();
    (config.order, config.skip_percent) = (order, 0);
    config
}

fn after(config: &Config, data: &[u8]) -> Predictor {
    let mut predictor = Predictor::new(config).unwrap();
    data.iter().for_each(|&byte| assert!(predictor.learn(byte).is_ok()));
    predictor
}

fn probability(predictor: &mut Predictor, byte: u8) -> f64 {
    let (_, interval) = predictor.intervals().into_iter().find(|(offered, _)| *offered == byte).unwrap();
    interval.len() as f64 / f64::from(Predictor::TOTAL)
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(128))]

    #[test]
    fn anything_comes_back_in_any_pieces(config in config(), data in data(), piece in 1..500_usize) {
        let mut encoder = Encoder::new(&config).unwrap();
        data.chunks(piece).for_each(|chunk| encoder.push(chunk).unwrap());
        let (code, mut decoded) = (encoder.finish(), vec![0; data.len()]);
        let mut decoder = Decoder::new(&Config::from_bytes(&config.to_bytes()).unwrap(), &code).unwrap();
        decoded.chunks_mut(piece + 7).for_each(|chunk| decoder.fill(chunk).unwrap());
        prop_assert_eq!(decoded, data);
    }

    #[test]
    fn every_byte_has_the_interval_that_it_is_coded_with(config in config(), data in data(), next: u8) {
        let mut predictor = after(&config, &data);
        let intervals = predictor.intervals();
        prop_assert!(intervals.len() == 256 && intervals[255].1.end <= Predictor::TOTAL);
        prop_assert!(intervals.contains(&(next, predictor.learn(next).unwrap())));
    }

    #[test]
    fn any_code_decodes_or_is_called_invalid(config in config(), code in vec(any::<u8>(), 0..300)) {
        let result = Decoder::new(&config, &code).unwrap().fill(&mut [0; 2000]);
        prop_assert!(matches!(result, Ok(()) | Err(Error::InvalidCode)));
    }
}

#[test]
fn probabilities_are_those_worked_out_by_hand() {
    // After "a" came b twice, c and d: 4 counts and 3 distinct bytes. The empty context has a 5, b 2, r 2, c 1, d 1.
    let mut config = plain(1);
    config.update_exclusion = false;
    let escape = 3.0 / 7.0;
    for (exclusion, r, z) in [(true, 2.0 / 9.0, 2.0 / 9.0 / 251.0), (false, 2.0 / 16.0, 5.0 / 16.0 / 256.0)] {
        config.exclusion = exclusion;
        let mut predictor = after(&config, b"abracadabra");
        for (byte, expected) in [(b'b', 2.0 / 7.0), (b'r', escape * r), (b'z', escape * z)] {
            assert!((probability(&mut predictor, byte) / expected - 1.0).abs() < 1e-3, "{}", byte as char);
        }
    }
}

#[test]
fn the_skip_gram_sees_past_the_byte_it_omits() {
    let data: Vec<u8> =
        (128..228).flat_map(|noise| [b'a', noise, b'b', b'c', b'X', b'z', noise, b'b', b'c', b'Y']).collect();
    let chance = |percent: u8| {
        let mut config = plain(3);
        config.skip_percent = percent;
        probability(&mut after(&config, &[&data[..], b"a\xFFbc"].concat()), b'X')
    };
    assert!(chance(0) < 0.51 && chance(100) > 0.98);
    assert!((chance(20) - 0.8 * chance(0) - 0.2 * chance(100)).abs() < 1e-4);
}

#[test]
fn at_its_memory_limit_the_model_is_as_new() {
    let mut config = Config::default();
    config.memory_mib = 1;
    let (mut predictor, new) = (after(&config, b""), after(&config, b"").intervals());
    let mut noise =
        (1..2000_u32).map(|count| (count.wrapping_mul(count).wrapping_mul(0x9E37_79B9) >> 24) as u8);
    let restart =
        noise.position(|byte| predictor.learn(byte).is_ok() && predictor.intervals() == new).unwrap();
    assert!(config.memory(restart + 1) == 1 << 20 && restart > 600, "{restart}");
}

#[test]
fn counts_stop_rather_than_wrap() {
    let mut predictor = after(&plain(0), &vec![7; (1 << 24) + 2]);
    assert!(probability(&mut predictor, 7) > 0.9999);
}

#[test]
fn settings_out_of_range_are_named() {
    for (bytes, name) in [
        ([9, 0, 0, 1, 1, 0], "order"),
        ([5, 4, 0, 1, 1, 0], "malformed"),
        ([5, 0, 101, 1, 1, 0], "weight"),
        ([5, 0, 0, 0, 1, 0], "position"),
        ([5, 0, 0, 1, 0, 0], "memory"),
    ] {
        assert!(Config::from_bytes(&bytes).unwrap_err().to_string().contains(name));
    }
    assert!(Encoder::new(&plain(9)).is_err());
}

#[test]
fn as_a_byte_predictor_it_round_trips_at_the_encoders_size() {
    let (config, text) = (Config::default(), b"one fish, two fish, red fish, blue fish. ".repeat(20));
    let code = qc_ac::encode_bytes(&mut after(&config, &[]), &text).unwrap();
    let mut decoded = vec![0; text.len()];
    qc_ac::decode_bytes(&mut after(&config, &[]), &code, &mut decoded).unwrap();
    assert_eq!(decoded, text);

    let mut encoder = Encoder::new(&config).unwrap();
    encoder.push(&text).unwrap();
    assert!(code.len().abs_diff(encoder.finish().len()) <= 1);
}
