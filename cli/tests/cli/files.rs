use std::ffi::OsStr;
use std::fs::{self, File};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::time::{Duration, UNIX_EPOCH};

use crate::sandbox::{Sandbox, failed, succeeded, text};

#[test]
fn nothing_is_overwritten_without_force() {
    let sandbox = Sandbox::new();
    sandbox.write("a.qc", b"precious");
    sandbox.fails("a", 1, "a.qc: already exists");
    assert_eq!(sandbox.read("a.qc"), b"precious");
    sandbox.ok("-f a");
    assert_eq!(sandbox.ok("-dc a.qc"), text(200));
}

#[test]
fn the_input_is_never_the_output() {
    let sandbox = Sandbox::new();
    succeeded(sandbox.shell("ln -s a soft; ln a hard; ln -s a a.qc"));
    for command in
        ["qc -f a -o a", "qc -f a -o soft", "qc -f a -o hard", "qc -f a", "qc -c a >> a", "qc -f -o a < a"]
    {
        failed(sandbox.shell(command), 1, "is the input as well");
        assert_eq!(sandbox.read("a"), text(200));
    }
}

#[test]
fn mode_and_time_are_kept_and_a_pipe_gets_the_umask() {
    let sandbox = Sandbox::new();
    let time = UNIX_EPOCH + Duration::from_secs(1_000_000_000);
    File::open(sandbox.path("a")).unwrap().set_modified(time).unwrap();
    succeeded(sandbox.shell("chmod 741 a; umask 027; qc a; qc -d a.qc -o b; cat a | qc -o piped"));
    let [archive, restored, piped] =
        ["a.qc", "b", "piped"].map(|name| sandbox.path(name).metadata().unwrap());
    assert_eq!([&archive, &restored, &piped].map(|file| file.mode() & 0o777), [0o741, 0o741, 0o640]);
    assert_eq!([archive, restored].map(|file| file.modified().unwrap()), [time; 2]);
}

#[test]
fn a_fifo_given_as_output_is_written_and_left_as_it_was() {
    let sandbox = Sandbox::new();
    let script = "mkfifo -m 622 pipe; qc -dc pipe & qc -f a -o pipe; wait";
    assert_eq!(succeeded(sandbox.shell(script)), text(200));
    let pipe = sandbox.path("pipe").metadata().unwrap();
    assert!(pipe.file_type().is_fifo() && pipe.mode() & 0o777 == 0o622);
}

#[test]
fn links_and_fifos_are_read_only_on_request() {
    let sandbox = Sandbox::new();
    succeeded(sandbox.shell("ln -s a link; mkfifo pipe"));
    sandbox.fails("link", 1, "is a symbolic link");
    sandbox.fails("pipe", 1, "is not a regular file");
    assert_eq!(sandbox.filter("-d", &sandbox.ok("-c link")), text(200));
}

#[test]
fn odd_names_work_and_are_shown_escaped() {
    let sandbox = Sandbox::new();
    sandbox.write("-d", b"dash");
    sandbox.ok("-- -d");
    assert_eq!(sandbox.ok("-dc -- -d.qc"), b"dash");
    let name = OsStr::from_bytes(b"caf\xE9\x1B[2J");
    // Some file systems take only UTF-8.
    if fs::write(sandbox.path(name), "latin").is_ok() {
        succeeded(sandbox.command("").arg(name).output().unwrap());
        failed(sandbox.command("").arg(name).output().unwrap(), 1, r"caf\xe9\u{1b}[2J.qc: already exists");
        assert_eq!(succeeded(sandbox.shell("qc -dc caf*.qc")), b"latin");
    }
}

#[test]
fn recursion_takes_the_files_that_suit_and_follows_no_link() {
    let sandbox = Sandbox::new();
    succeeded(
        sandbox.shell("mkdir -p d/e; cp a d/x; cp a d/e/y; qc a -o d/old.qc; ln -s .. d/up; mkfifo d/pipe"),
    );
    sandbox.fails("d", 1, "is a directory; use -r");
    sandbox.fails("-r d -o out", 2, "-o takes one input");
    let files = || String::from_utf8(succeeded(sandbox.shell("find d -type f | sort | xargs"))).unwrap();
    sandbox.ok("-r --rm d");
    assert_eq!(files(), "d/e/y.qc d/old.qc d/x.qc\n");
    sandbox.write("d/plain", b"plain");
    sandbox.ok("-dr --rm d");
    assert_eq!((files().as_str(), sandbox.read("d/e/y")), ("d/e/y d/old d/plain d/x\n", text(200)));
}

#[test]
fn one_bad_file_does_not_stop_the_rest() {
    let sandbox = Sandbox::new();
    sandbox.write("b", b"b");
    sandbox.fails("a missing b", 1, "missing: No such file");
    assert_eq!(sandbox.names(), ["a", "a.qc", "b", "b.qc"]);
}

#[test]
fn a_derived_name_that_is_no_regular_file_is_not_written_through() {
    let sandbox = Sandbox::new();
    assert!(sandbox.shell("mkfifo a.qc").status.success());
    sandbox.fails("a", 1, "not a regular file");
    sandbox.fails("-f a", 1, "not a regular file");
}
