//! The layout in parts: each mode, the choice between them, and damage.

use qc_ac::varint;
use qc_phrase::{Units, decode_with, encode_with};

const STORED: u8 = 0;
const BYTES: u8 = 1;
const WORDS: u8 = 2;
const TOKENS: u8 = 3;

fn numbers(mut state: u64) -> impl Iterator<Item = usize> {
    std::iter::repeat_with(move || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) as usize
    })
}

fn noise(len: usize) -> Vec<u8> {
    numbers(1).map(|number| (number >> 8) as u8).take(len).collect()
}

/// Tokens of every group, and repeats that begin and end anywhere.
fn text(len: usize) -> Vec<u8> {
    let marks = [
        " ",
        " ",
        " ",
        " The ",
        ". ",
        "\n",
        "  ",
        "X",
        "日本語",
        " é",
        " 1984",
        "a_word_of_over_fifteen_bytes",
    ];
    let mut text = b"It ".to_vec();
    for number in numbers(2) {
        if text.len() >= len {
            break;
        } else if number % 20 == 0 {
            let start = number / 20 % text.len();
            text.extend_from_within(start..text.len().min(start + number % 97));
        }
        text.extend((0..1 + number % 3).map(|at| b'a' + (number >> (4 + 3 * at)) as u8 % 8));
        text.extend(marks[(number >> 16) % marks.len()].bytes());
    }
    text.truncate(len);
    text
}

fn program(len: usize) -> Vec<u8> {
    numbers(3).flat_map(|number| [0x48, 0x8B, number as u8 % 32, 0, 0, 0]).take(len).collect()
}

/// Codes `data` and decodes it, with and without SIMD.
fn coded(data: &[u8], level: u8) -> (Vec<u8>, Vec<u8>) {
    let [coded, portable] =
        [true, false].map(|simd| encode_with(data, Units::Words, level, simd, &|_, _| {}).unwrap());
    assert!(coded == portable);
    for simd in [true, false] {
        assert!(decode_with(&coded.0, &coded.1, data.len(), simd).unwrap() == data, "level {level}");
    }
    coded
}

/// The mode of the first part, and how many bytes of the block come after it.
fn first_part(payload: &[u8]) -> (u8, u64) {
    (payload[0] % 4, varint::take(&mut &payload[1..]).unwrap())
}

#[test]
fn level_0_gives_each_kind_of_data_its_mode() {
    for (data, mode, most_percent) in [
        (text(200_000), WORDS, 40),
        (text(20_000), BYTES, 45),
        (program(200_000), BYTES, 25),
        (noise(200_000), STORED, 100),
        (noise(50_000).repeat(4), BYTES, 33),
        (vec![0; 200_000], BYTES, 1),
    ] {
        let (_, payload) = coded(&data, 0);
        assert_eq!(first_part(&payload), (mode, 0));
        assert!(payload.len() <= data.len() * most_percent / 100 + 2, "{} in mode {mode}", payload.len());
    }
}

#[test]
fn level_0_starts_a_part_where_the_kind_changes() {
    let len = 768 << 10;
    let (text, noise) = (text(len), noise(len));
    let (_, payload) = coded(&[&text[..], &noise, &text].concat(), 0);
    assert_eq!(first_part(&payload), (WORDS, 2 * len as u64));
    assert!(payload.len() < len + 2 * coded(&text, 0).1.len() + 20);
}

#[test]
fn a_long_text_outlasts_the_history_of_items_and_is_cut_into_parts() {
    let letters = numbers(4).flat_map(|number| [b'a' + number as u8 % 26, b' ']).take(3 << 20);
    let mut data: Vec<u8> = letters.collect();
    data.extend_from_within(..1000);
    data.extend_from_within(2 << 20..(2 << 20) + 100_000);
    assert_eq!(first_part(&coded(&data, 0).1), (WORDS, 0));
    data.extend(text(2 << 20));
    assert_eq!(first_part(&coded(&data, 0).1), (WORDS, data.len() as u64 / 2));
}

#[test]
fn levels_1_to_3_code_tokens_and_are_smaller_than_level_0() {
    let payloads = [0, 1, 2, 3].map(|level| coded(&text(200_000), level).1);
    assert!(payloads[1..].iter().all(|payload| first_part(payload) == (TOKENS, 0)));
    let sizes = payloads.map(|payload| payload.len());
    assert!(sizes[1..].iter().all(|&size| size < sizes[0]), "{sizes:?}");
}

#[test]
fn no_words_or_too_few_or_too_many_different_ones_are_coded_another_way() {
    let word = |number: u32| (0..5).map(move |at| b'a' + (number >> (4 * at)) as u8 % 16).chain([b' ']);
    let words: Vec<u8> = (0..530_000).flat_map(word).collect();
    let letters =
        |first, count| numbers(5).map(|number| first + number as u8 % count).take(200_000).collect();
    for data in [words, letters(b'a', 20), letters(b'0', 2)] {
        assert_eq!(first_part(&coded(&data, 0).1), (BYTES, 0));
        assert!(matches!(coded(&data, 1).0.len(), 2 | 4), "the parameters of the layout with tables");
    }
}

#[test]
fn a_text_may_end_anywhere() {
    let text = text(132_000);
    for len in (1..80).chain(131_072..131_112) {
        coded(&text[..len], u8::from(len < 80));
    }
}

#[test]
fn any_cut_is_an_error_and_any_flip_an_error_or_the_announced_length() {
    for (data, level, mode) in [
        (noise(3000), 0, STORED),
        (program(3000), 0, BYTES),
        (text(1500).repeat(90), 0, WORDS),
        (text(3000), 2, TOKENS),
    ] {
        let (params, payload) = coded(&data, level);
        assert_eq!(first_part(&payload).0, mode);
        for at in 0..payload.len() {
            assert!(
                decode_with(&params, &payload[..at], data.len(), true).is_err(),
                "mode {mode} cut at {at}"
            );
            let mut flipped = payload.clone();
            flipped[at] ^= 1 << (at % 8);
            let decoded = decode_with(&params, &flipped, data.len(), at % 2 == 0);
            assert!(decoded.ok().is_none_or(|text| text.len() == data.len()), "mode {mode} flipped at {at}");
        }
    }
}

#[test]
fn a_part_that_is_larger_than_the_stated_size_is_refused() {
    let data = text(200_000);
    for (level, field) in [(0, "item count"), (1, "token count")] {
        let (params, payload) = coded(&data, level);
        let error =
            |params: [u8; 3]| decode_with(&params, &payload, data.len(), true).unwrap_err().to_string();
        assert!(error([params[0], 0, params[2]]).contains(field));
        assert!(error([params[0], params[1], 0]).contains("number of entries"));
    }
}
