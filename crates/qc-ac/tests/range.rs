//! The range coder.

use proptest::collection::vec;
use proptest::prelude::*;
use qc_ac::{RangeDecoder, RangeEncoder};

const BITS: u32 = 15;
const TOTAL: u32 = 1 << BITS;

/// Includes tiny intervals at the top of the range, which cause long carry chains.
fn interval() -> impl Strategy<Value = (u32, u32)> {
    let any = (0..TOTAL).prop_flat_map(|start| (Just(start), 1..=TOTAL - start));
    prop_oneof![any, Just((TOTAL - 1, 1)), Just((0, 1)), Just((1, TOTAL - 1))]
}

proptest! {
    #[test]
    fn intervals_come_back_at_their_information_content(intervals in vec(interval(), 0..400)) {
        let mut encoder = RangeEncoder::new();
        intervals.iter().for_each(|&(start, size)| encoder.encode::<BITS>(start, size));
        let bytes = encoder.finish();
        let bits: f64 = intervals.iter().map(|&(_, size)| f64::from(BITS) - f64::from(size).log2()).sum();
        prop_assert!(bytes.len() as f64 <= bits / 8.0 + 1.2);

        let mut decoder = RangeDecoder::new(&bytes);
        for (start, size) in intervals {
            prop_assert!((start..start + size).contains(&decoder.peek::<BITS>()));
            decoder.consume::<BITS>(start, size);
        }
    }

    #[test]
    fn any_bytes_give_points_within_the_total(bytes in vec(prop_oneof![any::<u8>(), Just(0xFF)], 0..40)) {
        let mut decoder = RangeDecoder::new(&bytes);
        for _ in 0..50 {
            let point = decoder.peek::<BITS>();
            prop_assert!(point < TOTAL);
            decoder.consume::<BITS>(point, 1);
        }
    }
}
