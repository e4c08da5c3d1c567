//! Parity, against seeded damage of each kind.

use std::io::{Cursor, Read, Write};
use std::ops::Range;

use quasicryth::{
    Compressor, Decoder, Encoder, Error, Method, Options, Repair, add_index, add_parity, compress_with, list,
    max_archive_len, recover, repair,
};

use crate::samples::{noise, prose, server_log};

const SECTOR_BYTES: usize = 4096;

fn options() -> Options {
    Options::new().level(1).protect(3)
}

/// An archive of about `len` bytes before its parity, in several blocks.
fn protected(len: usize) -> Vec<u8> {
    compress_with(&noise(len, 1), &options().method(Method::Store).block_size(1024.max(len / 5))).unwrap()
}

fn repaired(damaged: &[u8]) -> (Vec<u8>, Repair) {
    let mut output = Vec::new();
    let repair = repair(Cursor::new(damaged), &mut output, &Options::new()).unwrap();
    (output, repair)
}

fn check(archive: &[u8]) -> Result<(), Error> {
    Ok(Decoder::new(archive).check_sections().read_to_end(&mut Vec::new()).map(drop)?)
}

#[track_caller]
fn assert_repaired(damaged: &[u8], archive: &[u8], what: &str) {
    let (output, repair) = repaired(damaged);
    assert!(output == archive && repair.is_whole, "{what}: {repair:?}");
    assert_eq!(repair.is_changed, damaged != archive, "{what}");
}

fn replaced(archive: &[u8], range: Range<usize>, bytes: &[u8]) -> Vec<u8> {
    [&archive[..range.start], bytes, &archive[range.end.min(archive.len())..]].concat()
}

fn overwritten(archive: &[u8], at: usize, len: usize) -> Vec<u8> {
    let len = len.min(archive.len() - at);
    replaced(archive, at..at + len, &if at.is_multiple_of(2) { vec![0; len] } else { noise(len, at as u64) })
}

fn places(count: usize, len: usize, seed: u64) -> Vec<usize> {
    noise(4 * count, seed)
        .as_chunks()
        .0
        .iter()
        .map(|&bytes| u32::from_le_bytes(bytes) as usize % len)
        .collect()
}

#[test]
fn damage_of_each_kind_is_repaired_at_every_place_of_a_small_archive() {
    let long = compress_with(&server_log(25, 1), &options().block_size(1024).index(true)).unwrap();
    for archive in [compress_with(&prose(150, 1), &options()).unwrap(), long] {
        let burst = archive.len() / 50;
        for at in 0..archive.len() {
            let flipped = replaced(&archive, at..at + 1, &[archive[at] ^ 1 << (at % 8)]);
            assert_repaired(&flipped, &archive, &format!("flip at {at}"));
            assert_repaired(&overwritten(&archive, at, burst), &archive, &format!("burst at {at}"));
            assert_repaired(
                &replaced(&archive, at..at + 1 + at % burst, &[]),
                &archive,
                &format!("drop at {at}"),
            );
            let inserted = if at % 5 == 0 { vec![0; 1 + at % 7] } else { noise(1 + at % 4 * 99, 2) };
            assert_repaired(&replaced(&archive, at..at, &inserted), &archive, &format!("insertion at {at}"));
        }
    }
}

#[test]
fn a_cut_is_repaired_while_one_record_of_parity_is_left() {
    let archive = protected(9000);
    let plain_len = archive.len() - list(Cursor::new(&archive)).unwrap().parity_bytes as usize;
    for len in 0..archive.len() {
        if len >= plain_len + 40 {
            assert_repaired(&archive[..len], &archive, &format!("cut at {len}"));
        } else if len % 97 == 0 || len > plain_len {
            let (output, repair) = repaired(&archive[..len]);
            assert!(output == archive || (output == archive[..len] && !repair.is_whole), "cut at {len}");
        }
    }
}

#[test]
fn a_burst_of_two_percent_is_repaired_within_the_budget() {
    for len in [100_000, 170_000, 260_000, 900_000] {
        let archive = protected(len);
        let plain_len = archive.len() - list(Cursor::new(&archive)).unwrap().parity_bytes as usize;
        assert!(1000 * archive.len() <= 1033 * plain_len);
        let around_parity = (plain_len - plain_len / 49..archive.len()).step_by(len / 2000 + 1);
        for at in places(20, archive.len(), 1).into_iter().chain(around_parity) {
            assert_repaired(
                &overwritten(&archive, at, plain_len / 50),
                &archive,
                &format!("{len}: burst at {at}"),
            );
        }
    }
}

#[test]
fn any_sector_is_repaired_from_300_kb_and_ten_from_5_mb() {
    let archive = protected(290_000);
    for at in (0..archive.len()).step_by(SECTOR_BYTES).chain([archive.len() - SECTOR_BYTES]).chain(places(
        40,
        archive.len(),
        1,
    )) {
        assert_repaired(&overwritten(&archive, at, SECTOR_BYTES), &archive, &format!("sector at {at}"));
    }
    let archive = protected(4_850_000);
    let plain_len = archive.len() - list(Cursor::new(&archive)).unwrap().parity_bytes as usize;
    for (seed, chosen) in [
        (1, vec![]),
        (2, vec![0, archive.len() - SECTOR_BYTES]),
        (3, vec![0, plain_len - 9, plain_len + 4000]),
    ] {
        let sectors = chosen.into_iter().chain(places(10, archive.len(), seed)).take(10);
        let damaged = sectors.fold(archive.clone(), |damaged, at| overwritten(&damaged, at, SECTOR_BYTES));
        assert_repaired(&damaged, &archive, &format!("seed {seed}"));
    }
}

#[test]
fn scattered_flips_drops_and_insertions_each_cost_one_shard() {
    let archive = protected(1_000_000);
    for seed in 0..10 {
        let (mut damaged, mut places) = (archive.clone(), places(12, archive.len(), seed));
        places.sort_unstable();
        for (kind, at) in places.into_iter().rev().enumerate() {
            damaged = match kind % 4 {
                0 => replaced(&damaged, at..at + 9, &[]),
                1 => replaced(&damaged, at..at, &archive[at / 2..at]),
                _ => replaced(&damaged, at..at + 1, &[damaged[at] ^ 8]),
            };
        }
        assert_repaired(&damaged, &archive, &format!("seed {seed}"));
    }
}

#[test]
fn past_its_reach_nothing_is_claimed_and_the_intact_blocks_stay() {
    let (archive, data) = (protected(200_000), noise(200_000, 1));
    let damaged = overwritten(&archive, 50_000, 20_000);
    let ((output, repair), mut saved) = (repaired(&damaged), Vec::new());
    assert!(output == damaged && !repair.is_whole && repair.has_parity);
    recover(Cursor::new(output), &mut saved, &options()).unwrap();
    assert!(saved == [&data[..40_000], &data[80_000..]].concat());
    let mut again = Vec::new();
    assert!(
        add_parity(Cursor::new(damaged), &mut again, &options())
            .unwrap_err()
            .to_string()
            .contains("does not agree")
    );
}

#[test]
fn recovery_uses_parity_and_checking_notices_any_damage_to_it() {
    let data = prose(3000, 1);
    let archive = compress_with(&data, &options()).unwrap();
    for at in (0..archive.len()).step_by(3) {
        let (damaged, mut saved) = (replaced(&archive, at..at + 1, &[!archive[at]]), Vec::new());
        let recovery = recover(Cursor::new(&damaged), &mut saved, &options()).unwrap();
        assert!(
            saved == data && recovery.is_damaged && recovery.losses.is_empty() && check(&damaged).is_err(),
            "at {at}"
        );
    }
    let [plain, other] = [1, 2].map(|seed| compress_with(&noise(3000, seed), &options().protect(0)).unwrap());
    let foreign =
        [&other[..], &compress_with(&noise(3000, 1), &options().protect(100)).unwrap()[plain.len()..]]
            .concat();
    assert!(check(&foreign).unwrap_err().to_string().contains("does not agree"));
    let (output, repair) = repaired(&foreign);
    assert!(output == foreign && !repair.is_whole);
}

#[test]
fn joined_archives_are_each_repaired_and_none_is_lost() {
    let (one, plain) = (
        protected(3000),
        compress_with(&noise(3000, 1), &options().method(Method::Store).block_size(1024).protect(0)).unwrap(),
    );
    let short = compress_with(b"a note", &Options::new()).unwrap();
    let parts = [&plain[..], &one, &one, &[0; 5], &short, &one, &plain];
    let (archive, mut start) = (parts.concat(), 0);
    assert_eq!(repaired(&archive), (archive.clone(), repaired(&one).1));
    for part in parts {
        for at in (start..start + part.len()).step_by(7) {
            let damaged = replaced(&archive, at..at + 1, &[archive[at] ^ 2]);
            let (output, repair) = repaired(&damaged);
            assert!(
                if part == one {
                    output == archive && repair.is_whole
                } else {
                    output == damaged && !repair.is_whole
                },
                "at {at}"
            );
        }
        start += part.len();
    }
    assert_repaired(&[&one[..one.len() - 99], &one].concat(), &one.repeat(2), "cut before a joint");
    let (output, repair) = repaired(&[&one[..one.len() - 99], &short].concat());
    assert!(output.ends_with(&short) && !repair.is_whole);
}

#[test]
fn a_protected_archive_within_another_is_only_contents() {
    let inner = protected(6000);
    let data = [&inner[..], &replaced(&inner, 99..100, &[!inner[99]]), b"end"].concat();
    for (block_size, percent) in [(1 << 20, 0), (2000, 0), (1 << 20, 3), (2000, 3)] {
        let outer =
            compress_with(&data, &options().method(Method::Store).block_size(block_size).protect(percent))
                .unwrap();
        let (output, repair) = repaired(&outer);
        assert!(output == outer && repair.is_whole && repair.has_parity == (percent > 0));
        for at in (0..outer.len()).step_by(101).filter(|_| percent > 0) {
            assert_repaired(&overwritten(&outer, at, 40), &outer, &format!("{block_size}: at {at}"));
        }
    }
}

#[test]
fn parity_is_the_same_however_it_is_added_and_covers_a_later_index() {
    let (data, options) = (server_log(300, 1), options().block_size(4096));
    let [plain, protected] =
        [0, 3].map(|percent| compress_with(&data, &options.clone().protect(percent)).unwrap());
    let amended = |archive: &[u8], has_index: bool, percent: u8| {
        let (mut output, options) = (Vec::new(), Options::new().protect(percent));
        if has_index {
            add_index(Cursor::new(archive), &mut output, &options)
        } else {
            add_parity(Cursor::new(archive), &mut output, &options)
        }
        .unwrap();
        output
    };
    let (mut reused, mut encoder) =
        (Vec::new(), Encoder::with_options(Vec::new(), &options.clone().simd(false)).unwrap());
    Compressor::new(&options).unwrap().compress(&data, &mut reused).unwrap();
    data.chunks(99).for_each(|chunk| encoder.write_all(chunk).unwrap());
    let stronger = amended(&protected, false, 20);
    assert!(
        [reused, encoder.finish().unwrap(), amended(&plain, false, 0), amended(&stronger, false, 3)]
            == [&protected[..]; 4]
    );
    let indexed = amended(&stronger, true, 0);
    let listing = list(Cursor::new(&indexed)).unwrap();
    assert!(indexed == amended(&plain, true, 20) && check(&indexed).is_ok() && listing.index_bytes > 0);
    assert_eq!((listing.parity_percent, listing.protected_bytes), (20, indexed.len() as u64));
    for (len, percent) in [(0, 1), (9000, 3), (9000, 100)] {
        let options = options.clone().protect(percent);
        assert!(
            compress_with(&noise(len, 1), &options).unwrap().len() as u64
                <= max_archive_len(len as u64, &options).unwrap()
        );
    }
    assert!(matches!(compress_with(b"", &options.protect(101)), Err(Error::InvalidOption(_))));
}

#[test]
fn each_group_of_a_long_archive_is_mended_alone() {
    const GROUP_BYTES: usize = 64 << 20;
    let mut data = noise(1 << 20, 1).repeat(97);
    (0_u32..)
        .zip(data.chunks_mut(1000))
        .for_each(|(number, part)| part[..4].copy_from_slice(&number.to_le_bytes()));
    let archive = compress_with(&data, &options().method(Method::Store).block_size(8 << 20)).unwrap();
    let moved = replaced(&overwritten(&archive, GROUP_BYTES - 1_300_000, 1_900_000), 70..99, &[]);
    assert_repaired(&moved, &archive, "a burst across groups");
    assert_repaired(&archive[..data.len() + 99_000], &archive, "a cut");
    let beyond = overwritten(&archive, 9, 3 << 20);
    let (output, repair) = repaired(&overwritten(&beyond, GROUP_BYTES + 999, 9));
    assert!(output == beyond && !repair.is_whole && repair.rebuilt.len() == 1);
}

#[test]
fn released_parity_still_mends_its_archive_and_is_made_again_alike() {
    for archive in crate::golden::named(".protected") {
        assert_repaired(&overwritten(&archive, 1, archive.len() / 60), &archive, "the start");
        let parity_bytes = list(Cursor::new(&archive)).unwrap().parity_bytes as usize;
        assert_repaired(&archive[..archive.len() - parity_bytes + 50], &archive, "the parity");
    }
}
