use std::fs::{self, File};

use crate::sandbox::{Sandbox, text};

#[test]
fn qm56_has_its_own_suffix_and_is_recognised_by_its_magic() {
    let sandbox = Sandbox::new();
    sandbox.ok("--format qm56 --tiling fib a");
    fs::remove_file(sandbox.path("a")).unwrap();
    assert_eq!(sandbox.filter("-d", &sandbox.read("a.qm56")), text(200));
    sandbox.ok("-t a.qm56");
    sandbox.ok("-d a.qm56");
    assert_eq!(sandbox.read("a"), text(200));
    sandbox.fails("--tiling fib a", 2, "--tiling needs --format qm56");
}

#[test]
fn a_file_beyond_the_format_is_refused_unread() {
    let sandbox = Sandbox::new();
    File::create(sandbox.path("huge")).unwrap().set_len(1 << 32).unwrap();
    sandbox.fails("--format qm56 huge", 1, "must be under 4 GiB");
    assert_eq!(sandbox.names(), ["a", "huge"]);
}

#[test]
fn ablate_reports_the_sizes_that_each_mode_writes() {
    let sandbox = Sandbox::new();
    let report = String::from_utf8(sandbox.ok("--ablate a")).unwrap().replace(',', "");
    let cells =
        |label: &str| report.lines().find_map(|line| line.strip_prefix(label)).unwrap().split_whitespace();
    assert_eq!(cells("Bytes").collect::<Vec<_>>(), ["multi", "fib", "period5", "none", "all"]);
    for (mode, size) in cells("Bytes").zip(cells("archive")) {
        assert_eq!(sandbox.ok(&format!("-c --format qm56 --tiling {mode} a")).len().to_string(), size);
    }
}

#[test]
fn explain_escapes_what_it_shows() {
    let sandbox = Sandbox::new();
    sandbox.write("b", &b"one \x1B[2J <two> & \xFF three\n".repeat(30));
    let shown = String::from_utf8(sandbox.ok("--explain b")).unwrap();
    assert!(
        shown.contains(r"\u{1b}")
            && shown.contains(r"\xff")
            && shown.contains('█')
            && !shown.contains('\x1B')
    );
    assert!(String::from_utf8(sandbox.ok("--explain b -o b.svg")).unwrap().contains("codebooks"));
    let svg = String::from_utf8(sandbox.read("b.svg")).unwrap();
    assert!(
        svg.starts_with("<svg") && svg.contains(">&lt;<") && svg.contains(">&amp;<") && !svg.contains('\x1B')
    );
}

#[test]
fn the_reports_take_an_empty_input() {
    let sandbox = Sandbox::new();
    for flag in ["--explain", "--ablate"] {
        assert!(sandbox.filter(flag, b"").starts_with(b"(stdin): 0 bytes"));
    }
}
