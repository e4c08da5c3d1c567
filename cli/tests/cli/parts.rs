//! Listing, ranges, recovery, and the flags that shape an archive.

use crate::sandbox::{Sandbox, text};

fn joined() -> (Sandbox, Vec<u8>) {
    let sandbox = Sandbox::new();
    sandbox.write("b.qc", &[sandbox.ok("-c --block-size 2K --method store a"), sandbox.ok("-c a")].concat());
    (sandbox, text(200).repeat(2))
}

#[test]
fn the_list_has_one_heading_and_a_line_for_each_archive() {
    let (sandbox, data) = joined();
    sandbox.ok("--format qm56 a");
    let list = String::from_utf8(sandbox.ok("-l b.qc a.qm56")).unwrap();
    let lines: Vec<Vec<&str>> = list.lines().map(|line| line.split_whitespace().collect()).collect();
    assert_eq!(lines[1][..2], [sandbox.read("b.qc").len().to_string(), data.len().to_string()]);
    assert_eq!([lines[1][3], lines[1][4], lines[1][6], lines[1][7]], ["2", "5", "records,store,mix", "b.qc"]);
    assert_eq!((lines.len(), lines[2][6], lines[3][7]), (4, "qm56", "(2"));
}

#[test]
fn a_range_crosses_blocks_and_frames_and_stops_at_the_end() {
    let (sandbox, data) = joined();
    assert_eq!(sandbox.ok("-d --range 1K:8000 b.qc"), data[1024..9024]);
    assert_eq!(sandbox.ok("-d --range 9000:1G b.qc"), data[9000..]);
    assert_eq!(sandbox.ok("-d --range 9000: b.qc"), data[9000..]);
    assert_eq!(sandbox.ok("-d --range 5:0 b.qc"), b"");
    sandbox.fails("-d --range 1M:1 b.qc", 1, "beyond the end");
    for usage in ["--range 0:1 b.qc", "-d --range 7 b.qc", "-d --range 1X:1 b.qc", "--recover b.qc"] {
        sandbox.fails(usage, 2, "error");
    }
}

#[test]
fn recovery_writes_the_rest_names_the_loss_and_fails() {
    let (sandbox, data) = joined();
    assert_eq!(sandbox.ok("-dc --recover b.qc"), data);
    let mut archive = sandbox.read("b.qc");
    archive[3000] ^= 1;
    archive[..4].fill(0xFF);
    sandbox.write("b.qc", &archive);
    sandbox.fails("-d --recover b.qc", 1, "lost bytes 2048..4096 (2048 bytes)");
    assert_eq!(sandbox.read("b"), [&data[..2048], &data[4096..]].concat());
}

#[test]
fn other_compressors_files_are_named() {
    let sandbox = Sandbox::new();
    let files: [(&[u8], &str); 4] = [
        (b"\x1F\x8B\x08\0\0\0", "gzip"),
        (b"\xFD7zXZ\0", "xz"),
        (b"\x28\xB5\x2F\xFD\0\0", "zstd"),
        (b"BZh91AY", "bzip2"),
    ];
    for (start, name) in files {
        sandbox.write("file", start);
        sandbox.fails("-dc file", 1, &format!("it is in {name} format"));
        sandbox.fails("-d file", 1, &format!("it is in {name} format"));
    }
}

#[test]
fn the_last_level_counts() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.ok("-9 -c --fast a"), sandbox.ok("-1c a"));
    assert_eq!(sandbox.ok("-1 -c --best a"), sandbox.ok("-9c a"));
    assert_eq!(sandbox.ok("-c a"), sandbox.ok("-6c a"));
    for usage in ["-23 a", "-1000 a", "--block-size 5 a", "--method zip a", "--format qm56 --method mix a"] {
        sandbox.fails(usage, 2, "error");
    }
}

#[test]
fn a_listing_and_a_range_come_before_the_report_of_trailing_bytes() {
    let sandbox = Sandbox::new();
    sandbox.write("b.qc", &[sandbox.ok("-c a"), b"junk".to_vec()].concat());
    assert_eq!(sandbox.fails("-d --range 5:9 b.qc", 1, "trailing bytes"), text(200)[5..14]);
    assert!(sandbox.fails("-l b.qc", 1, "trailing bytes").ends_with(b"b.qc\n"));
    sandbox.write("b.qc", &sandbox.read("b.qc")[..60]);
    sandbox.fails("-l b.qc", 1, "truncated");
}

#[test]
fn what_may_be_a_part_or_is_nothing_replaces_no_file() {
    let sandbox = Sandbox::new();
    let archive = sandbox.ok("-c a");
    sandbox.write("b", b"precious");
    sandbox.write("b.qc", &[&archive[..], &archive[1..]].concat());
    sandbox.fails("-df b.qc", 1, "b was not replaced");
    sandbox.write("b.qc", &archive[..40]);
    sandbox.fails("-df --recover b.qc", 1, " 0 bytes were recovered");
    assert_eq!(sandbox.read("b"), b"precious");
}

#[test]
fn each_error_that_recovery_can_help_with_names_it() {
    let sandbox = Sandbox::new();
    let whole = sandbox.ok("-c --block-size 1K a");
    let changed = |at: usize| [&whole[..at], &[whole[at] ^ 2], &whole[at + 1..]].concat();
    let cut = whole[..whole.len() - 3].to_vec();
    let joined = [[&cut[..], &whole].concat(), [&whole[..], &changed(0)].concat()];
    for archive in [cut, changed(0), changed(4), changed(8)].into_iter().chain(joined) {
        sandbox.write("bad.qc", &archive);
        for run in ["-t", "-l", "-dc", "-df -o a", "-d --range 0:"] {
            sandbox.fails(&format!("{run} bad.qc"), 1, "qc -d --recover saves");
        }
        let recovery = sandbox.command("-dc --recover bad.qc").output().unwrap();
        assert!(
            !recovery.stdout.is_empty() && !String::from_utf8_lossy(&recovery.stderr).contains("--recover")
        );
    }
}
