//! Directories that give rights, and processes that lack some.

use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt};

use rustix::fs::{XattrFlags, getxattr, setxattr};
use rustix::process::geteuid;

use crate::sandbox::{Sandbox, succeeded, text};

const NOBODY: u32 = 65534;
const ACCESS: &str = "system.posix_acl_access";
const DEFAULT: &str = "system.posix_acl_default";

/// Runs a command as root with no capability but that of changing owners.
const ONLY_CHOWN: &str = "setpriv --bounding-set=-all,+chown --inh-caps=-all";

/// An access list by which the owner and one other user may read and write, and nobody else may.
fn list() -> Vec<u8> {
    // Version 2, then a tag, rights and an identifier for the owner, one user, the group, the mask and the others.
    let entry = |(tag, rights, id): (u16, u16, u32)| {
        [&tag.to_le_bytes()[..], &rights.to_le_bytes(), &id.to_le_bytes()].concat()
    };
    let entries = [(1, 6, !0), (2, 6, NOBODY), (4, 0, !0), (16, 6, !0), (32, 0, !0)].map(entry);
    [vec![2, 0, 0, 0], entries.concat()].concat()
}

fn list_of(sandbox: &Sandbox, name: &str) -> Option<Vec<u8>> {
    let mut found = [0; 100];
    getxattr(sandbox.path(name), ACCESS, &mut found).ok().map(|len| found[..len].to_vec())
}

fn mode_of(sandbox: &Sandbox, name: &str) -> u32 {
    fs::metadata(sandbox.path(name)).unwrap().permissions().mode() & 0o777
}

#[test]
fn an_output_has_the_access_list_of_its_source_and_not_of_its_directory() {
    let sandbox = Sandbox::new();
    sandbox.write("b", b"text");
    if setxattr(sandbox.path("a"), ACCESS, &list(), XattrFlags::empty()).is_err() {
        return eprintln!("this file system has no access lists");
    }
    setxattr(sandbox.path(""), DEFAULT, &list(), XattrFlags::empty()).unwrap();
    sandbox.ok("a b");
    assert_eq!((list_of(&sandbox, "a.qc"), list_of(&sandbox, "b.qc")), (Some(list()), None));
}

#[test]
fn the_output_of_a_pipe_has_the_rights_of_any_new_file() {
    let sandbox = Sandbox::new();
    succeeded(sandbox.shell("umask 027; cat a | qc -o masked"));
    assert_eq!(mode_of(&sandbox, "masked"), 0o640);
    if setxattr(sandbox.path(""), DEFAULT, &list(), XattrFlags::empty()).is_err() {
        return eprintln!("this file system has no access lists");
    }
    succeeded(sandbox.shell(
        "umask 022; cat a | qc -o packed; cat a | qc --flush-timeout 9 -o live; cat packed | qc -do plain",
    ));
    for name in ["packed", "live", "plain"] {
        assert_eq!((mode_of(&sandbox, name), list_of(&sandbox, name)), (0o660, Some(list())), "{name}");
    }
}

#[test]
fn the_right_to_change_owners_is_enough_to_keep_one() {
    let sandbox = Sandbox::new();
    if !geteuid().is_root() || !sandbox.shell(&format!("{ONLY_CHOWN} chown {NOBODY} a")).status.success() {
        return eprintln!("this process cannot give files away");
    }
    succeeded(sandbox.shell(&format!("chmod 644 a; {ONLY_CHOWN} qc a; {ONLY_CHOWN} qc -f --rm a")));
    assert_eq!(fs::metadata(sandbox.path("a.qc")).unwrap().uid(), NOBODY);
    assert_eq!((sandbox.names().len(), sandbox.ok("-dc a.qc")), (1, text(200)));
}

#[test]
fn a_source_is_removed_from_a_directory_that_cannot_be_listed() {
    let (sandbox, unprivileged) = (Sandbox::new(), if geteuid().is_root() { ONLY_CHOWN } else { "" });
    if !sandbox.shell(&format!("{unprivileged} true")).status.success() {
        return eprintln!("this process cannot drop its capabilities");
    }
    succeeded(sandbox.shell(&format!(
        "mkdir drop; mv a drop; chmod 300 drop; {unprivileged} qc --rm drop/a; chmod 700 drop; test ! -e drop/a"
    )));
    assert_eq!(sandbox.ok("-dc drop/a.qc"), text(200));
}
