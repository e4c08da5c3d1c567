//! Any bytes come back.

use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::samples::{Dice, spellings};
use crate::{LEVELS, round_trip};

#[rustfmt::skip]
const ODD_FIELDS: &[&[u8]] = &[
    b"", b" ", b"0", b"-0", b"-0.0", b"+7", b"007", b"1e5", b"1.50", b".5", b"5.", b"1,5", b"--1", b"0x1F",
    b"9007199254740991", b"-9007199254740992", b"18446744073709551616", b"0.1234567890123456789",
    b"00000000000000000000000000000000001", b"2024-02-31", b"2024-13-01", b"0000-00-00 00:00:00", b"25:61:61",
    b"2024-03-09T01:02:03.000000001Z", b"10.0.0.1", b"256.1.01.1", b"1.2.3.4.5.6.7.8.9", b"NULL", b"\"", b"\"\"",
    b"\"a,\"\"b\"\"\nc\"", b"'it''s'", b"\\", b"\\\"", b"{", b"]", b"<a>", b"</", b"k=", b"\r", b"\n", b"\x00", b"\x01n",
    b"\"1,234\"", b"1.234", b"12.345.678", b"0.123", b"-1 234,5", b"1,234", b"999", b"1230", b"::1", b"fe80::1:2", b"0a:1b:2c:3d:4e:5f",
    b"\xFF\xFE", b"\xC3", b"\x80 ", "é".as_bytes(),
];

fn field() -> impl Strategy<Value = Vec<u8>> {
    prop_oneof![
        select(ODD_FIELDS).prop_map(<[u8]>::to_vec),
        any::<i64>().prop_map(|number| (number >> (number & 63)).to_string().into_bytes()),
        (-999..999, 0..6_usize)
            .prop_map(|(number, places)| format!("{:.places$}", f64::from(number) / 7.0).into_bytes()),
    ]
}

/// Each column draws on a few fields, and may be padded.
fn table() -> impl Strategy<Value = Vec<u8>> {
    let columns = prop::collection::vec((prop::collection::vec(field(), 1..6), 0..24_usize), 1..7);
    let marks = (select(&[",", "\t", ";", " | ", "  ", "\":", "="][..]), select(&["\n", "\r\n", "),("][..]));
    (columns, marks, 0..90, any::<(u64, bool)>()).prop_map(
        |(columns, (delimiter, ending), rows, (seed, is_padded))| {
            let mut dice = Dice(seed);
            let mut cell = |(fields, width): &(Vec<Vec<u8>>, usize)| {
                let mut field = fields[dice.below(fields.len() as u64) as usize].clone();
                field.resize(field.len().max(if is_padded { *width } else { 0 }), b' ');
                field
            };
            let rows: Vec<Vec<u8>> = (0..rows)
                .map(|_| columns.iter().map(&mut cell).collect::<Vec<_>>().join(delimiter.as_bytes()))
                .collect();
            rows.join(ending.as_bytes())
        },
    )
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(600))]

    #[test]
    fn generated_tables_come_back(text in table(), level in select(&LEVELS[..])) {
        round_trip(&text, level);
    }

    #[test]
    fn records_come_back_when_cut_and_broken(
        which: Index,
        cuts: [Index; 2],
        insertions in prop::collection::vec((any::<Index>(), select(ODD_FIELDS)), 0..9),
        level in select(&LEVELS[..]),
    ) {
        let mut text = which.get(&spellings(60)).1.clone();
        for (at, odd) in insertions {
            let at = at.index(text.len());
            text.splice(at..at, odd.iter().copied());
        }
        round_trip(&text[cuts[0].index(200)..text.len() - cuts[1].index(200)], level);
    }

    #[test]
    fn any_bytes_come_back(text: Vec<u8>, level in 1..=9_u8) {
        round_trip(&text, level);
    }
}

#[test]
fn text_beyond_each_cap_comes_back() {
    let lines = |count: u64, line: &dyn Fn(u64) -> String| (0..count).map(line).collect::<String>();
    let word =
        |number: u64| lines(5, &|place| char::from(b'a' + (number >> (4 * place) & 15) as u8).to_string());
    let shape = |number: u64| {
        format!(
            "{:0width$}.{:0>places$}",
            0,
            1,
            width = number as usize % 15 + 1,
            places = number as usize / 15 % 9 + 1
        )
    };
    let texts = [
        lines(80_000, &|number| format!("{}={} ", word(number % 40_000), number % 7)),
        lines(40_000, &|number| format!("{{\"{}\":{{\"a\":{number}}}}}\n", word(number))),
        lines(30, &|row| lines(3000, &|field| format!("{},", row * field % 11)) + "\n"),
        lines(6000, &|number| {
            format!(
                "{}{}{}\n",
                ["", "+"][number as usize / 3000],
                shape(number),
                ".1".repeat(number as usize / 135 % 6)
            )
        }),
        lines(20_000, &|number| format!("{{\"a\":[{},", number % 3)),
    ];
    for text in texts {
        LEVELS.iter().for_each(|&level| drop(round_trip(text.as_bytes(), level)));
    }
}

#[test]
fn more_strings_than_the_dictionaries_hold_come_back() {
    let letters = |number: u32| {
        number.to_le_bytes().into_iter().take(3).flat_map(|byte| [b'a' + byte / 16, b'a' + byte % 16])
    };
    let row = |number: u32| letters(number).chain([b'\t']).chain(letters(number / 2)).chain([b'\n']);
    round_trip(&(0..1_100_000).flat_map(row).collect::<Vec<u8>>(), 1);
}
