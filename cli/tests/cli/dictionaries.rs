use crate::sandbox::{Sandbox, text};

fn record(id: usize) -> Vec<u8> {
    let city = ["Nîmes", "Oslo", "Valparaíso"][id % 3];
    format!(
        "{{\"parcel\":{},\"city\":\"{city}\",\"status\":\"waiting for collection at the depot\"}}\n",
        id * id
    )
    .into_bytes()
}

/// A sandbox with samples in the folder `in`, their dictionary `dict`, and the unseen record `r`.
fn trained() -> Sandbox {
    let sandbox = Sandbox::new();
    std::fs::create_dir(sandbox.path("in")).unwrap();
    (0..60).for_each(|id| sandbox.write(format!("in/{id:02}"), &record(id)));
    sandbox.write("r", &record(777));
    sandbox.ok("-q --train -r in -o dict --maxdict=20K");
    sandbox
}

fn listed_id(sandbox: &Sandbox, name: &str) -> String {
    let report = String::from_utf8(sandbox.ok(&format!("-l {name}"))).unwrap();
    report.split_once("dict:").unwrap().1.split(' ').next().unwrap().to_owned()
}

#[test]
fn a_dictionary_shrinks_a_record_and_is_named_in_its_archive() {
    let sandbox = trained();
    sandbox.ok("--rm -D dict r");
    assert!(sandbox.read("r.qc").len() < 25 && sandbox.read("dict").len() <= 20 << 10);
    let id = listed_id(&sandbox, "r.qc");
    assert!(listed_id(&sandbox, "dict").starts_with(&id));
    sandbox.fails(
        "-d r.qc",
        1,
        &format!("r.qc: the archive needs dictionary {id}, and none was given; use -D"),
    );
    sandbox.fails("-t --patch-from a r.qc", 1, "but the one given is");
    sandbox.write("cut", &sandbox.read("dict")[..200]);
    sandbox.fails("-d -D cut r.qc", 1, "cut: the dictionary is truncated");
    sandbox.fails("-d -D a r.qc", 1, "a: not a Quasicryth dictionary; make one with --train");
    assert_eq!(sandbox.ok("-d -D dict --range 2:6 r.qc"), b"parcel");
    sandbox.ok("-d -D dict r.qc");
    assert_eq!(sandbox.read("r"), record(777));
    sandbox.fails("-D dict -F qm56 r", 2, "QM56 has no dictionaries");
}

#[test]
fn files_a_list_and_lines_are_the_same_samples() {
    let sandbox = trained();
    sandbox.write("list", (0..60).map(|id| format!("in/{id:02}\n")).collect::<String>().as_bytes());
    sandbox.write("all", &(0..60).flat_map(record).collect::<Vec<u8>>());
    sandbox.fails(
        "--train-cover=k=50 --maxdict 20K --filelist list",
        0,
        "3 samples kept out of training average 7",
    );
    sandbox.fails("--train --maxdict 20K --lines all -o lines", 0, "from 57 samples");
    assert!(
        sandbox.read("dictionary") == sandbox.read("dict") && sandbox.read("lines") == sandbox.read("dict")
    );
    sandbox.fails("--train all -o few", 1, "too few samples: 1, but training needs 6 and works best with hundreds; give a file for each, or use --lines");
    sandbox.fails("--train -r in -o dict", 1, "already exists");
    sandbox.fails("--train -r in absent -o few", 1, "absent: ");
    sandbox.fails("--train -r in --maxdict 9", 2, "at least 256");
    assert!(!sandbox.path("few").exists());
}

#[test]
fn the_dictionary_is_neither_deleted_nor_overwritten() {
    let sandbox = trained();
    let file = sandbox.read("dict");
    sandbox.fails("--rm -D dict dict", 0, "kept in spite of --rm, since it is the dictionary");
    sandbox.fails("-f -D dict r -o dict", 1, "dict: is the dictionary");
    assert!(sandbox.read("dict") == file);
}

#[cfg(unix)]
#[test]
fn a_dictionary_is_as_private_as_its_most_private_sample() {
    let sandbox = trained();
    let mode = sandbox
        .shell("chmod 644 in/*; chmod 600 in/31; qc -q --train -r in -o private; ls -l private")
        .stdout;
    assert!(mode.starts_with(b"-rw-------"), "{}", String::from_utf8_lossy(&mode));
}

#[test]
fn a_patch_updates_the_old_version_in_place() {
    let (sandbox, new) = (Sandbox::new(), [&text(60_000)[500..], b"The end.\n"].concat());
    sandbox.write("old", &text(60_000));
    sandbox.write("new", &new);
    sandbox.ok("--patch-from=old new -o patch");
    assert!(sandbox.read("patch").len() < 200);
    sandbox.fails("-d -M 100K --patch-from old patch -o other", 1, "old: does not fit in");
    sandbox.ok("-df --patch-from old patch -o old");
    assert!(sandbox.read("old") == new);
}

#[test]
fn an_archive_as_the_earlier_version_gets_a_warning() {
    let sandbox = Sandbox::new();
    sandbox.ok("a");
    sandbox.fails("--patch-from a.qc a -o patch", 0, "a.qc: is compressed, so the patch will be large");
    assert_eq!(sandbox.ok("-dc --patch-from a.qc patch"), text(200));
    sandbox.write("a.gz", b"\x1f\x8b\x08 and so on");
    sandbox.fails("-c --patch-from a.gz a", 0, "<(gzip -dc OLD)");
}
