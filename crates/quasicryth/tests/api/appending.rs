use std::io::{Cursor, Read, Write};

use quasicryth::{Decoder, Encoder, Error, Options, compress, decompress, ending};

use crate::samples::{noise, prose};

/// A short frame, a long one, and a long one whose last block is a stored archive. With it, where the long ones' blocks end.
fn archive() -> (Vec<u8>, Vec<usize>) {
    let (mut archive, mut block_ends) = (compress(b"short").unwrap(), Vec::new());
    for blocks in [vec![prose(200, 1)], vec![prose(300, 2), compress(&noise(200, 3)).unwrap()]] {
        let mut encoder = Encoder::new(archive);
        for block in blocks {
            encoder.write_all(&block).and_then(|()| encoder.flush()).unwrap();
            block_ends.push(encoder.get_ref().len());
        }
        archive = encoder.finish().unwrap();
    }
    (archive, block_ends)
}

#[test]
fn a_frame_can_be_finished_unless_it_ends_inside_a_block() {
    let (archive, block_ends) = archive();
    let mut finished = Vec::new();
    for len in 1..=archive.len() {
        let (cut, mut contents) = (&archive[..len], Vec::new());
        let is_whole = Decoder::new(cut).read_to_end(&mut contents).is_ok();
        match ending(Cursor::new(cut), &Options::new()) {
            Ok(ending) => {
                assert_eq!(
                    (ending.missing.is_empty(), ending.original_len),
                    (is_whole, contents.len() as u64)
                );
                assert_eq!(decompress(&[cut, &ending.missing].concat()).unwrap(), contents);
                finished.push(len);
            }
            Err(error) => assert!(!is_whole && matches!(error, Error::Truncated), "{len}: {error}"),
        }
    }
    assert!(block_ends.iter().all(|end| finished.contains(end) && !finished.contains(&(end - 1))));
    assert!(finished.ends_with(&Vec::from_iter(block_ends[2]..=archive.len())));
}

#[test]
fn a_last_block_that_never_reached_the_disk_is_not_finished() {
    let (mut archive, block_ends) = archive();
    archive.truncate(block_ends[2]);
    archive[block_ends[2] - 50..].fill(0);
    assert!(matches!(ending(Cursor::new(archive), &Options::new()), Err(Error::Damaged(_))));
}
