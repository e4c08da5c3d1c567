//! What a script written for zstd or xz asks for.

use std::fs;

use crate::sandbox::{Sandbox, failed, succeeded, text};

#[test]
fn their_levels_become_ours() {
    let sandbox = Sandbox::new();
    let pairs = [
        ("-19", "-9"),
        ("--ultra -22", "-9"),
        ("-6e", "-7"),
        ("-9e", "-9"),
        ("--fast=3", "-0"),
        ("-k12T2", "-9"),
    ];
    for (theirs, ours) in pairs {
        assert_eq!(sandbox.ok(&format!("-c {theirs} a")), sandbox.ok(&format!("-c {ours} a")), "{theirs}");
    }
    sandbox.fails("-23 a", 2, "levels go from");
}

#[test]
fn flags_that_cannot_matter_change_nothing() {
    let (sandbox, reference) = (Sandbox::new(), include_str!("../../../docs/command.md"));
    let row = |fate: &str| reference.lines().filter(|line| line.contains(fate)).collect::<String>();
    let flags = |row: &str| {
        row.split('`').filter(|word| word.starts_with('-')).map(str::to_owned).collect::<Vec<_>>()
    };
    let (accepted, archive) = (flags(&row("| Accepted |")), sandbox.ok("-c a"));
    let others = [
        "-d -z",
        "-M0",
        "--memlimit=50%",
        "--memory=max",
        "--no-progress",
        "--single-thread",
        "-B0",
        "-F auto",
        "--verify",
        "--threads=max",
        "--block-size=0",
        "--block-size=1K --block-size=0",
        "--memlimit-compress=1K -M0",
        "-M1K --memlimit-compress=0",
    ];
    assert!(accepted.len() > 30);
    for flag in accepted.iter().map(String::as_str).chain(others) {
        assert_eq!(sandbox.ok(&format!("--to-stdout {flag} a")), archive, "{flag}");
    }
    let refusals = row("| Refused |");
    let refused: Vec<String> =
        refusals.split("| Refused |").skip(1).flat_map(|row| flags(row.split('|').next().unwrap())).collect();
    assert!(refused.len() > 5);
    refused.iter().for_each(|flag| drop(sandbox.fails(&format!("-c {flag} a"), 2, "error: ")));
    sandbox.fails("--block-list=1,2 a", 2, "use --block-size");
}

#[test]
fn a_flag_that_does_not_apply_gets_a_warning() {
    let sandbox = Sandbox::new();
    sandbox.fails("--no-sparse a", 0, "--no-sparse does not apply");
    sandbox.fails("-t --rm a.qc", 0, "--rm does not apply");
    sandbox.ok("-tq --rm a.qc");
    assert!(sandbox.fails("-t -dc a.qc", 0, "-d does not undo a -t").is_empty());
    sandbox.ok("-dc -t a.qc");
    sandbox.ok("--uncompress -c -9 --long -T2 a.qc");
}

#[test]
fn check_takes_the_next_word_only_if_that_names_a_check() {
    let sandbox = Sandbox::new();
    sandbox.write("crc32", b"text");
    assert_eq!(sandbox.ok("-c --check crc32 a"), sandbox.ok("-c --check a"));
    assert_eq!(sandbox.ok("-c --check -- crc32"), sandbox.ok("-c crc32"));
}

#[test]
fn a_suffix_names_archives_both_ways() {
    let sandbox = Sandbox::new();
    sandbox.ok("--rm -S .old a");
    assert_eq!(sandbox.names(), ["a.old"]);
    sandbox.ok("-dr --suffix=.old .");
    assert_eq!(sandbox.read("a"), text(200));
    sandbox.fails("-S x/y a", 2, "no slash");
}

#[test]
fn files_come_from_lists_and_go_to_directories() {
    let sandbox = Sandbox::new();
    ["tree/deep", "flat"].iter().for_each(|name| fs::create_dir_all(sandbox.path(name)).unwrap());
    ["tree/deep/b", "tree/c.GZ"].iter().for_each(|name| sandbox.write(name, b"text"));
    sandbox.write("list", b"a\ntree/deep/b\n");
    sandbox.ok("--filelist list --output-dir-flat flat");
    assert_eq!(sandbox.ok("-dc flat/b.qc flat/a.qc"), [b"text".to_vec(), text(200)].concat());
    sandbox.ok("-r --exclude-compressed --output-dir-mirror mirror tree");
    assert!(sandbox.path("mirror/tree/deep/b.qc").exists() && !sandbox.path("mirror/tree/c.GZ.qc").exists());
    assert_eq!(sandbox.filter("-dc --files0", b"flat/b.qc\0flat/b.qc"), b"texttext");
    sandbox.fails("--output-dir-mirror mirror tree/../a", 1, "out of the mirror");
    sandbox.fails("--filelist list --output-dir-flat flat", 1, "already exists");
}

#[test]
fn other_files_pass_through_but_damaged_archives_do_not() {
    let sandbox = Sandbox::new();
    let archive = sandbox.ok("-c a");
    for data in [&b""[..], b"Q", &text(200)] {
        assert_eq!(sandbox.filter("-dcf", data), data);
    }
    assert_eq!(sandbox.filter("-dcf", &archive), text(200));
    assert_eq!(sandbox.filter("-d --single-stream", &[&archive[..], b"junk"].concat()), text(200));
    sandbox.write("cut", &archive[..20]);
    sandbox.fails("-dcf cut", 1, "truncated");
    sandbox.fails("-dcf --no-pass-through a", 1, "not a Quasicryth archive");
}

#[cfg(unix)]
#[test]
fn it_answers_to_other_names() {
    let script = "for name in unqc qccat; do ln -s $(command -v qc) $name; done; qc a -o b.qc; ./unqc b.qc; ./qccat b b.qc";
    assert_eq!(succeeded(Sandbox::new().shell(script)), text(200).repeat(2));
}

#[cfg(unix)]
#[test]
fn a_listing_from_a_pipe_survives_trailing_junk() {
    let listing = failed(Sandbox::new().shell("(qc -c a; echo junk) | qc -l"), 1, "trailing bytes");
    assert!(String::from_utf8(listing).unwrap().contains(&format!(" {} ", text(200).len())));
}

#[test]
fn an_insertion_changes_little_of_an_rsyncable_archive() {
    let (sandbox, data) = (Sandbox::new(), text(60_000));
    let [old, new] = [data.clone(), [&data[..1000], b"new", &data[1000..]].concat()]
        .map(|data| sandbox.filter("-1 --rsyncable --block-size 256K", &data));
    let known: std::collections::HashSet<&[u8]> = old.windows(64).collect();
    let changed = new.chunks(64).filter(|chunk| !known.contains(chunk)).count();
    assert!(4 * 64 * changed < new.len(), "{changed} pieces of {} bytes", new.len());
}
