//! Round trips, limits, and the error for each kind of damage.

use std::io::{Read, Write};

use proptest::collection::vec;
use proptest::prelude::*;
use qc_format::qm56::{Archive, Header};
use qc_qm56::{
    Error, PhraseTiling, Study, TilingMode, check_input, compress, compress_with_tiling, decoding_memory,
    decompress,
};
use qc_tiling::{DeepPosition, Tile};

fn read(mut bytes: &[u8]) -> Archive {
    let (header, lengths) = Header::read(&mut bytes).unwrap();
    Archive::read_body(header, lengths, bytes).unwrap()
}

fn decode(archive: &Archive) -> Result<Vec<u8>, Error> {
    decompress(archive, u64::MAX, |_, _| {})
}

fn text() -> impl Strategy<Value = Vec<u8>> {
    let pieces = vec!["a ", "b ", "c ", "The ", "THE", "McD", "é", "\r\n", "7", "\0"];
    let passage = vec(proptest::sample::select(pieces), 0..40).prop_map(|pieces| pieces.concat());
    vec((passage, 1..9_usize), 0..6).prop_map(|parts| {
        parts.iter().flat_map(|(passage, times)| passage.repeat(*times).into_bytes()).collect()
    })
}

/// 329 bytes in 7 words. The last is too long for a codebook, so it is the one escape.
fn sample() -> Vec<u8> {
    let text = format!("One two three one two threes {}", "x".repeat(300));
    compress(text.as_bytes(), TilingMode::Multi, |_, _| {}).unwrap()
}

/// The reason for which the sample is refused after `change`.
fn refusal(change: impl FnOnce(&mut Archive)) -> String {
    let mut archive = read(&sample());
    change(&mut archive);
    match decode(&archive) {
        Err(Error::Damaged(reason)) => reason,
        other => panic!("{other:?}"),
    }
}

/// Applies `change` to the contents of an XZ section.
fn repack(section: &mut Vec<u8>, change: impl FnOnce(&mut Vec<u8>)) {
    let mut data = Vec::new();
    xz2::read::XzDecoder::new(section.as_slice()).read_to_end(&mut data).unwrap();
    change(&mut data);
    let mut encoder = xz2::write::XzEncoder::new(Vec::new(), 0);
    *section = encoder.write_all(&data).and_then(|()| encoder.finish()).unwrap();
}

/// Rows that take no notice of the text's length, and offers that have nothing to do with them.
#[derive(Debug)]
struct Absurd {
    rows: Vec<Vec<Tile>>,
    offers: u64,
}

impl PhraseTiling for Absurd {
    fn rows(&self, _words: usize) -> Vec<Vec<Tile>> {
        self.rows.clone()
    }

    fn offers(&self, _words: usize) -> impl Fn(DeepPosition) -> bool {
        |at| self.offers >> ((7 * at.start + at.level.row()) % 64) & 1 == 1
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(64))]

    #[test]
    fn every_mode_round_trips_at_the_size_that_the_study_gives(data in text(), mode in proptest::sample::select(TilingMode::EVERY)) {
        let bytes = compress(&data, mode, |_, _| {}).unwrap();
        prop_assert_eq!(Study::new(&data).unwrap().outcome(mode).archive_bytes, bytes.len() as u64);
        prop_assert_eq!(read(&bytes).header.fib_mode, mode == TilingMode::Fib);
        prop_assert_eq!(decode(&read(&bytes)).unwrap(), data);
    }

    #[test]
    fn an_absurd_tiling_loses_nothing(data in text(), rows in vec(vec(proptest::sample::select(&[Tile::L, Tile::S][..]), 0..600), 0..3), offers: u64) {
        let tiling = Absurd { rows, offers };
        let bytes = compress_with_tiling(&data, &tiling, |_, _| {}).unwrap();
        let outcome = Study::new(&data).unwrap().outcome_with_tiling(&tiling);
        prop_assert_eq!(outcome.archive_bytes, bytes.len() as u64);
        for row in &outcome.opening.rows {
            prop_assert!(row.iter().map(|span| span.words).sum::<usize>() >= outcome.opening.words.len());
        }
        prop_assert_eq!(decode(&read(&bytes)).unwrap(), data);
    }
}

#[test]
fn progress_reaches_its_total_both_ways() {
    let mut reports = Vec::new();
    let bytes = compress(b"three short words", TilingMode::Fib, |done, total| reports.push((done, total)));
    decompress(&read(&bytes.unwrap()), u64::MAX, |done, total| reports.push((done, total))).unwrap();
    assert_eq!(reports, [(1, 4), (2, 4), (3, 4), (4, 4), (3, 3)]);
}

#[test]
fn the_stated_memory_is_exactly_what_the_decoder_asks_for() {
    let bytes = sample();
    let (header, lengths) = Header::read(bytes.as_slice()).unwrap();
    let memory = decoding_memory(&header, lengths);
    assert!(decompress(&read(&bytes), memory, |_, _| {}).is_ok());
    let refused = decompress(&read(&bytes), memory - 1, |_, _| {});
    assert!(matches!(refused, Err(Error::MemoryLimit { needed, .. }) if needed == memory));
}

#[test]
fn input_is_refused_by_its_length() {
    assert!(check_input((1 << 32) - 1, u64::MAX).is_ok());
    assert!(matches!(check_input(1 << 32, u64::MAX), Err(Error::TooLarge(_))));
    assert!(matches!(check_input(1 << 20, 1 << 20), Err(Error::MemoryLimit { .. })));
}

#[test]
fn a_false_header_field_is_named_with_both_values() {
    assert_eq!(
        refusal(|archive| archive.header.words = 1),
        "the events give 2 words, more than the header's word count of 1"
    );
    assert_eq!(
        refusal(|archive| archive.header.original_len = 20),
        "the events give 29 bytes, more than the original length of 20"
    );
    assert_eq!(
        refusal(|archive| archive.header.original_len = 328),
        "the words add up to 329 bytes, not the original length of 328"
    );
    assert_eq!(
        refusal(|archive| archive.header.original_len = 330),
        "the escape section unpacks to 302 bytes, but an original length of 330 needs 303"
    );
    assert_eq!(
        refusal(|archive| archive.header.marks = Some(9)),
        "the header counts 9 case marks, but there are 7 tokens"
    );
    assert!(refusal(|archive| archive.digest = [0x0F; 16]).ends_with(&format!("stored {}", "0f".repeat(16))));
}

#[test]
fn a_damaged_xz_section_is_named_with_its_length() {
    let len = read(&sample()).sections.escapes.len();
    assert_eq!(
        refusal(|archive| archive.sections.escapes.push(0)),
        format!("the escape section has {} bytes, but its XZ stream ends after {len}", len + 1)
    );
    assert_eq!(
        refusal(|archive| archive.sections.escapes.truncate(20)),
        "the escape section runs past its length of 20 bytes"
    );
    assert_eq!(
        refusal(|archive| repack(&mut archive.sections.escapes, |data| data[0] += 1)),
        "the escape section holds 0 whole words, but the events use 1"
    );
    let padded = refusal(|archive| repack(&mut archive.sections.escapes, |data| data.resize(1 << 17, 0)));
    assert!(padded.ends_with("unpacks to more than its limit of 65838"), "{padded}");
    let garbled = refusal(|archive| archive.sections.codebooks[0] ^= 1);
    assert!(garbled.starts_with("the codebook section is not valid XZ"), "{garbled}");
    let cut = refusal(|archive| repack(&mut archive.sections.codebooks, |data| data.truncate(5)));
    assert!(cut.ends_with("(the section unpacks to 5 bytes)"), "{cut}");
}

#[test]
fn an_impossible_event_is_named_with_its_value_and_limit() {
    let mut archive = read(&sample());
    let reasons: Vec<String> = (0..=u8::MAX)
        .filter_map(|first| {
            archive.sections.events[0] = first;
            decode(&archive).err().map(|error| error.to_string())
        })
        .collect();
    for expected in [
        "level 11, whose codebook has 0 entries",
        "list of level 1 has 0 entries",
        "only 0 events precede it",
    ] {
        assert!(reasons.iter().any(|reason| reason.ends_with(expected)), "{expected}");
    }
}
