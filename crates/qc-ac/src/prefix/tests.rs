//! Streams, whole and damaged.

use proptest::collection::vec;
use proptest::prelude::*;

use super::*;
use crate::Instructions;
use crate::field::FieldError;

fn alphabet(values: u32, contexts: u8) -> Alphabet {
    let mut alphabet = Alphabet::default();
    (0..8).for_each(|value| alphabet.push(1, value % contexts));
    alphabet.push_buckets(8..values, contexts - 1);
    alphabet
}

fn encoded(values: &[u32], alphabet: &Alphabet, max_bits: u32) -> Vec<u8> {
    let mut bytes = Vec::new();
    encode(
        &values.iter().map(|&value| bucket(value)).collect::<Vec<_>>(),
        alphabet,
        max_bits,
        Instructions::new(max_bits.is_multiple_of(2)),
        &mut bytes,
    );
    bytes
}

fn decoded<const BITS: u32>(
    mut bytes: &[u8],
    alphabet: &Alphabet,
    count: usize,
) -> Result<Vec<u32>, FieldError> {
    let (mut decoder, mut values) = (
        Decoder::<BITS>::new(&mut bytes, alphabet, count, Instructions::new(count.is_multiple_of(2)))?,
        vec![0; count],
    );
    values.chunks_mut(CHUNK_VALUES).for_each(|chunk| assert_eq!(decoder.read_chunk(chunk), chunk.len()));
    assert!(values.iter().all(|&value| (value as usize) < alphabet.limit()));
    decoder.finish().map(|()| values)
}

/// Values of every magnitude below 2^`bits`, some far rarer than others.
fn values(bits: u32) -> impl Strategy<Value = Vec<u32>> {
    let value = any::<(u32, u32)>()
        .prop_map(move |(value, rarity)| value >> (32 - bits) >> (bits - rarity.leading_zeros().min(bits)));
    let wide = (0..1_u32 << bits, 0..bits).prop_map(|(value, shift)| value >> shift);
    prop_oneof![vec(value, 0..5000), vec(wide, 0..5000), vec(Just(3), 0..300)]
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(64))]

    #[test]
    fn narrow_values_come_back(values in values(19), contexts in 1..9_u8, max_bits in 6..=MAX_CODE_BITS) {
        let alphabet = alphabet(1 << 19, contexts);
        prop_assert_eq!(decoded::<6>(&encoded(&values, &alphabet, max_bits), &alphabet, values.len()), Ok(values));
    }

    #[test]
    fn wide_values_come_back(values in values(23), contexts in 1..5_u8) {
        let alphabet = alphabet(1 << 23, contexts);
        prop_assert_eq!(decoded::<2>(&encoded(&values, &alphabet, MAX_CODE_BITS), &alphabet, values.len()), Ok(values));
    }

    #[test]
    fn a_damaged_stream_stays_within_its_alphabet_and_a_cut_one_fails(values in values(10), at: usize, flip in 1..=255_u8) {
        prop_assume!(!values.is_empty());
        let alphabet = alphabet(1024, 3);
        let mut bytes = encoded(&values, &alphabet, 11);
        let at = at % bytes.len().min(60);
        prop_assert!(decoded::<6>(&bytes[..at], &alphabet, values.len()).is_err());
        bytes[at] ^= flip;
        prop_assert!(decoded::<6>(&bytes, &alphabet, values.len()).ok().is_none_or(|back| back.len() == values.len()));
    }
}

#[test]
fn the_symbols_of_buckets_are_those_of_their_alphabet() {
    assert!(alphabet(5000, 1).symbols().into_iter().eq((0..5000).map(bucket)));
}

#[test]
fn values_that_their_context_foretells_take_a_bit_each() {
    let values: Vec<u32> = (0..8000).map(|at| at % 8).collect();
    let [plain, foretold] = [1, 8].map(|contexts| encoded(&values, &alphabet(8, contexts), 11).len());
    assert!((3000..3030).contains(&plain) && (1000..1040).contains(&foretold), "{plain} and {foretold}");
}
