//! The structure of each kind of text is found.

use qc_records::{columns, may_be_records};

use crate::samples::{Dice, spellings};
use crate::{LEVELS, round_trip};

const ORDERS: u64 = 6000;

#[test]
fn every_spelling_costs_little_more_than_its_entropy() {
    let entropy = 22 * ORDERS as usize / 8;
    for (name, text) in spellings(ORDERS) {
        assert!(may_be_records(&text), "{name}");
        for level in LEVELS {
            let streams = round_trip(&text, level);
            let size = streams.schema.len() + streams.cells.len() + streams.text.len() / 4;
            assert!((entropy..entropy * 11 / 10).contains(&size), "{name} at {level}: {size} of {entropy}");
        }
    }
}

#[test]
fn prose_is_not_taken_for_records() {
    assert!(!may_be_records(include_bytes!("../../../../LICENSE-APACHE")));
    assert!(!may_be_records(b"1,2,3\n"));
}

#[test]
fn the_samples_of_a_genotype_table_share_their_columns() {
    let mut dice = Dice(1);
    let mut row = |site: u64| {
        let samples: String = (0..300).map(|_| format!("\t0/{}:{}", dice.below(2), dice.below(32))).collect();
        format!("chr1\t{}\t.\tA\tG\t.\tPASS\t.\tGT:DP{samples}\n", 50 * site)
    };
    let text: String = (0..200).map(&mut row).collect();
    let streams = round_trip(text.as_bytes(), 6);
    assert!(columns(streams.borrowed(), text.len()).unwrap().len() < 12);
    assert!(streams.cells.len() < 200 * 300 * 6 / 8 * 21 / 20, "{}", streams.cells.len());
}

#[test]
fn a_report_names_the_columns_and_accounts_for_every_stream() {
    let spellings = spellings(ORDERS);
    for (_, text) in spellings.iter().filter(|(name, _)| ["csv", "json lines"].contains(name)) {
        for level in LEVELS {
            let streams = round_trip(text, level);
            let found = columns(streams.borrowed(), text.len()).unwrap();
            let named = |name: &str| found.iter().find(|column| column.name == name.as_bytes()).unwrap();
            let kinds = ["", "id", "time", "city", "price"].map(|name| named(name).kind);
            assert_eq!(kinds, ["layout", "integer", "time", "label", "decimal"]);
            assert!(named("price").cell_bytes.abs_diff(2 * ORDERS) < ORDERS / 10);
            let sums = found.iter().fold([0; 3], |[original, cells, text], column| {
                [original + column.original_bytes, cells + column.cell_bytes, text + column.text_bytes]
            });
            assert_eq!(sums[..2], [text.len() as u64, streams.cells.len() as u64]);
            assert!(sums[2].abs_diff(streams.text.len() as u64) < 10);
        }
    }
}

#[test]
fn the_fields_of_a_log_are_named_by_its_constant_words_and_not_by_its_values() {
    let line = |row: usize| {
        format!("{row} \"{}\" {} took {} {}\n", ["up", "down"][row % 2], row % 7, row % 5, row % 3)
    };
    let text: String = (0..500).map(line).collect();
    let found = columns(round_trip(text.as_bytes(), 6).borrowed(), text.len()).unwrap();
    let names: Vec<_> = found
        .iter()
        .filter(|column| column.kind != "text")
        .map(|column| String::from_utf8_lossy(&column.name))
        .collect();
    assert_eq!(names, ["", "field 1", "field 2", "field 3", "took", "took+1"]);
}

#[test]
fn level_4_codes_cells_as_level_3_does_and_level_5_adapts() {
    // The values drift, so a model that adapts beats a static one.
    let mut dice = Dice(1);
    let row = |row: u64| format!("{row},{},ok\n", dice.below(2) * (1 + row / 500));
    let text: String = (0..6000).map(row).collect();
    let [third, fourth, fifth] = [3, 4, 5].map(|level| round_trip(text.as_bytes(), level).cells);
    assert!(fourth == third && fifth.len() < third.len(), "{} and {}", third.len(), fifth.len());
}
