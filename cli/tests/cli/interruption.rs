//! Whatever goes wrong, nothing that was read is lost, and no temporary file is left.

use std::io::Write;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, ChildStdin, Stdio};

use rustix::process::{Pid, Signal, kill_process};

use crate::sandbox::{Sandbox, eventually, failed, text};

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

/// Starts `qc`, and returns once it has read most of `text(10_000)` from a pipe that stays open.
fn reading(sandbox: &Sandbox, args: &str) -> (Child, ChildStdin) {
    let mut child = sandbox.command(args).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    input.write_all(&text(10_000)).unwrap();
    (child, input)
}

fn requests() -> impl Iterator<Item = Signal> {
    // A shell starts background jobs with SIGINT ignored, and nohup does so with SIGHUP.
    [Signal::INT, Signal::TERM, Signal::HUP].into_iter().filter(|&signal| !is_ignored(signal))
}

#[test]
fn a_signal_finishes_the_archive_of_a_stream() {
    for (signal, how) in requests().zip(["-T1", "-T2 --block-size 10K", "--format qm56"].into_iter().cycle())
    {
        let sandbox = Sandbox::new();
        let (mut child, _input) = reading(&sandbox, &format!("{how} -o out"));
        kill_process(Pid::from_child(&child), signal).unwrap();
        assert_eq!(child.wait().unwrap().signal(), Some(signal.as_raw()));
        assert!(sandbox.ok("-dc out") == text(10_000));
    }
}

#[test]
fn a_signal_keeps_the_part_of_an_array_that_has_come() {
    for how in ["--shape 1000x1000", "--shape 90x99x99 --dtype f64le --block-size 100K"] {
        let sandbox = Sandbox::new();
        let (mut child, _input) = reading(&sandbox, &format!("{how} -o out"));
        kill_process(Pid::from_child(&child), Signal::TERM).unwrap();
        assert_eq!(child.wait().unwrap().signal(), Some(Signal::TERM.as_raw()));
        assert!(sandbox.ok("-dc out") == text(10_000));
    }
}

#[test]
fn a_second_signal_stops_at_once() {
    // Nobody reads the output, so the archive can never be finished.
    let (mut child, _input) = reading(&Sandbox::new(), "--method store");
    let status = eventually(|| {
        kill_process(Pid::from_child(&child), Signal::TERM).unwrap();
        child.try_wait().unwrap()
    });
    assert_eq!(status.signal(), Some(Signal::TERM.as_raw()));
}

#[test]
fn a_signal_leaves_nothing_of_a_decompression() {
    let killable = cfg!(target_os = "linux").then_some(Signal::KILL);
    for signal in requests().chain(killable) {
        let sandbox = with_output();
        let archive = sandbox.filter("--method store --block-size 1K", &text(10_000));
        let mut child = sandbox.command("-df -o out").stdin(Stdio::piped()).spawn().unwrap();
        // More than a pipe holds, so the child has opened its output by the time this returns.
        let mut input = child.stdin.take().unwrap();
        input.write_all(&archive).unwrap();
        kill_process(Pid::from_child(&child), signal).unwrap();
        assert_eq!(child.wait().unwrap().signal(), Some(signal.as_raw()));
        assert_untouched(&sandbox);
    }
}

#[test]
fn with_a_flush_timeout_a_kill_loses_nothing_that_has_waited() {
    let sandbox = Sandbox::new();
    let (mut child, _input) = reading(&sandbox, "--flush-timeout 20 -o out");
    eventually(|| (sandbox.command("-dc out").output().unwrap().stdout == text(10_000)).then_some(()));
    child.kill().and_then(|()| child.wait()).unwrap();
    assert!(sandbox.fails("-dc out", 1, "truncated") == text(10_000));
}

#[cfg(target_os = "linux")]
#[test]
fn running_out_of_memory_is_a_clear_error() {
    let sandbox = with_output();
    sandbox.write("a", &text(60_000));
    let mut failures = 0;
    for kib in (16_000..44_000).step_by(2000) {
        let output = sandbox.shell(&format!("ulimit -v {kib}; exec qc -9 --method mix -f a -o out"));
        // Under the lowest limits the program cannot even be loaded.
        if output.status.code() != Some(127) {
            failed(output, 1, "out of memory");
            failures += 1;
        }
        assert_untouched(&sandbox);
    }
    assert!(failures > 5);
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
