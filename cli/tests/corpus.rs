//! Real files through the real binary. They are other people's data, so these tests run only on
//! request, with their folders in `QC_CORPUS` and `QC_VECTORS`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use quasicryth::{Dictionary, Options};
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

/// The sizes to stay within are 0.95, 0.75 and 0.68 of `zstd -19` with its dictionary, and all of it with none.
#[test]
#[ignore = "needs QC_CORPUS"]
fn small_files_are_smaller_than_under_zstd() {
    let corpus = PathBuf::from(std::env::var_os("QC_CORPUS").expect("QC_CORPUS"));
    for (set, zstd_with, zstd_without) in [("manifests", 199_563, 400_606), ("pages", 405_008, 704_756)] {
        let mut paths: Vec<_> = fs::read_dir(corpus.join("small").join(set))
            .unwrap()
            .map(|entry| entry.unwrap().path())
            .collect();
        paths.sort();
        let half = |first| {
            paths.iter().skip(first).step_by(2).map(|path| fs::read(path).unwrap()).collect::<Vec<_>>()
        };
        let with =
            Options::new().dictionary(&Dictionary::train(&half(1), Dictionary::DEFAULT_BYTES).unwrap());
        let limits = [(3, 95), (6, 75), (9, 68)]
            .map(|(level, percent)| (with.clone().level(level), zstd_with * percent / 100));
        for (options, limit) in limits.into_iter().chain([(Options::new(), zstd_without)]) {
            let archives: Vec<u8> =
                half(0).iter().flat_map(|file| quasicryth::compress_with(file, &options).unwrap()).collect();
            assert!(archives.len() <= limit, "{set}: {} above {limit}", archives.len());
            assert!(quasicryth::decompress_with(&archives, &options).unwrap() == half(0).concat());
        }
    }
}
