use proptest::collection::vec;
use proptest::prelude::*;
use qc_mix::{Backend, BinaryParams, Error, FieldDecoder, FieldEncoder, Runtime, SoftmaxParams, SymbolInfo};

use crate::samples::{alphabet, noise, on, symbol};

fn small() -> SoftmaxParams {
    let mut params = SoftmaxParams::default();
    (params.slot_bits, params.match_bits) = (14, 14);
    params
}

/// Small tables, and any other parameter that the format allows.
fn params() -> impl Strategy<Value = SoftmaxParams> {
    let change = (2..25_u8, prop_oneof![any::<u8>(), 0..16_u8]);
    (vec(change, 0..24), 1..=8_u8).prop_map(|(changes, lanes)| {
        changes.into_iter().chain([(3, lanes)]).fold(small(), |params, (number, value)| {
            SoftmaxParams::from_bytes(&[params.to_bytes(), vec![number, value]].concat()).unwrap_or(params)
        })
    })
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(96))]

    #[test]
    fn both_backends_write_the_same_bytes_and_read_them_back(
        alphabet in alphabet(), params in params(), motif in vec(any::<u32>(), 0..300), times in 1..12_usize,
    ) {
        let symbols: Vec<u32> = motif.repeat(times).iter().map(|symbol| symbol % alphabet.len() as u32).collect();
        let bytes = params.encode(&alphabet, &symbols, on(Backend::Fastest)).unwrap();
        prop_assert_eq!(&bytes, &params.encode(&alphabet, &symbols, on(Backend::Portable)).unwrap());
        for backend in [Backend::Fastest, Backend::Narrow, Backend::Portable] {
            let mut decoded = vec![0; symbols.len()];
            SoftmaxParams::from_bytes(&params.to_bytes()).unwrap().decode(&alphabet, &bytes, &mut decoded, on(backend)).unwrap();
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

    #[test]
    fn fields_come_back(fields in vec((0..=256_u16, any::<bool>(), [0..4_u32, 0..99]), 0..500)) {
        let fields: Vec<_> = fields.into_iter().map(|(value, small, contexts)| (value, small && !(238..256).contains(&value), contexts)).collect();
        let mut encoder = FieldEncoder::new(10, Backend::Fastest).unwrap();
        fields.iter().for_each(|&(value, small, contexts)| encoder.put(value, small, contexts));
        let bytes = encoder.finish();
        let mut decoder = FieldDecoder::new(&bytes, 10, Backend::Portable).unwrap();
        prop_assert!(fields.iter().all(|&(value, small, contexts)| decoder.get(small, contexts) == value));
    }
}

#[test]
fn lanes_copy_from_each_other() {
    let (alphabet, motif) = (vec![symbol(5); 256], noise(4000, 256));
    let bytes = small().encode(&alphabet, &motif.repeat(4), Runtime::default()).unwrap();
    assert!(bytes.len() < motif.len() * 3 / 2, "{} bytes", bytes.len());
}

#[test]
fn a_long_stationary_source_stays_near_its_entropy() {
    let mut params = small();
    params.weight_sampling = 0;
    let symbols = noise(3_000_000, 200);
    let bits =
        8.0 * params.encode(&vec![symbol(14); 200], &symbols, Runtime::default()).unwrap().len() as f64;
    assert!(bits / (symbols.len() as f64) < 200_f64.log2() * 1.04);
}

#[test]
fn bad_input_is_named() {
    let encode = |params: SoftmaxParams, symbols: &[u32]| {
        params.encode(&[symbol(1), symbol(0)], symbols, Runtime::default())
    };
    assert_eq!(encode(small(), &[1]), Err(Error::UnknownSymbol(1)));
    assert_eq!(encode(small(), &[2]), Err(Error::UnknownSymbol(2)));
    assert_eq!(
        SoftmaxParams::from_bytes(&[0, 40]).unwrap_err().to_string(),
        "the model's table size is 40, outside 8 to 25"
    );
    assert_eq!(SoftmaxParams::from_bytes(&[200, 1]), Err(Error::Malformed("parameters")));
    assert_eq!(
        small().decode(&[symbol(1)], &[9, 0, 0, 0], &mut [0], Runtime::default()),
        Err(Error::Malformed("lanes"))
    );
}

#[test]
fn errors_state_the_limit_that_is_enforced() {
    assert!(SoftmaxParams::from_bytes(&[24, 0]).is_ok() && BinaryParams::from_bytes(&[42, 0]).is_ok());
    assert!(SoftmaxParams::from_bytes(&[25, 0]).unwrap_err().to_string().contains("up to 24"));
    assert!(BinaryParams::from_bytes(&[43, 0]).unwrap_err().to_string().contains("42 in the binary model"));

    let decode = |info: SymbolInfo, bytes: &[u8]| {
        small().decode(&[info], bytes, &mut [0], Runtime::default()).map_err(|error| error.to_string())
    };
    let mut last_group = symbol(31);
    last_group.group = 14;
    assert_eq!(decode(last_group, &[0; 12]), Ok(()));
    last_group.group += 1;
    assert_eq!(decode(last_group, &[0; 12]).unwrap_err(), "the alphabet has a group number above 14");
    assert_eq!(decode(symbol(32), &[0; 12]).unwrap_err(), "the alphabet has a weight class above 31");
    assert!(decode(symbol(1), &[9, 0, 0, 0]).unwrap_err().contains("a lane's 4-byte length"));
}
