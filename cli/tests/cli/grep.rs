//! `qcgrep`, beside GNU grep.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Output, Stdio};

use crate::logs::packed;
use crate::sandbox::{Sandbox, failed, succeeded, text};

const QCGREP: &str = env!("CARGO_BIN_EXE_qcgrep");

const ODD_LINES: &str = "foo bar\nfoobar_baz Foo\n\na+b (c) {2} a|b aab ab\n*star^caret$dollar\\back]\nÉté ÉTÉ été\n\tcr\r\n-dash- &&\nno newline foo";

fn run(program: &str, sandbox: &Sandbox, folder: &str, args: &[&str]) -> Output {
    Command::new(program)
        .args(args)
        .current_dir(sandbox.path(folder))
        .env("LC_ALL", "C.UTF-8")
        .stdin(Stdio::null())
        .output()
        .unwrap()
}

fn qcgrep(sandbox: &Sandbox, args: &str) -> Output {
    run(QCGREP, sandbox, ".", &args.split(' ').collect::<Vec<_>>())
}

/// The folders `plain` and `packed` have files of the same names and contents.
fn two_folders() -> Sandbox {
    let sandbox = Sandbox::new();
    succeeded(sandbox.shell("mkdir -p plain/sub packed/sub"));
    let mut files = vec![
        ("odd", ODD_LINES.into(), "qc"),
        ("empty", Vec::new(), "qc"),
        ("sub/only.log", text(9), "zstd"),
        ("sub/skip.txt", text(9), "plain"),
    ];
    files.extend(["qc", "gzip", "zstd", "xz", "bzip2", "plain"].map(|format| (format, text(400), format)));
    for (name, contents, format) in files {
        sandbox.write(format!("plain/{name}"), &contents);
        let archive = match format {
            "qc" => sandbox.filter("-1 --index --block-size 1K", &contents),
            "plain" => contents,
            _ => packed(format, &contents),
        };
        sandbox.write(format!("packed/{name}"), &archive);
    }
    sandbox
}

#[test]
#[cfg(target_os = "linux")]
fn its_output_and_status_are_those_of_gnu_grep() {
    let sandbox = two_folders();
    let compare = |args: Vec<&str>| {
        let [ours, theirs] = [(QCGREP, "packed"), ("grep", "plain")]
            .map(|(program, folder)| run(program, &sandbox, folder, &args));
        let shown =
            |output: &Output| (output.status.code(), String::from_utf8_lossy(&output.stdout).into_owned());
        assert_eq!(shown(&ours), shown(&theirs), "{args:?}: {}", String::from_utf8_lossy(&ours.stderr));
    };
    let flags = [
        "-n",
        "-c",
        "-l",
        "-L",
        "-q",
        "-o -n",
        "-v -c",
        "-v -n -m2",
        "-i -w",
        "-x",
        "-h -m1 -A2",
        "-m2 -A40 -n",
        "-H -B2",
        "-C1 -n",
        "-C0",
        "-o -C1",
        "-c -m3",
        "-m0",
        "-lv",
        "--color=always -n -C1",
        "--color=always -v -A1",
        "--color=always -oi",
        "--color=always -c",
        "--color=always -l",
        "-ov -C1",
    ];
    for (flags, pattern) in
        flags.iter().flat_map(|flags| ["holds 1[0-9] ", "foo", "absent", ""].map(|pattern| (flags, pattern)))
    {
        for files in ["qc", "odd qc empty gzip zstd xz bzip2 plain"] {
            compare(flags.split(' ').chain([pattern]).chain(files.split(' ')).collect());
        }
    }
    let patterns = [
        "a+b",
        r"a\+b",
        "(c)",
        r"\(a\|o\)\{2\}",
        "a{2}b",
        "a{,1}b",
        "a|ab",
        "a|b",
        "*star",
        r"r^c",
        r"t$d",
        "^$",
        r"\<foo\>",
        r"\Bbar",
        r"[]\]",
        "[^[:alnum:] ]",
        "[[:upper:]]t",
        "[a-c-]\\+",
        "[&&-]",
        "é.é",
        "r.$",
        "b+?",
        r"\w*_\w*",
        "(",
        r"\(",
        "[a",
        "a\\",
        "foo\nstar",
        "o*",
        "(^|_)ba.",
        r"\.",
        "[[.-.]]d",
        "É*t",
        "[b-a]",
        "[[:nothing:]]",
    ];
    for (pattern, syntax) in
        patterns.iter().flat_map(|pattern| ["-G", "-E", "-F"].map(|syntax| (pattern, syntax)))
    {
        for flags in ["-no", "-nwi"] {
            compare(vec![syntax, flags, "-e", pattern, "odd"]);
        }
    }
    for args in [
        "-e foo -e holds.7 odd qc",
        "-F -f ../plain/odd -c odd qc",
        "-f /dev/null odd",
        "-v -f /dev/null odd",
        "foo absent odd",
        "-q foo absent odd",
        "-s foo absent",
        "foo sub",
        "-r -c 5 qc",
        "-r 5 sub --include=*.log",
        "-r 5 sub --exclude=*.txt",
        "-rl 5 --include=*.* --exclude=skip*",
        "-rl foo --exclude-dir=sub",
        "5 sub/only.log qc --exclude=*.log",
        "-c foo -",
        "-H -c foo",
        "-E -F foo odd",
    ] {
        compare(args.split(' ').collect());
    }
}

#[test]
fn damage_is_an_error_and_never_no_match() {
    let sandbox = two_folders();
    for format in ["qc", "gzip", "zstd", "xz", "bzip2"] {
        let whole = sandbox.read(format!("packed/{format}"));
        for (at, len) in
            [(0, whole.len()), (60, whole.len()), (whole.len(), 99), (whole.len(), 1), (whole.len(), 0)]
        {
            let mut damaged = whole[..len].to_vec();
            damaged.get_mut(at).into_iter().for_each(|byte| *byte ^= 4);
            sandbox.write("bad.gz", &damaged);
            let output = qcgrep(&sandbox, "-c -v Line bad.gz");
            assert_eq!(output.status.code(), Some(2), "{format} {at} {len}");
            assert_eq!(failed(output, 2, "qcgrep: bad.gz: "), b"");
        }
    }
    sandbox.write("named.qc", b"QM56 is only text\n");
    assert_eq!(succeeded(qcgrep(&sandbox, "-c text named.qc")), b"1\n");
    failed(qcgrep(&sandbox, r"\(a\)\1 a"), 2, "back-references are not supported");
}

#[test]
fn a_bad_index_draws_a_warning_and_the_same_answer() {
    let sandbox = two_folders();
    failed(qcgrep(&sandbox, "--stats absent packed/qc"), 1, "decoded 0 of 13 blocks");
    let mut archive = sandbox.read("packed/qc");
    let at = archive.len() - 30;
    archive[at] ^= 1;
    sandbox.write("bad", &archive);
    assert_eq!(failed(qcgrep(&sandbox, "-c words bad"), 0, "its index is damaged"), b"400\n");
    sandbox.fails("-t bad", 1, "a section fails its CRC");
}

#[test]
fn a_pipe_of_any_format_is_searched_and_its_lines_are_not_held_back() {
    let sandbox = two_folders();
    let counts = sandbox
        .shell("for f in qc gzip zstd xz bzip2 plain; do cat packed/$f packed/$f | qcgrep -c words; done");
    assert_eq!(succeeded(counts), b"800\n".repeat(6));
    let mut child =
        Command::new(QCGREP).args(["-m2", "a"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut input, mut output) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for line in ["a", "aa"] {
        writeln!(input, "b\n{line}").unwrap();
        assert_eq!(output.next().unwrap().unwrap(), line);
    }
    assert!(child.wait().unwrap().success());
}

#[test]
fn many_files_keep_their_order_and_the_output_is_not_searched() {
    let sandbox = Sandbox::new();
    (0..40).for_each(|number| {
        sandbox.write(format!("f{number:02}"), &text(if number % 7 == 0 { 40_000 } else { 3 }))
    });
    let [serial, parallel] =
        ["1", "4"].map(|threads| succeeded(qcgrep(&sandbox, &format!("-j{threads} -r Line"))));
    assert!(serial == parallel && serial.starts_with(b"a:Line 0"));
    failed(sandbox.shell("qcgrep -r Line >out"), 2, "out: is both an input and the output");
}
