//! `-b`, and the totals and the JSON of `-l`.

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, text};

fn rows(report: Vec<u8>, skipped: usize) -> Vec<Vec<String>> {
    let report = String::from_utf8(report).unwrap();
    report.lines().skip(skipped).map(|line| line.split_whitespace().map(str::to_owned).collect()).collect()
}

#[test]
fn the_benchmark_gives_each_levels_true_size_and_writes_no_file() {
    let sandbox = Sandbox::new();
    sandbox.write("a", &text(1500));
    let report = rows(sandbox.ok("-b a"), 2);
    assert_eq!((report.len(), sandbox.names()), (10, vec!["a".to_owned()]));
    for (level, row) in report.iter().enumerate() {
        assert_eq!(row[..2], [level.to_string(), sandbox.ok(&format!("-{level}c a")).len().to_string()]);
        assert!(row[3..5].iter().all(|rate| rate.parse::<f64>().is_ok_and(f64::is_finite)), "{row:?}");
        assert_eq!(row.len() == 6, level == 6);
    }
    sandbox.write("empty", b"");
    sandbox.fails("-b empty", 1, "nothing to measure");
    sandbox.fails("-bd a", 2, "cannot be used with");
}

#[test]
fn the_benchmark_takes_one_level_a_stream_or_the_contents_of_an_archive() {
    let sandbox = Sandbox::new();
    sandbox.ok("a");
    sandbox.write("a.zst", &zstd::encode_all(&text(200)[..], 1).unwrap());
    let size = sandbox.ok("-3c a").len().to_string();
    for report in [sandbox.ok("-b3 a.qc"), sandbox.ok("-b -3 a.zst"), sandbox.filter("-b3", &text(200))] {
        assert!(matches!(&rows(report, 2)[..], [row] if row[..2] == ["3", &size]));
    }
}

#[test]
fn the_benchmark_uses_the_dictionary() {
    let sandbox = Sandbox::new();
    sandbox.write("b", &text(201));
    assert_eq!(
        rows(sandbox.ok("-b3 --patch-from a b"), 2)[0][1],
        sandbox.ok("-3c --patch-from a b").len().to_string()
    );
    sandbox.fails("-b -D absent a", 1, "absent");
}

#[test]
fn the_sample_of_a_long_file_comes_from_all_along_it() {
    let sandbox = Sandbox::new();
    sandbox.write("long", &[vec![0; 6 << 20], text(150_000)].concat());
    let report = rows(sandbox.ok("-b0 long"), 0);
    assert!(report[0].contains(&"4,194,304".to_owned()) && report[2][1].parse::<u64>().unwrap() > 20_000);
}

#[test]
fn a_list_of_several_archives_ends_with_their_totals() {
    let sandbox = Sandbox::new();
    sandbox.write("b", &text(900));
    sandbox.ok("--block-size 8K a b");
    assert_eq!(rows(sandbox.ok("-l a.qc"), 1).len(), 1);
    let report = rows(sandbox.fails("-l a.qc a b.qc", 1, "not a Quasicryth archive"), 1);
    for column in [0, 1, 3, 4] {
        let [a, b, total] = [0, 1, 2].map(|row| report[row][column].parse::<u64>().unwrap());
        assert_eq!(a + b, total);
    }
    assert_eq!(report[2][7..], ["(2", "archives)"]);
}

#[test]
fn json_is_one_printable_document_whatever_the_names_and_the_failures() {
    let (sandbox, name) = (Sandbox::new(), "\u{9b}é\u{202e}😀.qc");
    sandbox.ok(&format!("--protect=5 a -o {name}"));
    sandbox.ok("-q --train --lines a");
    let printed = sandbox.fails(&format!("-lv --json {name} absent dictionary {name}"), 1, "absent");
    assert!(printed.trim_ascii_end().iter().all(|byte| (b' '..=b'~').contains(byte)));
    let document: Value = serde_json::from_slice(&printed).unwrap();
    let (archive, len) = (&document["archives"][1], sandbox.read(name).len());
    let found = ["name", "archive_bytes", "original_bytes", "parity_percent"].map(|key| archive[key].clone());
    assert_eq!(found, [json!(name), json!(len), json!(text(200).len()), json!(5)]);
    assert_eq!(archive["plans"][0]["original_bytes"], text(200).len());
    assert!(document["total"]["archives"] == 2 && document["total"]["archive_bytes"] == 2 * len);
    assert_eq!(document["dictionaries"][0]["bytes"], sandbox.read("dictionary").len());
    sandbox.fails("--json a", 2, "--list");
}
