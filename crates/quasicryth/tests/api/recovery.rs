use std::io::Cursor;
use std::ops::Range;

use proptest::prelude::*;
use quasicryth::{Error, Method, Options, compress_with, recover};

use crate::samples::{noise, prose};

const BLOCK: usize = 1024;

type Losses = Vec<(u64, Option<u64>)>;

fn pack(data: &[u8], method: Method) -> Vec<u8> {
    compress_with(data, &Options::new().block_size(BLOCK).method(method)).unwrap()
}

/// Where each block is in the archive.
fn extents(archive: &[u8]) -> Vec<Range<usize>> {
    let extent = |place: qc_format::Place| {
        let len = place.read_header(Cursor::new(archive)).unwrap().block_len();
        place.position as usize..(place.position + len) as usize
    };
    qc_format::read_index(Cursor::new(archive)).unwrap().into_iter().map(extent).collect()
}

fn salvage(archive: &[u8]) -> (Vec<u8>, Losses, bool) {
    let mut data = Vec::new();
    let recovery = recover(Cursor::new(archive), &mut data, &Options::new()).unwrap();
    assert_eq!(recovery.recovered_bytes, data.len() as u64);
    (data, recovery.losses.iter().map(|loss| (loss.start, loss.len)).collect(), recovery.is_damaged)
}

fn without(data: &[u8], lost: Range<usize>) -> Vec<u8> {
    [&data[..lost.start], &data[lost.end..]].concat()
}

proptest! {
    #[test]
    fn exactly_the_untouched_blocks_come_back(
        start in any::<prop::sample::Index>(), len in 1..900_usize, replacement in prop_oneof![Just(None), (0..50_usize).prop_map(Some)],
    ) {
        let frames = [[prose(3 * BLOCK, 1), noise(2 * BLOCK, 1)].concat(), prose(4 * BLOCK, 2)];
        let archive = [pack(&frames[0], Method::Mix), pack(&frames[1], Method::Mix)].concat();
        let start = start.index(archive.len());
        let hit = start..archive.len().min(start + len);
        let garbage = replacement.map_or_else(|| archive[hit.clone()].iter().map(|byte| !byte).collect(), |len| vec![0xAA; len]);
        let mut damaged = archive.clone();
        damaged.splice(hit.clone(), garbage);
        let data = frames.concat();
        let survives = |extent: &Range<usize>| damaged.windows(extent.len()).any(|bytes| bytes == &archive[extent.clone()]);
        let expected: Vec<&[u8]> = data.chunks(BLOCK).zip(extents(&archive)).filter(|(_, extent)| survives(extent)).map(|(block, _)| block).collect();
        let (recovered, losses, is_damaged) = salvage(&damaged);
        // A stored block that has lost its end cannot be told from one that holds the next frame.
        let swallows = replacement.is_some() && extents(&archive)[3..5].iter().any(|stored| stored.contains(&start));
        prop_assert!(is_damaged && (recovered == expected.concat() || swallows));
        prop_assert!(recovered.chunks(BLOCK).all(|block| expected.contains(&block)));
        prop_assert!(recovered.len() == data.len() || !losses.is_empty());
    }
}

#[test]
fn losing_any_opening_costs_only_the_blocks_in_it() {
    let data = [noise(2 * BLOCK, 1), vec![0; 3 * BLOCK], noise(BLOCK, 2)].concat();
    let archive = [pack(&noise(2 * BLOCK, 3), Method::Store), pack(&data, Method::Phrase)].concat();
    for lost in 1..BLOCK {
        assert!(salvage(&archive[lost..]).0.ends_with(&data), "without {lost} bytes");
    }
}

#[test]
fn an_intact_archive_is_not_called_damaged() {
    let parts = [
        pack(&prose(3000, 1), Method::Mix),
        vec![0; 5],
        pack(b"", Method::Mix),
        pack(b"x", Method::Mix),
        vec![0],
    ];
    assert_eq!(salvage(&parts.concat()), ([&prose(3000, 1)[..], b"x"].concat(), vec![], false));
}

#[test]
fn each_lost_range_is_named_in_the_joined_contents() {
    let data = prose(10 * BLOCK, 1);
    let mut archive = [pack(&data[..5 * BLOCK], Method::Mix), pack(&data[5 * BLOCK..], Method::Mix)].concat();
    let blocks = extents(&archive);
    for at in [blocks[0].start, blocks[6].end - 1, blocks[7].start + 3, blocks[9].start] {
        archive[at] ^= 1;
    }
    let survivors = [&data[BLOCK..6 * BLOCK], &data[8 * BLOCK..9 * BLOCK]].concat();
    assert_eq!(
        salvage(&archive),
        (survivors, vec![(0, Some(1024)), (6144, Some(2048)), (9216, Some(1024))], true)
    );
}

#[test]
fn it_needs_no_frame_header_index_or_tail() {
    let data = prose(4 * BLOCK, 1);
    let archive = pack(&data, Method::Mix);
    let blocks = extents(&archive);
    assert_eq!(salvage(&archive[5..]), (data.clone(), vec![], true));
    assert_eq!(salvage(&[&archive[..], b"junk"].concat()), (data.clone(), vec![], true));
    assert_eq!(salvage(&archive[5..blocks[3].end + 4]), (data.clone(), vec![(4096, None)], true));
    assert_eq!(
        salvage(&archive[blocks[0].start + 1..blocks[3].end - 1]),
        (data[BLOCK..3 * BLOCK].to_vec(), vec![(0, Some(1024)), (3072, Some(1024)), (4096, None)], true)
    );
}

#[test]
fn repeated_and_reordered_blocks_are_put_right() {
    let data = prose(3 * BLOCK, 1);
    let archive = pack(&data, Method::Mix);
    let blocks = extents(&archive);
    let pieces = [
        0..5,
        blocks[0].clone(),
        blocks[2].clone(),
        blocks[1].clone(),
        blocks[1].clone(),
        blocks[2].end..archive.len(),
    ];
    assert_eq!(salvage(&pieces.map(|piece| &archive[piece]).concat()), (data, vec![], true));
}

#[test]
fn an_archive_inside_a_stored_block_is_not_mistaken_for_ours() {
    let inner = pack(&prose(200, 1), Method::Mix).repeat(40);
    let data = &inner[..3 * BLOCK];
    let archive = pack(data, Method::Store);
    assert_eq!(salvage(&archive), (data.to_vec(), vec![], false));
    for (number, block) in extents(&archive).into_iter().enumerate() {
        for at in [block.start, block.start + 100] {
            let mut damaged = archive.clone();
            damaged[at] ^= 1;
            let lost = number * BLOCK..(number + 1) * BLOCK;
            assert_eq!(
                salvage(&damaged),
                (without(data, lost.clone()), vec![(lost.start as u64, Some(1024))], true)
            );
        }
    }
}

#[test]
fn something_else_is_named() {
    let result = recover(Cursor::new(b"\x1F\x8B\x08 and so on"), std::io::sink(), &Options::new());
    assert!(matches!(result, Err(Error::NotAnArchive { looks_like: Some("gzip"), .. })));
}

#[test]
fn sections_without_blocks_recover_to_nothing_as_they_decompress_to_nothing() {
    let indexed = compress_with(&prose(3000, 1), &Options::new().index(true)).unwrap();
    let start = qc_format::sections::START;
    let sections = &indexed[indexed.windows(start.len()).rposition(|bytes| bytes == start).unwrap()..];
    assert!(quasicryth::decompress(sections).unwrap().is_empty());
    assert_eq!(salvage(sections), (Vec::new(), Vec::new(), false));
    assert!(recover(Cursor::new([]), std::io::sink(), &Options::new()).is_err());
}
