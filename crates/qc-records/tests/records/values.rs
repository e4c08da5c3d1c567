//! Identifiers, styles of number, sorted strings and distant parents each cost little more than what is new in them.

use std::net::Ipv6Addr;

use qc_records::{Streams, decode_with, encode_checked};

use crate::samples::Dice;
use crate::{LEVELS, round_trip};

const ROWS: u64 = 4000;

fn rows(mut row: impl FnMut(u64, &mut Dice) -> String) -> Vec<u8> {
    let mut dice = Dice(7);
    (0..ROWS).flat_map(|number| row(number, &mut dice).into_bytes()).collect()
}

/// A text compressor would halve the text stream.
fn bits_per_row(text: &[u8], level: u8) -> f64 {
    let Streams { schema, cells, text, .. } = round_trip(text, level);
    (8 * (schema.len() + cells.len()) + 4 * text.len()) as f64 / ROWS as f64
}

fn random(dice: &mut Dice, bits: u32) -> u128 {
    (0..8).fold(0, |all, _| all << 16 | u128::from(dice.below(1 << 16))) >> (128 - bits)
}

fn uuid(bits: u128) -> String {
    let hex = format!("{:032x}", bits & !(0xF << 76 | 3 << 62) | 4 << 76 | 2 << 62);
    [&hex[..8], &hex[8..12], &hex[12..16], &hex[16..20], &hex[20..]].join("-")
}

#[test]
fn a_random_identifier_costs_its_entropy() {
    type Spell = fn(u128) -> String;
    let kinds: [(u32, f64, Spell); 7] = [
        (128, 122.0, uuid),
        (128, 122.0, |bits| uuid(bits).to_uppercase()),
        (60, 60.0, |bits| format!("req-{bits:015x}")),
        (48, 48.0, |bits| {
            bits.to_be_bytes()[10..].iter().map(|byte| format!("{byte:02X}")).collect::<Vec<_>>().join(":")
        }),
        (96, 96.0, |bits| Ipv6Addr::from_bits(0x2001_0DB8 << 96 | bits).to_string()),
        (64, 64.0, |bits| bits.to_string()),
        (64, 64.0, |bits| (bits as i64).to_string()),
    ];
    for ((bits, entropy, spell), [before, after]) in kinds
        .into_iter()
        .flat_map(|kind| [["a,", ",b"], ["got id ", " ok"], ["{\"id\":\"", "\"}"]].map(|form| (kind, form)))
    {
        let text = rows(|_, dice| format!("{before}{}{after}\n", spell(random(dice, bits))));
        for level in LEVELS {
            let found = bits_per_row(&text, level);
            assert!(found < 1.03 * entropy, "{before}{} at level {level}: {found}", spell(1 << (bits - 1)));
        }
    }
}

#[test]
fn an_identifier_that_recurs_or_counts_is_cheap() {
    let pool: Vec<String> = (1..=64).map(|seed| uuid(random(&mut Dice(seed), 128))).collect();
    let recurring = rows(|row, dice| format!("{row},{}\n", pool[dice.below(64) as usize]));
    let counting = rows(|row, _| format!("{row},65f8{:04x}a1b2c3d4e5{:06x}\n", row / 50, 0xFF_F000 + row));
    for level in LEVELS {
        assert!(
            bits_per_row(&recurring, level) < 9.0 && bits_per_row(&counting, level) < 1.0,
            "level {level}"
        );
    }
}

#[test]
fn addresses_with_any_runs_of_zeros_come_back() {
    let address = |dice: &mut Dice| {
        Ipv6Addr::from([(); 8].map(|()| (dice.below(2) * dice.below(1 << 16)) as u16 >> dice.below(16)))
    };
    let text = rows(|row, dice| format!("{row},[{}],{}\n", address(dice), address(dice)));
    assert!(round_trip(&text, 1).text.len() < text.len() / 50);
}

#[test]
fn a_table_costs_the_same_however_it_is_saved() {
    let grouped = |number: u64, mark: &str| {
        let digits = number.to_string();
        digits
            .as_bytes()
            .rchunks(3)
            .rev()
            .map(|group| str::from_utf8(group).unwrap())
            .collect::<Vec<_>>()
            .join(mark)
    };
    let table = |[delimiter, mark, point, ending]: [&str; 4]| {
        rows(|row, dice| {
            let quoted =
                |field: String| if field.contains(delimiter) { format!("\"{field}\"") } else { field };
            let (count, price) = (grouped(dice.below(3000), mark), grouped(dice.below(2000), mark));
            let fields =
                [grouped(999_000 + row, mark), count, format!("-{price}{point}{:02}", dice.below(100))];
            fields.map(quoted).join(delimiter) + ending
        })
    };
    let forms = [
        [",", "", ".", "\r"],
        [",", ",", ".", "\n"],
        [";", ".", ",", "\r\n"],
        [";", " ", ",", "\n"],
        ["\t", ",", ".", "\n"],
        [";", "\u{202F}", ",", "\n"],
        [";", "'", ".", "\n"],
    ];
    for (form, level) in forms.into_iter().flat_map(|form| LEVELS.map(|level| (form, level))) {
        let (plain, saved) =
            (bits_per_row(&table([",", "", ".", "\n"]), level), bits_per_row(&table(form), level));
        assert!(saved < 1.03 * plain, "{form:?} at level {level}: {saved} against {plain}");
    }
}

#[test]
fn the_difference_of_two_times_of_day_is_free() {
    let spellings: [fn(u64) -> String; 3] = [
        |time| time.to_string(),
        |time| format!("{time}.0"),
        |time| if time < 1000 { time.to_string() } else { format!("\"{},{:03}\"", time / 1000, time % 1000) },
    ];
    for (spell, level) in spellings.into_iter().flat_map(|spell| [3, 6, 9].map(|level| (spell, level))) {
        let clock = |minutes: u64| spell(minutes / 60 * 100 + minutes % 60);
        let text = rows(|_, dice| {
            let (start, taken) = (dice.below(1024), dice.below(256));
            format!("{},{},{taken}\n", clock(start), clock(start + taken))
        });
        assert!(
            bits_per_row(&text, level) < 19.0,
            "{} at level {level}: {}",
            clock(700),
            bits_per_row(&text, level)
        );
    }
}

#[test]
fn sorted_strings_share_their_prefixes() {
    let letters = |number: u64| {
        [12, 8, 4, 0].map(|shift| char::from(b'a' + (number >> shift & 15) as u8)).iter().collect::<String>()
    };
    let text = rows(|row, dice| format!("/usr/share/{}/index\t{}\n", letters(row), dice.below(9)));
    assert!(round_trip(&text, 1).text.len() < 9 * ROWS as usize);
}

#[test]
fn a_parent_is_found_far_to_the_left_and_though_its_values_seldom_recur() {
    let table = |has_child: bool| {
        rows(|_, dice| {
            let (key, others) = (dice.below(500), [(); 20].map(|()| dice.below(4).to_string()).join(","));
            format!("{key},{others},{}\n", if has_child { Dice(key + 1).below(256) } else { 0 })
        })
    };
    for level in LEVELS {
        let added = bits_per_row(&table(true), level) - bits_per_row(&table(false), level);
        assert!(added < 2.0, "level {level}: {added}");
    }
}

#[test]
fn a_counter_for_each_pair_of_keys_is_a_step_from_a_recall() {
    let mut counters: Vec<u64> = (1..=32).map(|seed| Dice(seed).below(1 << 30)).collect();
    let text = rows(|_, dice| {
        let (host, port) = (dice.below(8), dice.below(4));
        counters[(4 * host + port) as usize] += dice.below(16);
        format!("{host},{port},{}\n", counters[(4 * host + port) as usize])
    });
    for level in [3, 6, 9] {
        assert!(bits_per_row(&text, level) < 10.5, "level {level}: {}", bits_per_row(&text, level));
    }
}

#[test]
fn simd_changes_nothing() {
    let text = rows(|row, dice| format!("{row},{},{}\n", uuid(random(dice, 9) << 100), dice.below(1 << 40)));
    let [streams, portable] =
        [true, false].map(|simd| encode_checked(&text, 2, simd, &|_, _| {}).unwrap().unwrap());
    assert!(
        streams == portable
            && decode_with(streams.borrowed(), text.len(), false, &|_, _| {}).unwrap() == text
    );
}
