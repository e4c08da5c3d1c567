//! Both codecs and the patch, on any input and on any payload.

// These tests do not fork.
#![allow(clippy::disallowed_types)]

use std::sync::LazyLock;

use proptest::prelude::*;
use qc_small::patch::{self, Patch};
use qc_small::{Codec, Dictionary, Effort, Workspace};

const CODECS: [Codec; 3] = [Codec::Copies, Codec::Mixing(Effort::Normal), Codec::Mixing(Effort::Best)];

fn line(id: usize) -> Vec<u8> {
    format!("{} GET /shelf/{:x} from {} took {} ms\n", 1000 + id, id * id, ["here", "there"][id % 2], id % 17)
        .into_bytes()
}

static DICTIONARIES: LazyLock<[Dictionary; 3]> = LazyLock::new(|| {
    let lines: Vec<Vec<u8>> = (0..300).map(line).collect();
    let trained = qc_small::train(
        &lines.iter().map(Vec::as_slice).collect::<Vec<_>>(),
        60_000,
        &<[u8]>::len,
        &|_, _| (),
    );
    [Dictionary::untrained(Vec::new()), Dictionary::untrained(lines.concat()), trained]
});

fn text() -> impl Strategy<Value = Vec<u8>> {
    let run = (any::<u8>(), 0..300_usize).prop_map(|(byte, len)| vec![byte; len]);
    let piece = prop_oneof![(0..600_usize).prop_map(line), prop::collection::vec(any::<u8>(), 0..40), run];
    prop::collection::vec(piece, 0..12).prop_map(|pieces| pieces.concat())
}

fn round_trip(codec: Codec, level: u8, dictionary: &Dictionary, data: &[u8]) {
    let (mut workspace, mut payload, mut decoded) = (Workspace::default(), Vec::new(), b"before".to_vec());
    workspace.encode(codec, level, dictionary, data, &mut payload);
    workspace.decode(codec, dictionary, &payload, data.len(), &mut decoded).unwrap();
    assert!(decoded == [b"before", data].concat(), "{codec:?}");
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(100))]

    #[test]
    fn any_input_comes_back(data in text(), level in 1..=3_u8, number in 0..3_usize) {
        CODECS.into_iter().for_each(|codec| round_trip(codec, level, &DICTIONARIES[number], &data));
    }

    #[test]
    fn any_payload_gives_its_length_or_an_error(payload in prop::collection::vec(any::<u8>(), 0..200), len in 0..2000_usize, number in 0..3_usize) {
        for codec in CODECS {
            let mut decoded = Vec::new();
            let outcome = Workspace::default().decode(codec, &DICTIONARIES[number], &payload, len, &mut decoded);
            prop_assert!(outcome.is_err() || decoded.len() == len);
        }
        let mut joined = Vec::new();
        let outcome = patch::join(&DICTIONARIES[number], [&[0, 50, 100], &payload, b"plain"], len, &mut joined, &|_| ());
        prop_assert!(outcome.is_err() || joined.len() == len);
    }

    #[test]
    fn any_parameters_that_are_accepted_code_any_input(changes in prop::collection::vec(any::<(usize, u8)>(), 1..6), data in text()) {
        let mut parameters = DICTIONARIES[2].parameters();
        for (at, byte) in changes {
            let at = at % parameters.len();
            parameters[at] = byte;
        }
        if let Ok(dictionary) = Dictionary::from_parts(&parameters, line(1)) {
            CODECS.into_iter().for_each(|codec| round_trip(codec, 3, &dictionary, &data));
        }
    }

    #[test]
    fn any_patch_comes_back(new in text(), level in 1..=9_u8, number in 0..3_usize) {
        let (parts, mut joined) = (Patch::new(&DICTIONARIES[number], &new).split(level, &|_| ()), Vec::new());
        patch::join(&DICTIONARIES[number], [&parts.params, &parts.edits, &parts.plain], new.len(), &mut joined, &|_| ()).unwrap();
        prop_assert!(joined == new);
    }
}

#[test]
fn a_repeat_longer_than_any_copy_comes_back() {
    round_trip(Codec::Copies, 3, &DICTIONARIES[2], &line(1).repeat(2000));
}

/// The bytes of the patch from `old` to `new`, which is checked.
fn patch_bytes(old: &[u8], new: &[u8], level: u8) -> usize {
    let (old, mut joined) = (Dictionary::untrained(old.to_vec()), Vec::new());
    let parts = Patch::new(&old, new).split(level, &|_| ());
    patch::join(&old, [&parts.params, &parts.edits, &parts.plain], new.len(), &mut joined, &|_| ()).unwrap();
    assert!(joined == new);
    parts.params.len() + parts.edits.len() + parts.plain.len()
}

fn noise(len: usize) -> Vec<u8> {
    let next = |state: &u64| Some(state.wrapping_mul(0x5851_F42D_4C95_7F2D).wrapping_add(1));
    std::iter::successors(Some(1), next).map(|state| (state >> 56) as u8).take(len).collect()
}

#[test]
fn a_patch_follows_its_original_through_dense_changes() {
    let old = noise(320_000);
    let mut new = old.clone();
    new.iter_mut().step_by(32).for_each(|byte| *byte ^= 0x55);
    for level in [1, 6] {
        assert!(patch_bytes(&old, &new, level) < new.len() / 12);
    }
}

#[test]
fn a_patch_finds_rows_that_were_sorted_anew() {
    let old = noise(300_000);
    let mut rows: Vec<&[u8]> = old.chunks(100).collect();
    rows.sort_unstable();
    for level in [1, 6] {
        assert!(patch_bytes(&old, &rows.concat(), level) < old.len() / 10);
    }
}
