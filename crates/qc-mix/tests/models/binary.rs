use proptest::collection::vec;
use proptest::prelude::*;
use qc_mix::{Backend, BinaryContext, BinaryParams, Runtime};

use crate::samples::{alphabet, noise, on, symbol};

fn small() -> BinaryParams {
    let mut params = BinaryParams::default();
    (params.slot_bits, params.match_bits) = (14, 14);
    params
}

/// Small tables, and any other parameter that the format allows.
fn params() -> impl Strategy<Value = BinaryParams> {
    let change = (3..43_u8, prop_oneof![any::<u8>(), 0..16_u8]);
    (vec(change, 0..24), 1..=8_u8).prop_map(|(changes, lanes)| {
        changes.into_iter().chain([(2, lanes)]).fold(small(), |params, (number, value)| {
            BinaryParams::from_bytes(&[params.to_bytes(), vec![number, value]].concat()).unwrap_or(params)
        })
    })
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(48))]

    #[test]
    fn both_backends_write_the_same_bytes_and_read_them_back(
        alphabet in alphabet(), params in params(), motif in vec(any::<u32>(), 0..300), times in 1..12_usize,
    ) {
        let symbols: Vec<u32> = motif.repeat(times).iter().map(|symbol| symbol % alphabet.len() as u32).collect();
        let bytes = params.encode(&alphabet, &symbols, on(Backend::Fastest)).unwrap();
        prop_assert_eq!(&bytes, &params.encode(&alphabet, &symbols, on(Backend::Portable)).unwrap());
        for backend in [Backend::Fastest, Backend::Portable] {
            let mut decoded = vec![0; symbols.len()];
            BinaryParams::from_bytes(&params.to_bytes()).unwrap().decode(&alphabet, &bytes, &mut decoded, on(backend)).unwrap();
            prop_assert_eq!(&decoded, &symbols);
        }
    }

    #[test]
    fn any_bytes_decode_to_symbols_of_the_alphabet(alphabet in alphabet(), mut params in params(), bytes in vec(any::<u8>(), 0..300)) {
        params.lanes = 1;
        let mut decoded = vec![u32::MAX; 1000];
        params.decode(&alphabet, &bytes, &mut decoded, Runtime::default()).unwrap();
        prop_assert!(decoded.iter().all(|&symbol| (symbol as usize) < alphabet.len()));
    }
}

#[test]
fn a_skip_gram_finds_what_the_last_symbol_hides() {
    // Each random symbol recurs two positions later, mapped to another third of the alphabet.
    let symbols: Vec<u32> =
        noise(40_000, 61).chunks(2).flat_map(|pair| [pair[0], 61 + pair[1], 122 + pair[0]]).collect();
    let size = |context: BinaryContext| {
        let mut params = small();
        params.contexts.fill(context);
        params.encode(&vec![symbol(10); 183], &symbols, Runtime::default()).unwrap().len()
    };
    assert!(size(BinaryContext::SECOND_LAST) * 10 < size(BinaryContext::RARE_WORD) * 9);
}

#[test]
fn a_long_stationary_source_stays_near_its_entropy() {
    let symbols = noise(500_000, 20);
    let bytes = small().encode(&vec![symbol(15); 20], &symbols, Runtime::default()).unwrap();
    assert!(8.0 * (bytes.len() as f64) < symbols.len() as f64 * 20_f64.log2() * 1.02);
}
