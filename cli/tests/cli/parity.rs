//! `--protect` and `--repair`.

use crate::sandbox::{Sandbox, failed, succeeded, text};

/// A sandbox with the file `b`, and its protected archive as both `whole` and as `b.qc`.
fn protected() -> (Sandbox, Vec<u8>) {
    let sandbox = Sandbox::new();
    sandbox.write("b", &text(9000));
    succeeded(sandbox.shell("qc --method store --block-size 64K --protect b; cp b.qc whole"));
    let archive = sandbox.read("whole");
    (sandbox, archive)
}

#[test]
fn parity_is_added_through_a_pipe_or_to_an_archive_and_is_listed() {
    let sandbox = Sandbox::new();
    succeeded(sandbox.shell(
        "qc -c a >plain; cat a | qc --protect >piped; cp plain later; qc --protect later; cmp piped later
         cat plain | qc --protect=3% | cmp - piped; qc -t piped; qc -dc --protect piped | cmp - a
         qc -l piped | grep -q 'parity:3% '; cat piped plain | qc -l | grep -q 'parity:3%(on:'
         qc --protect=10 later; qc --index later; qc -l later | grep -q 'index:.*,parity:10% '
         qc -c --index --protect=10 a | cmp - later; test $(qcgrep -c words later) = $(grep -c words a)",
    ));
    for flags in ["--protect=0 a", "--protect=101 a", "--protect -F qm56 a", "--repair -d a"] {
        sandbox.fails(flags, 2, "error");
    }
}

#[test]
fn a_test_says_that_damage_can_be_repaired_and_a_repair_says_what_it_mended() {
    let (sandbox, mut archive) = protected();
    assert_eq!(failed(sandbox.shell("qc --repair b.qc"), 0, "b.qc: is not damaged"), b"");
    archive[..4096].fill(0);
    sandbox.write("b.qc", &archive);
    sandbox.fails("-t b.qc", 1, "it can be repaired with qc --repair");
    assert!(sandbox.fails("-dc --recover b.qc", 1, "bytes were recovered") == sandbox.read("b"));
    succeeded(
        sandbox.shell("cat b.qc | qc -q --repair | cmp - whole; qc -q --repair b.qc -o copy; cmp copy whole"),
    );
    assert!(sandbox.read("b.qc") == archive);
    failed(sandbox.shell("qc --repair b.qc"), 0, "b.qc: rebuilt bytes 0..");
    assert!(sandbox.read("b.qc") == sandbox.read("whole"));
}

#[test]
fn past_the_reach_of_parity_the_archive_is_left_as_it_is() {
    let (sandbox, whole) = protected();
    let mut archive = whole.clone();
    archive[70_000..99_000].fill(0);
    sandbox.write("b.qc", &archive);
    sandbox.fails("-t b.qc", 1, "cannot be repaired by its parity; qc -d --recover");
    sandbox.fails("--repair b.qc", 1, "the damage is beyond its parity; qc -d --recover");
    sandbox.fails("--protect=50 b.qc", 1, "the parity does not agree");
    assert!(sandbox.read("b.qc") == archive);
    let joined = [&archive[..], &whole[9..]].concat();
    sandbox.write("b.qc", &joined);
    sandbox.fails("--repair b.qc", 1, "what could be mended is in b.partial.qc");
    assert!(sandbox.read("b.qc") == joined && sandbox.read("b.partial.qc") == [archive, whole].concat());
    sandbox.fails("--repair b", 1, "it has no parity");
}
