//! Real files through the real binary. They are other people's data, so these tests run only on
//! request, with their folders in `QC_CORPUS` and `QC_VECTORS`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use sha2::{Digest, Sha256};

fn qc(flags: &str, file: &Path) -> Vec<u8> {
    let output =
        Command::new(env!("CARGO_BIN_EXE_qc")).args(flags.split(' ')).arg("-c").arg(file).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

/// A change of size, for better or worse, shows as a change to `corpus_sizes.tsv`.
#[test]
#[ignore = "needs QC_CORPUS"]
fn the_corpus_comes_back_at_the_recorded_sizes() {
    let corpus = PathBuf::from(std::env::var_os("QC_CORPUS").expect("QC_CORPUS"));
    let measure = |line: &str| {
        let [name, flags, _] = line.split('\t').collect::<Vec<_>>()[..] else { panic!("bad line {line}") };
        let (archive, file) = (qc(flags, &corpus.join(name)), tempfile::NamedTempFile::new().unwrap());
        fs::write(&file, &archive).unwrap();
        assert!(qc("-d", file.path()) == fs::read(corpus.join(name)).unwrap(), "{name} at {flags}");
        format!("{name}\t{flags}\t{}\n", archive.len())
    };
    let recorded = include_str!("corpus_sizes.tsv");
    let measured: String = recorded.lines().map(measure).collect();
    assert!(measured == recorded, "the sizes are now:\n{measured}");
}

#[test]
#[ignore = "needs QC_VECTORS"]
fn the_authors_archives_decode_or_are_refused_as_their_manifest_says() {
    let vectors = PathBuf::from(std::env::var_os("QC_VECTORS").expect("QC_VECTORS"));
    let manifest = fs::read_to_string(vectors.join("MANIFEST.tsv")).unwrap();
    assert!(manifest.lines().count() > 1);
    for line in manifest.lines().skip(1) {
        let [name, _, _, _, sha256, _, expect] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("bad line {line}")
        };
        match quasicryth::decompress(&fs::read(vectors.join(name)).unwrap()) {
            Ok(data) => {
                assert_eq!((expect, &*format!("{:x}", Sha256::digest(data))), ("decode", sha256), "{name}")
            }
            Err(error) => assert_eq!(expect, "reject", "{name}: {error}"),
        }
    }
}
