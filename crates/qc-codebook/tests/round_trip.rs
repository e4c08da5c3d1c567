//! Text to symbols, through the serialised codebook, and back.

use proptest::collection::vec;
use proptest::prelude::*;
use qc_codebook::{Codebook, Error, FIELD_VALUES, Parse, ParseOptions, parse, parse_bytes};

fn assert_inverts(Parse { codebook, symbols, .. }: &Parse, text: &[u8]) {
    let mut fields = Vec::new();
    codebook.write(|value, contexts| fields.push((value, contexts)));
    let mut fields = fields.into_iter();
    let read = Codebook::read(text.len(), |contexts| {
        let (value, written_with) = fields.next().unwrap();
        assert!(value < FIELD_VALUES && contexts == written_with);
        value
    });
    assert!(read.as_ref() == Ok(codebook) && fields.next().is_none());
    assert!(symbols.len() <= text.len());
    assert!(symbols.iter().all(|&symbol| codebook.get(symbol).unwrap().weight_class > 0));
    assert!(codebook.expand(symbols, text.len()).unwrap() == text);
}

fn round_trip(text: &[u8]) -> Parse {
    let parsed = parse(text, &ParseOptions::default()).unwrap();
    assert_inverts(&parsed, text);
    parsed
}

fn awkward_text() -> impl Strategy<Value = Vec<u8>> {
    let pieces = [
        "the", "The", "THE", "tHe", "a", "A", " ", " ", "  ", "\n", "\r\n", "\r", "\0", "42", "7", ", ", "é",
        "日", "«", "🦀",
    ];
    let piece = prop_oneof![
        8 => proptest::sample::select(pieces.to_vec()).prop_map(|piece| piece.as_bytes().to_vec()),
        1 => vec(any::<u8>(), 1..4),
        1 => vec(proptest::sample::select(&b"\x80\xB8\xC2\xE0\xE6\xF0"[..]), 1..4),
    ];
    let run = (piece, prop_oneof![20 => Just(1_usize), 1 => 2..200_usize])
        .prop_map(|(piece, times)| piece.repeat(times));
    (vec(run, 0..60), 1..40_usize).prop_map(|(runs, times)| runs.concat().repeat(times))
}

proptest! {
    #[test]
    fn awkward_text_comes_back(text in awkward_text(), token_uses in 0..50_u32, phrase_uses in 0..40_u32) {
        let mut options = ParseOptions::default();
        (options.min_token_uses, options.min_phrase_uses) = (token_uses, phrase_uses);
        assert_inverts(&parse(&text, &options).unwrap(), &text);
    }

    #[test]
    fn any_bytes_come_back(data in vec(any::<u8>(), 0..2000)) {
        round_trip(&data);
        assert_inverts(&parse_bytes(&data).unwrap(), &data);
    }

    #[test]
    fn a_damaged_codebook_stays_within_its_text(text in awkward_text(), at: prop::sample::Index, value in 0..FIELD_VALUES) {
        let mut fields = Vec::new();
        round_trip(&text).codebook.write(|value, _| fields.push(value));
        *at.get_mut(&mut fields) = value;
        let mut fields = fields.into_iter().cycle();
        if let Ok(codebook) = Codebook::read(text.len(), |_| fields.next().unwrap()) {
            prop_assert!(codebook.len() <= 2 * text.len() && codebook.symbols().all(|symbol| !symbol.text.is_empty()));
        }
    }
}

#[test]
fn every_short_string_of_awkward_bytes_comes_back() {
    const BYTES: &[u8] = b"aA1 .\r\n\x80\xB8\xC2\xE0\xE6\xF0";
    const LEN: u32 = 5;
    let string = |number: usize| (0..LEN).map(move |at| BYTES[number / BYTES.len().pow(at) % BYTES.len()]);
    round_trip(&(0..BYTES.len().pow(LEN)).flat_map(string).collect::<Vec<u8>>());
}

#[test]
fn utf16_comes_back() {
    round_trip(
        &"Zwölf Boxkämpfer\r\n".repeat(50).encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>(),
    );
}

#[test]
fn a_word_of_100_megabytes_comes_back() {
    assert!(round_trip(&b"quasicrystal".repeat(100_000_000 / 12)).codebook.len() < 20);
}

#[test]
fn words_beyond_a_full_vocabulary_are_spelled() {
    let word = |n: u32| (0..5).map(move |place| b'a' + (n / 26_u32.pow(place) % 26) as u8).chain([b' ']);
    let parsed = round_trip(&(0..900_000).flat_map(word).collect::<Vec<u8>>());
    assert!(parsed.codebook.len() < 900_000 && parsed.symbols.len() > 900_000);
}

#[test]
fn a_fixed_phrase_becomes_one_symbol_of_fibonacci_length() {
    let text: String = (0..400)
        .map(|line| format!("{}: all rights are reserved by the holder today\n", line * 7919))
        .collect();
    let parsed = round_trip(text.as_bytes());
    let longest = parsed
        .symbols
        .iter()
        .map(|&symbol| parsed.codebook.get(symbol).unwrap())
        .max_by_key(|symbol| symbol.phrase.len());
    assert_eq!(
        longest.map(|symbol| (symbol.phrase.len(), symbol.text)),
        Some((8, &b": all rights are reserved by the holder"[..]))
    );
}

#[test]
fn forms_of_a_word_share_a_stem() {
    let codebook = round_trip(b"word Word WORD words").codebook;
    assert_eq!(codebook.symbols().map(|symbol| symbol.stem).collect::<Vec<_>>(), [0, 0, 0, 1]);
}

#[test]
fn wrong_symbols_and_lengths_are_errors() {
    let Parse { codebook, symbols, .. } = round_trip(b"one two");
    assert_eq!(codebook.expand(&[9], 7), Err(Error::UnknownSymbol(9)));
    assert_eq!(codebook.expand(&symbols, 6), Err(Error::WrongLength(6)));
    assert_eq!(codebook.expand(&symbols, 8), Err(Error::WrongLength(8)));
}
