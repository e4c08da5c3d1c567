//! The crate against the Coq definitions. `proofs/check` checks `vectors.txt` against what they compute.

use qc_ppm::{Config, Decoder, Encoder, Predictor, certified_bits};

fn numbers<T: std::str::FromStr<Err: std::fmt::Debug>>(row: &str) -> Vec<T> {
    row.split_whitespace().map(|number| number.parse().unwrap()).collect()
}

#[test]
fn frequencies_codes_and_bit_counts_are_those_of_the_proved_model() {
    let rows: Vec<&str> = include_str!("vectors.txt").lines().collect();
    assert!(rows.len() >= 100);
    for case in rows.chunks(5) {
        let [settings, data, code, bits, frequencies] = case else { panic!("a case is cut short") };
        let (settings, data, code) = (numbers::<u16>(settings), numbers::<u8>(data), numbers::<u8>(code));
        let mut config = Config::default();
        (config.order, config.exclusion, config.update_exclusion) =
            (settings[0] as u8, settings[1] == 1, settings[2] == 1);
        (config.skip_percent, config.skip_position, config.memory_mib) =
            (settings[3] as u8, settings[4] as u8, settings[5]);

        let mut predictor = Predictor::new(&config).unwrap();
        data.iter().for_each(|&byte| assert!(predictor.learn(byte).is_ok()));
        let ours: Vec<usize> = predictor
            .intervals()
            .into_iter()
            .flat_map(|(byte, interval)| [byte.into(), interval.len()])
            .collect();
        assert_eq!(ours, numbers::<usize>(frequencies), "{config}");

        let mut encoder = Encoder::new(&config).unwrap();
        encoder.push(&data).unwrap();
        assert_eq!(encoder.finish(), code, "{config}");
        assert_eq!(numbers::<u64>(bits), [certified_bits(data.len() as u64, &code)]);

        let mut decoded = vec![0; data.len()];
        Decoder::new(&config, &code).unwrap().fill(&mut decoded).unwrap();
        assert_eq!(decoded, data, "{config}");
    }
}
