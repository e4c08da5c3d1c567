//! The arithmetic coder and its models, against the format's bit-at-a-time definition.

use proptest::collection::vec;
use proptest::prelude::*;
use qc_ac::{AdaptiveModel, ArithmeticDecoder, ArithmeticEncoder, Error, FenwickModel, SmallModel};

fn by_definition(alphabet: usize, symbols: &[usize]) -> Vec<u8> {
    const Q: u64 = 1 << 22;
    let (mut low, mut high, mut underflow_bits, mut bits, mut counts) =
        (0, 4 * Q - 1, 0, Vec::new(), vec![1; alphabet]);
    let mut emit_settled =
        |bit: bool, underflow_bits: usize| bits.extend([bit].into_iter().chain(vec![!bit; underflow_bits]));
    for &symbol in symbols {
        let (start, total, range) =
            (counts[..symbol].iter().sum::<u64>(), counts.iter().sum::<u64>(), high - low + 1);
        (low, high) = (low + range * start / total, low + range * (start + counts[symbol]) / total - 1);
        while let Some(base) = [0, 2 * Q, Q].into_iter().find(|&base| low >= base && high < base + 2 * Q) {
            if base == Q {
                underflow_bits += 1
            } else {
                emit_settled(base > 0, std::mem::take(&mut underflow_bits))
            }
            (low, high) = (2 * (low - base), 2 * (high - base) + 1);
        }
        counts[symbol] += 1;
        if total + 1 == 1 << 20 {
            counts.iter_mut().for_each(|count| *count = (*count / 2) | 1);
        }
    }
    emit_settled(low >= Q, underflow_bits + 1);
    bits.chunks(8).map(|byte| (0..).zip(byte).map(|(at, &bit)| u8::from(bit) << (7 - at)).sum()).collect()
}

fn check(model: impl AdaptiveModel + Clone, alphabet: usize, symbols: &[usize]) {
    let (mut encoder, mut encoding, mut decoding) = (ArithmeticEncoder::new(), model.clone(), model);
    symbols.iter().for_each(|&symbol| encoding.encode(&mut encoder, symbol));
    let bytes = encoder.finish();
    assert!(bytes == by_definition(alphabet, symbols));
    let mut decoder = ArithmeticDecoder::new(&bytes);
    assert!(symbols.iter().all(|&symbol| decoding.decode(&mut decoder) == symbol));
    assert_eq!(decoder.check(), Ok(()));
}

proptest! {
    #[test]
    fn every_model_codes_as_defined(alphabet in 1..700_usize, numbers in vec(any::<usize>(), 0..300)) {
        let below = |limit: usize| numbers.iter().map(|number| number % limit).collect::<Vec<_>>();
        check(FenwickModel::new(alphabet), alphabet, &below(alphabet));
        check(SmallModel::<2>::default(), 2, &below(2));
        check(SmallModel::<12>::default(), 12, &below(12));
    }

    #[test]
    fn any_bytes_decode_to_symbols_until_they_overrun(bytes in vec(any::<u8>(), 0..30), alphabet in 2000..3000_usize) {
        let (mut decoder, mut model) = (ArithmeticDecoder::new(&bytes), FenwickModel::new(alphabet));
        prop_assert!((0..60).all(|_| model.decode(&mut decoder) < alphabet));
        prop_assert_eq!(decoder.check(), Err(Error::Overrun));
    }
}

#[test]
fn rescaling_is_as_defined() {
    let symbols: Vec<usize> = (0..1_700_000_usize).map(|at| at.trailing_zeros() as usize / 7 % 3).collect();
    check(FenwickModel::new(3), 3, &symbols);
    check(SmallModel::<3>::default(), 3, &symbols);
}

#[test]
fn a_long_run_of_underflow_bits_is_flushed() {
    check(SmallModel::<3>::default(), 3, &[1; 5000]);
    let mut encoder = ArithmeticEncoder::new();
    (0..70).for_each(|_| encoder.encode(1, 3, 4));
    assert_eq!(encoder.finish(), [0x7F, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF]);
}
