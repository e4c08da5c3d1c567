use crate::sandbox::{Sandbox, failed, succeeded, text};

#[test]
fn the_source_is_replaced_both_ways() {
    for (flags, archive) in [("", "a.qc"), ("--format qm56", "a.qm56")] {
        let sandbox = Sandbox::new();
        sandbox.ok(&format!("-k --rm {flags} a"));
        assert_eq!(sandbox.names(), [archive]);
        sandbox.ok(&format!("-d --rm {archive}"));
        assert_eq!((sandbox.names(), sandbox.read("a")), (vec!["a".to_owned()], text(200)));
    }
}

#[test]
fn nothing_is_deleted_unless_a_whole_file_replaces_it() {
    let sandbox = Sandbox::new();
    succeeded(sandbox.shell("qc a; ln -s a link"));
    let runs =
        ["-c a", "-dc a.qc", "-t a.qc", "-l a.qc", "-dt a.qc", "a -o -", "a -o /dev/null", "link -o out"];
    for run in
        runs.into_iter().chain(["-d --range 0:5 a.qc -o out", "-d --recover a.qc -o out", "--ablate a"])
    {
        for line in [format!("qc -qf --rm {run}"), format!("qc -qf {run} --rm")] {
            succeeded(sandbox.shell(&format!("{line}; test -f a -a -f a.qc -a -L link")));
        }
    }
    succeeded(sandbox.shell("qc -f --rm -k a; test -f a"));
    sandbox.fails("--rm -c a", 0, "a: kept in spite of --rm");
}

#[test]
fn trailing_bytes_keep_the_archive() {
    let sandbox = Sandbox::new();
    failed(sandbox.shell("qc --rm a; echo more >> a.qc; qc -d --rm a.qc"), 1, "trailing bytes");
    assert_eq!((sandbox.names().len(), sandbox.read("a")), (2, text(200)));
}

/// This file is regular, and reads differently each time.
#[cfg(target_os = "linux")]
#[test]
fn a_source_that_differs_from_its_archive_is_kept() {
    let sandbox = Sandbox::new();
    sandbox.fails("--rm /proc/sys/kernel/random/uuid -o out", 1, "differs from its new archive");
    assert_eq!(sandbox.names(), ["a"]);
}
