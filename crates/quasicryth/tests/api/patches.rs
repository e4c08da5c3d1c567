use std::io::Cursor;

use proptest::prelude::*;
use quasicryth::{Dictionary, Options, compress_with, decompress_with, list};

use crate::samples::{noise, prose, server_log};

/// The size of the patch, once it has been applied.
#[track_caller]
fn patch(old: &[u8], new: &[u8], options: Options) -> usize {
    let options = options.dictionary(&Dictionary::from_content(old));
    let archive = compress_with(new, &options).unwrap();
    assert!(decompress_with(&archive, &options).unwrap() == new);
    archive.len()
}

#[test]
fn a_patch_costs_its_edits_at_any_length_and_level() {
    for (len, level) in [(3000, 1), (60_000, 6), (1_500_000, 1), (1_500_000, 9)] {
        let old = noise(len, 1);
        let new = [&old[len / 2..], b"a new line", &old[9..len / 4], &old[len / 4 + 100..len / 2]].concat();
        assert!(
            patch(&old, &new, Options::new().level(level)) < 100 + len / 10_000,
            "{len} at level {level}"
        );
    }
}

#[test]
fn every_block_draws_on_all_of_the_old_version() {
    let old = noise(1_200_000, 1);
    let (new, options) = ([&old[700_000..], &old[..700_000]].concat(), Options::new().block_size(100_000));
    assert!(patch(&old, &new, options.clone()) < 12 * 70);
    let archive = compress_with(&new, &options.dictionary(&Dictionary::from_content(old))).unwrap();
    assert_eq!(list(Cursor::new(archive)).unwrap().transforms, ["patch"]);
}

#[test]
fn new_records_cost_no_more_for_an_old_version_of_their_kind() {
    let (old, added, options) = (server_log(20_000, 1), server_log(20_000, 2), Options::new().level(3));
    let alone = compress_with(&added, &options).unwrap().len();
    for new in [added.clone(), [&old[..], &added].concat()] {
        assert!(patch(&old, &new, options.clone()) < alone + alone / 50);
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(40))]

    #[test]
    fn any_edits_come_back(edits in prop::collection::vec((0..40_000_usize, 0..6000_usize, 0..80_usize), 0..20), old_len in 0..40_000_usize, level in 0..=9_u8) {
        let (old, fresh) = (prose(old_len, 1), prose(41_000, 2));
        let piece = |&(start, len, added): &(usize, usize, usize)| [&old[start.min(old_len)..(start + len).min(old_len)], &fresh[start..start + added]].concat();
        patch(&old, &edits.iter().flat_map(piece).collect::<Vec<u8>>(), Options::new().level(level));
    }
}
