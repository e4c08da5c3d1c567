//! Archives that must be refused. `tests/refused.tsv` has the error of each file in `tests/refused`.

use std::fs;
use std::io::{Cursor, Read};
use std::path::Path;

use quasicryth::{Error, Options, SeekableDecoder, compress_with, decompress};

use crate::samples::noise;

#[test]
fn each_is_refused_with_its_error() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/refused");
    let expected = include_str!("../refused.tsv");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), expected.lines().count());
    for (name, error) in expected.lines().map(|line| line.split_once('\t').unwrap()) {
        assert_eq!(
            decompress(&fs::read(folder.join(name)).unwrap()).unwrap_err().to_string(),
            error,
            "{name}"
        );
    }
}

#[test]
fn reading_in_order_and_seeking_name_the_same_damaged_block() {
    let mut archive = compress_with(&noise(3000, 1), &Options::new().block_size(1024)).unwrap();
    archive[1500] ^= 1;
    let expected = "the archive is damaged: in the block at offset 1043, the contents fail their checksum";
    assert_eq!(decompress(&archive).unwrap_err().to_string(), expected);
    let error = SeekableDecoder::new(Cursor::new(archive)).unwrap().read_to_end(&mut Vec::new()).unwrap_err();
    assert_eq!(Error::from(error).to_string(), expected);
}
