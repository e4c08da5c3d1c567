//! `--index`, `--tail`, `--since`, `--until` and `--recompress`.

use std::io::{Read, Write};

use crate::sandbox::{Sandbox, failed, succeeded, text};

pub(crate) fn packed(format: &str, data: &[u8]) -> Vec<u8> {
    let mut packed = Vec::new();
    match format {
        "gzip" => flate2::read::GzEncoder::new(data, flate2::Compression::fast()).read_to_end(&mut packed),
        "xz" => xz2::read::XzEncoder::new(data, 1).read_to_end(&mut packed),
        "bzip2" => bzip2::read::BzEncoder::new(data, bzip2::Compression::fast()).read_to_end(&mut packed),
        _ => zstd::Encoder::new(&mut packed, 1).and_then(|mut encoder| {
            encoder.include_checksum(true)?;
            encoder.write_all(data)?;
            encoder.finish().map(|_| 0)
        }),
    }
    .unwrap();
    packed
}

const SUFFIXES: [(&str, &str); 4] = [("gzip", "gz"), ("zstd", "zst"), ("xz", "xz"), ("bzip2", "bz2")];

#[test]
fn the_end_is_read_by_lines_or_by_bytes_from_a_file_or_a_pipe() {
    let sandbox = Sandbox::new();
    succeeded(sandbox.shell(
        "qc --block-size 1K a
         for n in 0 1 77 999; do tail -n $n a >want; qc -d --tail $n a.qc | cmp - want; cat a.qc | qc -d --tail $n | cmp - want; done
         tail -c 2048 a >want; qc -d --range=-2K: a.qc | cmp - want; qc -d --range -2K: a.qc | cmp - want
         qc -d --range=-1G: a.qc | cmp - a; test $(qc -d --range=-7:5 a.qc) = words",
    ));
}

#[test]
fn a_window_goes_by_the_local_zone_and_keeps_stack_traces() {
    let sandbox = Sandbox::new();
    sandbox.write("log", b"banner\n2025-03-01T09:59:59Z a\n2025-03-01T10:00:00Z b\n\tat b\n2025-03-01T10:10:00Z c\n\tat c\n2025-03-01 12:05:00 d\n");
    let window = "--since '2025-03-01 12:00' --until 2025-03-01T10:10Z";
    let script = format!(
        "export TZ=EET-2; qc --index log; qc -d {window} log.qc; cat log.qc | qc -d {window}; qcgrep {window} '' log"
    );
    assert_eq!(
        succeeded(sandbox.shell(&script)),
        b"2025-03-01T10:00:00Z b\n\tat b\n2025-03-01 12:05:00 d\n".repeat(3)
    );
    assert_eq!(sandbox.ok("-d --since -1h log.qc"), b"");
    sandbox.ok("a");
    sandbox.fails("-d --since today a.qc", 1, "no line has a time");
    sandbox.fails("-d --since soon a.qc", 2, "expected a time");
}

#[test]
fn an_archive_is_indexed_in_place_with_its_rights_and_times_or_left_as_it_was() {
    let sandbox = Sandbox::new();
    succeeded(sandbox.shell("qc --block-size 1K a; chmod 640 a.qc; touch -t 200101010000 a.qc; cp -p a.qc old; qc --index --rm a.qc; cat old | qc --index | cmp - a.qc"));
    let [old, new] = ["old", "a.qc"].map(|name| {
        sandbox.path(name).metadata().map(|file| (file.permissions(), file.modified().unwrap())).unwrap()
    });
    assert!(old == new && sandbox.read("a.qc").starts_with(&sandbox.read("old")));
    assert!(
        String::from_utf8(sandbox.ok("-l a.qc")).unwrap().contains("index:")
            && sandbox.ok("-dc a.qc") == sandbox.read("a")
    );
    let mut damaged = sandbox.read("old");
    damaged[200] ^= 1;
    sandbox.write("bad.qc", &damaged);
    sandbox.fails("--index bad.qc", 1, "damaged");
    failed(sandbox.shell("cp old full.qc; ulimit -f 1; qc --index full.qc"), 1, "full.qc");
    assert!(sandbox.read("bad.qc") == damaged && sandbox.read("full.qc") == sandbox.read("old"));
    assert_eq!(sandbox.names(), ["a", "a.qc", "bad.qc", "full.qc", "old"]);
}

#[test]
fn a_folder_of_other_formats_is_recompressed_with_all_joined_members() {
    let sandbox = Sandbox::new();
    for (format, suffix) in SUFFIXES {
        let padding = vec![0; if format == "zstd" { 0 } else { 8 }];
        sandbox.write(
            format!("{format}.{suffix}"),
            &[packed(format, &text(9)), packed(format, b""), packed(format, &text(300)), padding].concat(),
        );
    }
    sandbox.write("t.tgz", &packed("gzip", b"tar"));
    succeeded(sandbox.shell(
        "chmod 604 xz.xz; touch -t 200101010000 xz.xz; cp -p xz.xz old; qc -r --recompress --index --rm .",
    ));
    assert_eq!(sandbox.names(), ["a", "bzip2.qc", "gzip.qc", "old", "t.tar.qc", "xz.qc", "zstd.qc"]);
    SUFFIXES.iter().for_each(|(format, _)| {
        assert!(sandbox.ok(&format!("-dc {format}.qc")) == [text(9), text(300)].concat())
    });
    let [old, new] = ["old", "xz.qc"].map(|name| {
        sandbox.path(name).metadata().map(|file| (file.permissions(), file.modified().unwrap())).unwrap()
    });
    assert_eq!(old, new);
    assert_eq!(succeeded(sandbox.shell("cat old | qc --recompress --index")), sandbox.read("xz.qc"));
    sandbox.fails("old", 0, "is in xz format and will hardly shrink; use --recompress");
    sandbox.fails("--recompress a", 1, "is not a gzip, zstd, xz or bzip2 file");
}

#[test]
fn a_source_that_is_cut_damaged_or_followed_by_junk_is_kept_and_gets_no_archive() {
    let sandbox = Sandbox::new();
    for (format, _) in SUFFIXES {
        let whole = packed(format, &text(300)).repeat(2);
        let mut flipped = whole.clone();
        flipped[whole.len() * 3 / 4] ^= 1;
        let cuts = [20, whole.len() / 2 + 1, whole.len() / 2 + 5, whole.len() - 5, whole.len() - 1]
            .map(|len| whole[..len].to_vec());
        for bad in cuts.into_iter().chain([flipped, [&whole[..], b"junk after it"].concat()]) {
            sandbox.write("bad.gz", &bad);
            sandbox.fails("--recompress --rm bad.gz", 1, format);
            assert_eq!(sandbox.names(), ["a", "bad.gz"]);
        }
    }
}
