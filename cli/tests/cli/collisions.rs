//! No output replaces an input of its run, or another output.

use crate::sandbox::{Sandbox, failed, succeeded};

const EARLIER: &str = "is the output of an earlier input";
const INPUT: &str = "is one of the inputs";

#[test]
fn of_two_inputs_with_one_output_the_second_is_kept() {
    let runs = [
        ("", "--output-dir-flat out x/f y/f", "qc -dc out/f.qc"),
        ("", "-r --output-dir-flat out x y", "qc -dc out/f.qc"),
        ("mkdir out/x; ln -s x out/y", "--output-dir-mirror out x/f y/f", "qc -dc out/x/f.qc"),
        ("qc x/f -o g.qc; qc -F qm56 y/f -o g.qm56", "-d g.qc g.qm56", "qc -t g.qm56; cat g"),
    ];
    for (before, run, show) in runs {
        let sandbox = Sandbox::new();
        succeeded(sandbox.shell(&format!("mkdir x y out; echo one >x/f; echo two >y/f; {before}")));
        sandbox.fails(&format!("-f --rm {run}"), 1, EARLIER);
        assert_eq!(succeeded(sandbox.shell(&format!("{show}; cat y/f"))), b"one\ntwo\n", "{run}");
    }
}

#[test]
fn an_input_is_not_replaced_whenever_its_turn_comes() {
    let runs = [
        "qc -f a a.qc",
        "qc -f a.qc a",
        "ln -s a.qc link; qc -f a link",
        "ln -s . here; qc -f here/a a.qc",
        "qc -f a - <a.qc >/dev/null",
        "qc -c a >a.qc.qc; qc -df a.qc.qc a.qc",
        "echo a >a.qc; cp a.qc before; qc -f --filelist a.qc",
        "qc -f --train -B 1K a a.qc -o a.qc; qc -f --train -B 1K a.qc a -o a.qc",
    ];
    for run in runs {
        let sandbox = Sandbox::new();
        succeeded(sandbox.shell("echo precious | qc >a.qc; cp a.qc before"));
        failed(sandbox.shell(run), 1, INPUT);
        assert_eq!(sandbox.read("a.qc"), sandbox.read("before"), "{run}");
    }
}

#[test]
fn an_earlier_version_is_replaced_only_by_a_single_patch() {
    let sandbox = Sandbox::new();
    succeeded(sandbox.shell("cp a before; echo new | qc --patch-from a >a.qc"));
    sandbox.fails("-df --patch-from a a.qc other.qc", 1, "a: is the dictionary");
    assert_eq!(sandbox.read("a"), sandbox.read("before"));
    sandbox.ok("-df --patch-from a a.qc");
    assert_eq!(sandbox.read("a"), b"new\n");
}

#[test]
fn a_link_is_protected_only_if_an_input_is_reached_through_it() {
    let sandbox = Sandbox::new();
    succeeded(sandbox.shell("echo two | qc >b.qc; qc --rm a; ln -s a b; qc -df a.qc b.qc"));
    assert_eq!(sandbox.read("b"), b"two\n");
    failed(sandbox.shell("ln -sf a b.qc; ln -s b.qc c; qc -f b c"), 1, INPUT);
}

#[test]
fn an_input_may_be_named_twice_and_an_older_output_replaced() {
    let sandbox = Sandbox::new();
    sandbox.write("a.qc", b"older");
    sandbox.ok("-f a ./a");
    assert_eq!(sandbox.ok("-dc a.qc"), sandbox.read("a"));
}
