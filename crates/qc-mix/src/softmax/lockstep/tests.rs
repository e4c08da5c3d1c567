use proptest::collection::vec;
use proptest::prelude::*;

use super::LockstepParams;
use crate::params::Parameters;
use crate::{Backend, Runtime, SymbolInfo};

const BACKENDS: [Backend; 3] = [Backend::Fastest, Backend::Narrow, Backend::Portable];

fn alphabet(len: u32) -> Vec<SymbolInfo> {
    let info = |symbol: u32| SymbolInfo {
        weight_class: 1 + (symbol % 7) as u8,
        shape: (symbol % 5) as u8,
        width: (symbol % 9) as u8,
        line_breaks: u8::from(symbol.is_multiple_of(11)),
        ..SymbolInfo::default()
    };
    (0..len).map(info).collect()
}

/// Small tables, and then any of the `changes` that are in range.
fn params(changes: &[(u8, u8)]) -> LockstepParams {
    let mut bytes = vec![0, 10, 1, 10];
    for &(number, value) in changes {
        let changed = [&bytes[..], &[number, value]].concat();
        if LockstepParams::read(&changed).is_ok() {
            bytes = changed;
        }
    }
    LockstepParams::read(&bytes).unwrap()
}

fn runtime(backend: Backend) -> Runtime<'static> {
    Runtime { backend, progress: &|_| {} }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(48))]

    #[test]
    fn every_backend_writes_and_reads_the_same_bytes(
        len in 1..600_u32,
        pieces in vec((0..40_u32, 1..900_u32), 0..30),
        changes in vec((2..22_u8, prop_oneof![0..16_u8, any::<u8>()]), 0..8),
    ) {
        let piece = |(seed, count): (u32, u32)| (0..count).map(move |at| (at * at / 3 + seed) % len);
        let symbols: Vec<u32> = pieces.into_iter().flat_map(piece).collect();
        let (params, alphabet) = (params(&changes), alphabet(len));
        let coded = BACKENDS.map(|backend| params.encode(&alphabet, &mut symbols.clone(), runtime(backend)).unwrap());
        prop_assert!(coded.iter().all(|bytes| *bytes == coded[0]));
        for backend in BACKENDS {
            let mut decoded = vec![0; symbols.len()];
            params.decode(&alphabet, &coded[0], &mut decoded, runtime(backend)).unwrap();
            prop_assert!(decoded == symbols);
        }
    }

    #[test]
    fn damage_decodes_to_symbols_of_the_alphabet(flips in vec((any::<usize>(), 1..=u8::MAX), 1..20)) {
        let (params, alphabet) = (params(&[]), alphabet(300));
        let mut symbols: Vec<u32> = (0..20_000).map(|at| at * (at % 700) % 300).collect();
        let mut bytes = params.encode(&alphabet, &mut symbols, runtime(Backend::Fastest)).unwrap();
        let len = bytes.len();
        flips.into_iter().for_each(|(at, flip)| bytes[at % len] ^= flip);
        symbols.fill(0);
        if params.decode(&alphabet, &bytes, &mut symbols, runtime(Backend::Fastest)).is_ok() {
            prop_assert!(symbols.iter().all(|&symbol| symbol < 300));
        }
    }
}
