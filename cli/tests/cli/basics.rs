use std::fs;

use crate::sandbox::{Sandbox, text};

#[test]
fn a_file_goes_to_file_qc_and_back() {
    let sandbox = Sandbox::new();
    sandbox.ok("a");
    assert_eq!(sandbox.names(), ["a", "a.qc"]);
    assert!(sandbox.read("a.qc").len() < text(200).len() / 4);
    fs::remove_file(sandbox.path("a")).unwrap();
    assert_eq!(sandbox.ok("-t a.qc"), b"");
    assert_eq!(sandbox.names(), ["a.qc"]);
    sandbox.ok("-d a.qc");
    assert_eq!(sandbox.read("a"), text(200));
}

#[test]
fn with_no_file_or_a_dash_it_is_a_filter() {
    let sandbox = Sandbox::new();
    for data in [text(300), Vec::new()] {
        assert_eq!(sandbox.filter("-d -", &sandbox.filter("-T2", &data)), data);
    }
    assert_eq!(sandbox.names(), ["a"]);
}

#[test]
fn the_output_can_be_named() {
    let sandbox = Sandbox::new();
    sandbox.ok("a -o packed");
    assert_eq!(sandbox.ok("-c a"), sandbox.read("packed"));
    sandbox.fails("-d packed", 1, "does not end in .qc");
    sandbox.ok("-d packed -o b");
    assert_eq!(sandbox.read("b"), text(200));
}

#[test]
fn verbose_reports_on_standard_error() {
    assert_eq!(Sandbox::new().fails("-v a", 0, "a: 6.1 KiB in an archive of"), b"");
}

#[test]
fn a_bad_archive_says_how() {
    let sandbox = Sandbox::new();
    let mut archive = sandbox.ok("-c a");
    sandbox.write("short.qc", &archive[..archive.len() - 1]);
    archive[100] ^= 4;
    sandbox.write("altered.qc", &archive);
    sandbox.fails("-t short.qc", 1, "qc: short.qc: the archive is truncated");
    assert_eq!(sandbox.fails("-dc altered.qc", 1, "qc: altered.qc: the archive is damaged"), b"");
    sandbox.fails("-t a", 1, "not a Quasicryth archive");
}

#[test]
fn bad_usage_exits_with_2() {
    let sandbox = Sandbox::new();
    sandbox.fails("--no-such-flag", 2, "--no-such-flag");
    sandbox.fails("-T many a", 2, "many");
    sandbox.fails("a a -o b", 2, "-o takes one input");
}

#[test]
fn usage_errors_escape_what_they_quote_and_see_into_clusters() {
    let sandbox = Sandbox::new();
    sandbox.fails("--x\u{202E}y", 2, r"--x\u{202e}y");
    sandbox.fails("-c23 a", 2, "-0 to -9");
    sandbox.fails("--rm -c -o b a", 2, "cannot be used with");
    sandbox.ok("-c1T12 a");
}

#[test]
fn a_verbose_listing_shows_the_columns_of_records_with_their_names_escaped() {
    let sandbox = Sandbox::new();
    let rows: String = (0..3000_u64).map(|row| format!("{row},{}.5\n", row * row * row % 9973)).collect();
    sandbox.write("table.qc", &sandbox.filter("", format!("id,pri\x1b[2Jce\n{rows}").as_bytes()));
    let report = String::from_utf8(sandbox.ok("-lv table.qc")).unwrap();
    let mut columns = report.lines().skip_while(|line| !line.contains("Column")).skip(1);
    let dearest: Vec<&str> = columns.next().unwrap().split_whitespace().collect();
    assert!(
        dearest[0].starts_with("pri\\") && dearest[1] == "decimal" && dearest[4].starts_with('9'),
        "{report}"
    );
    assert!(report.contains(" records,") && !report.contains('\x1b'), "{report}");
}

#[test]
fn a_verbose_listing_shows_each_blocks_plan_from_a_file_or_a_pipe() {
    let sandbox = Sandbox::new();
    let wide: Vec<u8> =
        "to be, or not to be: ".repeat(150).encode_utf16().flat_map(u16::to_le_bytes).collect();
    let archive = [sandbox.filter("--method mix", &wide), sandbox.filter("-1", &[b'a'; 500])].concat();
    sandbox.write("two.qc", &archive);
    for report in [sandbox.ok("-lv two.qc"), sandbox.filter("-lv", &archive)] {
        let report = String::from_utf8(report).unwrap();
        let rows: Vec<Vec<&str>> = report.lines().map(|line| line.split_whitespace().collect()).collect();
        let has = |cells: &[&str]| rows.iter().any(|row| row.starts_with(cells));
        assert!(has(&["block", "1", "segments", "6300"]) && has(&["text", "mix"]), "{report}");
        assert!(has(&["block", "2", "small-phrase", "500"]), "{report}");
    }
    assert!(!String::from_utf8(sandbox.ok("-l two.qc")).unwrap().contains("segments"));
}
