//! The table coder.

use proptest::collection::vec;
use proptest::prelude::*;
use qc_ac::{CompactDecoder, Family, TableContext, TableDecoder, TableEncoder, Uniform, log2};

const FAMILIES: [Family; 2] = [Family::new(4, 512), Family::new(256, 3)];

fn item() -> impl Strategy<Value = (TableContext, u16)> {
    prop_oneof![
        (0..4_u8, 0..512_u16, 0..9_u16)
            .prop_map(|(context, value, skew)| (TableContext::new(0, context), value >> skew)),
        any::<u8>().prop_map(|context| (TableContext::new(1, context), u16::from(context % 3))),
    ]
}

proptest! {
    #[test]
    fn values_and_raw_bits_round_trip(items in vec((item(), any::<u32>(), any::<u32>(), 0..32_u32), 0..900)) {
        let count = |raw: u32, shift: u32| (raw >> shift).max(1);
        let mut encoder = TableEncoder::new(&FAMILIES);
        for &((context, value), number, raw, shift) in &items {
            encoder.put(context, value);
            encoder.put_uniform(number % count(raw, shift), Uniform::new(count(raw, shift)));
            encoder.put_bits(number % (1 << shift), shift);
        }
        let bytes = encoder.finish();
        let (mut decoder, tables) = TableDecoder::new(&FAMILIES, &bytes).unwrap();
        for ((context, value), number, raw, shift) in items {
            prop_assert_eq!(decoder.get(tables.of(context)), value);
            prop_assert_eq!(decoder.get_uniform(Uniform::new(count(raw, shift))), number % count(raw, shift));
            prop_assert_eq!(decoder.get_bits(shift), number % (1 << shift));
        }
    }

    #[test]
    fn the_compact_decoder_reads_the_same_bytes(items in vec((0..4_u8, 0..257_u16, 0..9_u16), 0..900)) {
        let families = [Family::new(4, 257)];
        let mut encoder = TableEncoder::new(&families);
        for &(context, value, skew) in &items {
            encoder.put(TableContext::new(0, context), value >> skew);
            encoder.put_bits(skew.into(), 4);
        }
        let bytes = encoder.finish();
        let mut decoder = CompactDecoder::new(&families, &bytes).unwrap();
        for (context, value, skew) in items {
            prop_assert_eq!((decoder.get(TableContext::new(0, context)), decoder.get_bits(4)), (value >> skew, skew.into()));
        }
        prop_assert!(decoder.unread_len() <= 1);
    }

    #[test]
    fn damaged_bytes_give_values_within_bounds(items in vec(item(), 1..300), at: prop::sample::Index, byte: u8) {
        let mut encoder = TableEncoder::new(&FAMILIES);
        items.iter().for_each(|&(context, value)| encoder.put(context, value));
        let mut bytes = encoder.finish();
        *at.get_mut(&mut bytes) = byte;
        if let Ok((mut decoder, tables)) = TableDecoder::new(&FAMILIES, &bytes) {
            for context in 0..=255 {
                prop_assert!(decoder.get(tables.of(TableContext::new(1, context))) < 3);
                prop_assert!(decoder.get_uniform(Uniform::new(5)) < 5);
            }
        }
    }

    #[test]
    fn logarithms_are_within_their_last_bit(value in 1..u64::MAX, shift in 0..64_u32) {
        let value = (value >> shift).max(1);
        let shortfall = (value as f64).log2() * 1024.0 - f64::from(log2::<10>(value));
        prop_assert!((-0.001..1.001).contains(&shortfall));
    }
}

#[test]
fn a_deterministic_context_costs_almost_nothing() {
    let mut encoder = TableEncoder::new(&FAMILIES);
    (0..100_000)
        .for_each(|count: u32| encoder.put(TableContext::new(1, (count % 3) as u8), (count % 3) as u16));
    assert!(encoder.finish().len() < 60);
}
