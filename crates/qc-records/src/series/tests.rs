use qc_ac::Instructions;

use super::{MAX_BITS, Reader, Role, Writer};
use crate::hash::combine;

/// The size of `values`, which must come back with and without SIMD.
fn coded_len(values: &[i64]) -> usize {
    let [bytes, portable] = [true, false].map(|simd| {
        let mut writer = Writer::new(Instructions::new(simd));
        writer.series(Role::Residual, values);
        writer.finish()
    });
    assert_eq!(bytes, portable);
    for simd in [true, false] {
        let mut reader = Reader::new(&bytes, Instructions::new(simd)).unwrap();
        assert_eq!(reader.series(Role::Residual, values.len()).unwrap().decode::<i64>().unwrap(), values);
        assert!(reader.unread().is_empty());
    }
    bytes.len()
}

fn random(len: u64, draw: impl Fn(u64) -> i64) -> Vec<i64> {
    (0..len).map(|at| draw(combine(combine(combine(1, at), 2), 3) >> 8)).collect()
}

#[test]
fn integers_of_every_size_come_back_at_every_length() {
    let edges = (0..=MAX_BITS).flat_map(|bits| [(1 << bits) - 1, -1 << bits, (1 << bits) / 2]);
    coded_len(&edges.collect::<Vec<i64>>().repeat(30));
    for len in [0, 1, 2, 3, 7, 8, 199, 200, 2049, 5000] {
        coded_len(&random(len, |bits| (bits << 8) as i64 >> (8 + bits % 56)));
        coded_len(&random(len, |bits| if bits % 9 == 0 { (bits % 1000) as i64 } else { -5 }));
    }
}

#[test]
fn each_kind_of_series_costs_about_its_entropy() {
    let runs = random(400, |bits| (bits % 2) as i64).into_iter().flat_map(|bit| [bit; 200]).collect();
    let cases: [(Vec<i64>, usize); 5] = [
        (vec![7; 80_000], 0),
        (random(80_000, |bits| 1000 + (bits % 4096) as i64), 120_000),
        (random(80_000, |bits| i64::from(bits % 64 == 0)), 1160),
        (random(80_000, |bits| 5 * (bits % 16) as i64), 40_000),
        (runs, 600),
    ];
    for (values, entropy) in cases {
        let len = coded_len(&values);
        assert!(len <= entropy * 104 / 100 + 30, "{len} for {entropy}");
    }
}
