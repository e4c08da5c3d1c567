//! Unusual descriptors, files and hosts.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::process::Stdio;

use rustix::fs::{OFlags, fcntl_setfl};

use crate::sandbox::{Sandbox, eventually, failed, succeeded, text};

#[test]
fn each_whole_block_is_delivered_while_the_input_stalls() {
    const BLOCK: usize = 100 << 10;
    let (sandbox, data) = (Sandbox::new(), text(10_000));
    let archive = sandbox.filter("--method store --block-size 100K", &data);
    for threads in ["-T1", "-T4"] {
        let output = File::create(sandbox.path("out")).unwrap();
        let mut child =
            sandbox.command(&format!("-d {threads}")).stdin(Stdio::piped()).stdout(output).spawn().unwrap();
        let (mut input, (early, late)) =
            (child.stdin.take().unwrap(), archive.split_at(2 * BLOCK + BLOCK / 2));
        input.write_all(early).unwrap();
        eventually(|| (sandbox.read("out").len() == 2 * BLOCK).then_some(()));
        input.write_all(late).unwrap();
        drop(input);
        assert!(child.wait().unwrap().success() && sandbox.read("out") == data);
    }
}

#[test]
fn non_blocking_pipes_are_waited_for() {
    let (sandbox, data) = (Sandbox::new(), text(30_000));
    let through = |args: &str, input: Vec<u8>| {
        let ((stdin, mut feed), (mut drain, stdout)) = (std::io::pipe().unwrap(), std::io::pipe().unwrap());
        fcntl_setfl(&stdin, OFlags::NONBLOCK).and(fcntl_setfl(&stdout, OFlags::NONBLOCK)).unwrap();
        let mut child = sandbox.command(args).stdin(stdin).stdout(stdout).spawn().unwrap();
        let feeder = std::thread::spawn(move || {
            input.chunks(100_000).for_each(|chunk| {
                std::thread::sleep(std::time::Duration::from_millis(30));
                feed.write_all(chunk).unwrap();
            })
        });
        let mut output = Vec::new();
        drain.read_to_end(&mut output).unwrap();
        assert!(feeder.join().is_ok() && child.wait().unwrap().success());
        output
    };
    assert!(through("-d", through("--method store", data.clone())) == data);
}

/// Compresses `a` into a pipe, and does `change` to it while the pipe is full.
fn compress_while(sandbox: &Sandbox, change: impl FnOnce(File)) -> std::process::Output {
    sandbox.write("a", &text(60_000));
    let mut command = sandbox.command("-c -T1 --method store --block-size 1K a");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut first = [0];
    child.stdout.as_mut().unwrap().read_exact(&mut first).unwrap();
    change(File::options().append(true).open(sandbox.path("a")).unwrap());
    let mut output = child.wait_with_output().unwrap();
    output.stdout.insert(0, first[0]);
    output
}

#[test]
fn a_source_that_is_truncated_fails_and_one_that_grows_is_read_on() {
    let sandbox = Sandbox::new();
    for len in [0, 1_000_000] {
        let archive =
            failed(compress_while(&sandbox, |file| file.set_len(len).unwrap()), 1, "a: was truncated");
        sandbox.write("cut.qc", &archive);
        sandbox.fails("-t cut.qc", 1, "truncated");
    }
    let archive =
        failed(compress_while(&sandbox, |mut file| file.write_all(b"more").unwrap()), 0, "a: changed");
    assert!(sandbox.filter("-d", &archive) == sandbox.read("a"));
}

#[test]
fn a_descriptor_named_as_the_output_is_written_where_it_stands() {
    let sandbox = Sandbox::new();
    sandbox.write("log", b"old");
    let script =
        "ln -s /dev/fd/4 link; qc a -fo /dev/fd/3 3>>log; qc a -o link 4>>log; qc a -fo /dev/stderr 2>>log";
    succeeded(sandbox.shell(script));
    assert_eq!(sandbox.read("log"), [b"old".to_vec(), sandbox.ok("-c a").repeat(3)].concat());
    failed(sandbox.shell("qc a -fo /dev/fd/3 3>&-"), 1, "Bad file descriptor");
    assert_eq!(sandbox.read("a"), text(200));
}

#[test]
fn zeros_come_back_as_holes_unless_that_is_turned_off() {
    let (sandbox, data) = (Sandbox::new(), [vec![0; 3_000_001], text(200), vec![0; 3 << 20]].concat());
    sandbox.write("a.qc", &sandbox.filter("-1", &data));
    succeeded(
        sandbox.shell("qc -d a.qc -o holes; qc -d --no-sparse a.qc -o full; qc -dc --sparse a.qc >stream"),
    );
    succeeded(sandbox.shell("qc -dc --sparse a.qc >>appended; truncate -s 6M probe"));
    let blocks = |name: &str| fs::metadata(sandbox.path(name)).unwrap().blocks();
    assert!(["holes", "full", "stream", "appended"].iter().all(|name| sandbox.read(name) == data));
    // Some file systems have no holes.
    assert!(blocks("probe") > 0 || 10 * blocks("holes").max(blocks("stream")) < blocks("full"));
}

#[test]
fn a_redirected_file_is_kept_as_private_as_a_named_one() {
    let sandbox = Sandbox::new();
    succeeded(sandbox.shell("umask 022; chmod 600 a; qc -o out <a; qc --explain -o picture a >/dev/null"));
    for name in ["out", "picture"] {
        assert_eq!(fs::metadata(sandbox.path(name)).unwrap().permissions().mode() & 0o777, 0o600);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn work_goes_on_when_no_thread_can_be_started() {
    let sandbox = Sandbox::new();
    sandbox.write("a", &text(20_000));
    // No system has room for a stack of this size.
    succeeded(sandbox.shell(
        "export RUST_MIN_STACK=9000000000000000000; qc -T4 --block-size 100K a; qc -dc -T4 a.qc | cmp - a",
    ));
}

#[cfg(target_os = "linux")]
#[test]
fn as_process_1_and_without_proc_a_signal_still_ends_it_cleanly() {
    let sandbox = Sandbox::new();
    let isolated = |script: &str| {
        let mut command = std::process::Command::new("unshare");
        command.args([
            "-rmpf",
            "sh",
            "-ec",
            &format!("mount -t tmpfs none /proc; {script}"),
            crate::sandbox::QC,
        ]);
        command.current_dir(sandbox.path("")).output()
    };
    if !isolated("true").is_ok_and(|output| output.status.success()) {
        return eprintln!("this system allows no namespaces");
    }
    succeeded(isolated("exec $0 -M50% a").unwrap());
    let feed = "mkfifo pipe; (exec >pipe; seq 100000; kill 1; sleep 60) 2>/dev/null &";
    assert_eq!(isolated(&format!("{feed} exec $0 -o out <pipe")).unwrap().status.code(), Some(143));
    succeeded(sandbox.shell("rm pipe; seq 100000 >b; qc -dc out | cmp - b; qc -0 --method store b"));
    let feed = feed.replace("seq 100000", "cat b.qc");
    assert_eq!(isolated(&format!("{feed} exec $0 -d -o c <pipe")).unwrap().status.code(), Some(143));
    assert_eq!(sandbox.names(), ["a", "a.qc", "b", "b.qc", "out", "pipe"]);
}
