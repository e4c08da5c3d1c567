//! What the `phrase` method is built from.

use proptest::collection::vec;
use proptest::prelude::*;
use qc_codebook::lz::{self, COPIED, Distance, Prices, Reach, Recent, Repeat};
use qc_codebook::{BIT, Parse, ParseOptions, Price, Sampling, parse};

struct Flat;

impl Prices for Flat {
    fn literal(&self, _before: Option<u32>, _symbol: u32) -> Price {
        6 * BIT
    }
    fn opening(&self, _before: Option<u32>) -> Price {
        BIT
    }
    fn length(&self, _len: u32) -> Price {
        4 * BIT
    }
    fn distance(&self, _distance: Distance, _literals: u32) -> Price {
        12 * BIT
    }
}

const REACH: Reach<'static> = Reach { orders: &[2, 3, 8], bits: 16 };

fn replay(items: &[u32], repeats: &[Repeat]) -> Vec<u32> {
    let (mut symbols, mut repeats) = (Vec::new(), repeats.iter());
    for &item in items {
        if item == COPIED {
            let repeat = repeats.next().unwrap();
            assert_eq!(repeat.start as usize, symbols.len());
            (0..repeat.len).for_each(|_| symbols.push(symbols[symbols.len() - repeat.distance as usize]));
        } else {
            symbols.push(item);
        }
    }
    symbols
}

proptest! {
    #[test]
    fn both_parsers_copy_only_what_repeats(runs in vec((vec(0..6_u32, 1..9), 1..40_usize), 0..30)) {
        let symbols: Vec<u32> = runs.iter().flat_map(|(motif, times)| motif.repeat(*times)).collect();
        for repeats in [lz::greedy(&symbols, REACH, &Flat), lz::cheapest(&symbols, REACH, &Flat)] {
            let mut items = symbols.clone();
            lz::remove(&mut items, &repeats);
            prop_assert!(items.iter().copied().eq(lz::items(&symbols, &repeats)));
            prop_assert_eq!(&replay(&items, &repeats), &symbols);
            prop_assert!(items.len() <= runs.iter().map(|(motif, _)| 3 * motif.len() + 8).sum());
        }
    }

    #[test]
    fn a_decoder_follows_the_recent_distances(distances in vec(1..8_u32, 0..50)) {
        let (mut encoder, mut decoder) = (Recent::default(), Recent::default());
        prop_assert!(distances.into_iter().all(|distance| decoder.take(encoder.note(distance)) == distance));
    }
}

#[test]
fn a_phrase_is_kept_for_the_bits_it_saves_and_not_for_being_frequent() {
    let word = |number: u64| {
        format!("w{}", (b'a' + (number.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 40) as u8 % 26) as char)
    };
    let scramble = |number: u64| number.wrapping_mul(number).wrapping_mul(number | 1) >> 3;
    let text: String = (0..60_000)
        .map(|at| if at % 601 == 0 { "ceteris paribus ".to_owned() } else { word(scramble(at)) + " " })
        .collect();
    let mut options = ParseOptions::default();
    options.min_phrase_uses = u32::MAX;
    for sampling in [Sampling::Tiled, Sampling::Everywhere] {
        let Parse { mut codebook, mut symbols, .. } = parse(text.as_bytes(), &options).unwrap();
        codebook.join_saving_phrases(&mut symbols, sampling);
        let phrases: Vec<&[u8]> =
            codebook.symbols().filter(|symbol| symbol.phrase.len() == 2).map(|symbol| symbol.text).collect();
        assert_eq!(phrases, [b"ceteris paribus"]);
        assert!(codebook.expand(&symbols, text.len()).unwrap() == text.as_bytes());
    }
}
