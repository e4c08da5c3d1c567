//! Whatever goes wrong, the folder is left as it was.

use std::fs;
use std::io::Write;
use std::os::unix::fs::MetadataExt;
use std::os::unix::process::ExitStatusExt;
use std::process::Stdio;

use rustix::process::{Pid, Signal, kill_process};

use crate::sandbox::{Sandbox, failed, text};

fn with_output() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("out", b"precious");
    sandbox
}

#[track_caller]
fn assert_untouched(sandbox: &Sandbox) {
    assert_eq!(
        (sandbox.names(), sandbox.read("out")),
        (vec!["a".to_owned(), "out".to_owned()], b"precious".to_vec())
    );
}

#[test]
fn a_signal_removes_the_private_temporary_file() {
    for signal in [Signal::INT, Signal::TERM, Signal::HUP] {
        let sandbox = with_output();
        let mut child = sandbox.command("-f --block-size 1K -o out").stdin(Stdio::piped()).spawn().unwrap();
        // More than a pipe holds, so the child has opened its output by the time this returns.
        let mut input = child.stdin.take().unwrap();
        input.write_all(&text(10_000)).unwrap();
        assert_eq!(fs::metadata(sandbox.path(&sandbox.names()[0])).unwrap().mode() & 0o777, 0o600);
        kill_process(Pid::from_child(&child), signal).unwrap();
        // A shell starts background jobs with SIGINT ignored, and nohup does so with SIGHUP.
        if is_ignored(signal) {
            kill_process(Pid::from_child(&child), Signal::TERM).unwrap();
        }
        assert!(child.wait().unwrap().signal().is_some());
        assert_untouched(&sandbox);
    }
}

fn is_ignored(signal: Signal) -> bool {
    let script = format!("kill -{} $$", signal.as_raw());
    std::process::Command::new("sh").args(["-c", &script]).status().unwrap().success()
}

#[test]
fn a_failed_write_names_the_output() {
    let sandbox = with_output();
    failed(sandbox.shell("ulimit -f 1; qc -f --rm --method store a -o out"), 1, "out: File too large");
    assert_untouched(&sandbox);
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    failed(Sandbox::new().shell("qc -c a > /dev/full"), 1, "No space left");
}

#[test]
fn a_bad_archive_leaves_nothing_of_its_good_blocks() {
    let sandbox = with_output();
    let archive = sandbox.ok("-c --block-size 1K a");
    sandbox.write("a", &archive[..archive.len() - 1]);
    sandbox.fails("-df --rm a -o out", 1, "truncated");
    assert_untouched(&sandbox);
}

#[test]
fn the_memory_limit_says_what_is_needed() {
    let sandbox = with_output();
    sandbox.fails("-f --memlimit 1M a -o out", 1, "MiB of memory are needed, and the limit is 1 MiB");
    assert_untouched(&sandbox);
    assert_eq!(sandbox.ok("-c -T4 --memlimit 20MiB a"), sandbox.ok("-c a"));
}
