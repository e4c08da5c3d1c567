use std::fs::File;
use std::io::Read;
use std::os::fd::OwnedFd;
use std::process::{Command, Stdio};

use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};

use crate::sandbox::{Sandbox, text};

/// The exit status of a run, and what it showed on the terminal that `attach` gave it.
fn on_terminal(
    mut command: Command,
    attach: fn(&mut Command, OwnedFd) -> &mut Command,
) -> (Option<i32>, String) {
    let screen = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).unwrap();
    grantpt(&screen).and_then(|()| unlockpt(&screen)).unwrap();
    let name = ptsname(&screen, Vec::new()).unwrap();
    let terminal = File::options().read(true).write(true).open(name.to_str().unwrap()).unwrap();
    let mut child =
        attach(command.env("TERM", "xterm").env_remove("NO_COLOR").stderr(Stdio::null()), terminal.into())
            .spawn()
            .unwrap();
    drop(command);
    let mut shown = Vec::new();
    // Reading the terminal ends with an error once the child has gone.
    let _ = File::from(screen).read_to_end(&mut shown);
    (child.wait().unwrap().code(), String::from_utf8_lossy(&shown).into())
}

#[test]
fn compressed_bytes_do_not_go_to_a_terminal_or_come_from_one() {
    let sandbox = Sandbox::new();
    assert_eq!(on_terminal(sandbox.command("-c a"), Command::stdout), (Some(1), String::new()));
    assert_eq!(on_terminal(sandbox.command("-d"), Command::stdin).0, Some(1));
    assert_eq!(on_terminal(sandbox.command("-cf a"), Command::stdout).0, Some(0));
}

#[test]
fn the_progress_bar_is_for_terminals_only() {
    let sandbox = Sandbox::new();
    sandbox.write("big", &text(20_000));
    let (status, shown) = on_terminal(sandbox.command("big"), Command::stderr);
    assert!(status == Some(0) && shown.contains("B/s") && shown.contains("left"), "{shown}");
    assert_eq!(on_terminal(sandbox.command("-qf big"), Command::stderr), (Some(0), String::new()));
    sandbox.ok("-f big");
}

#[test]
fn a_run_at_a_terminal_ends_with_one_line_of_sizes() {
    let sandbox = Sandbox::new();
    sandbox.write("b", &text(200));
    let shown = |args: &str| {
        let mut command = sandbox.command(args);
        command.stdout(Stdio::null());
        on_terminal(command, Command::stderr).1
    };
    let one = shown("a");
    assert!(one.starts_with("a: 6.1 KiB in an archive of ") && one.lines().count() == 1, "{one}");
    let both = shown("-f a b");
    assert!(both.starts_with("2 files: 12.2 KiB in archives of ") && both.lines().count() == 1, "{both}");
    assert_eq!(
        ["-df a.qc", "-t a.qc", "-vf a", "-vf a b"].map(|args| shown(args).lines().count()),
        [1, 1, 1, 3]
    );
    assert_eq!(["-qf a", "-dc a.qc", "-d a.qc -o -", "-l a.qc"].map(shown), [""; 4]);
}
