use std::io::{Read, Write};

use proptest::collection::vec;
use proptest::prelude::*;
use qc_format::qm56::{Archive, Header};
use quasicryth::qm56::{Study, TilingMode, check_input, compress};
use quasicryth::{Error, Options, decompress, decompress_with};

use crate::samples::{noise, prose};

fn round_trip(data: &[u8]) -> Archive {
    let bytes = compress(data, TilingMode::Multi).unwrap();
    assert!(decompress(&bytes).unwrap() == data);
    let mut input = bytes.as_slice();
    let (header, lengths) = Header::read(&mut input).unwrap();
    Archive::read_body(header, lengths, input).unwrap()
}

fn unpack(section: &[u8]) -> Vec<u8> {
    let mut data = Vec::new();
    xz2::read::XzDecoder::new(section).read_to_end(&mut data).unwrap();
    data
}

fn pack(data: &[u8], dictionary: u32) -> Vec<u8> {
    let mut options = xz2::stream::LzmaOptions::new_preset(0).unwrap();
    let stream = xz2::stream::Stream::new_stream_encoder(
        xz2::stream::Filters::new().lzma2(options.dict_size(dictionary)),
        xz2::stream::Check::None,
    );
    let mut encoder = xz2::write::XzEncoder::new_stream(Vec::new(), stream.unwrap());
    encoder.write_all(data).and_then(|()| encoder.finish()).unwrap()
}

fn decode_within(archive: Archive, limit: u64) -> Result<Vec<u8>, Error> {
    decompress_with(&archive.into_bytes().unwrap(), &Options::new().memory_limit(limit))
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(48))]

    #[test]
    fn any_bytes_come_back_in_any_mode(
        text_len in 0..40_000_usize, tail in vec(any::<u8>(), 0..300), mode in proptest::sample::select(TilingMode::EVERY),
    ) {
        let data = [prose(text_len, 1), tail].concat();
        let archive = compress(&data, mode).unwrap();
        prop_assert!(decompress(&archive).unwrap() == data);
        prop_assert_eq!(Study::new(&data, &Options::new()).unwrap().outcome(mode).archive_bytes, archive.len() as u64);
    }
}

#[test]
fn a_text_with_a_rare_tier_comes_back() {
    let codebooks =
        unpack(&round_trip(&[prose(2_000_000, 1), noise(100_000, 1)].concat()).sections.codebooks);
    assert!(u16::from_le_bytes([codebooks[0], codebooks[1]]) > 4096);
}

#[test]
fn the_words_that_the_authors_program_loses_come_back() {
    for len in [255, 256, 65_535, 65_536, 200_000] {
        for byte in [b'a', b'A', b' ', 0xE4] {
            let header = round_trip(&vec![byte; len]).header;
            assert_eq!((header.words as usize, header.marks), (len.div_ceil(65_535), Some(1)));
        }
    }
}

#[test]
fn a_repetitive_codebook_still_fits_the_authors_buffer() {
    let words: String = (0..500_u16)
        .map(|n| {
            format!(
                "{}{}{} ",
                "x".repeat(250),
                char::from(b'a' + (n / 26) as u8),
                char::from(b'a' + (n % 26) as u8)
            )
        })
        .collect();
    let section = round_trip(words.as_bytes()).sections.codebooks;
    assert!((120_000..=10 * section.len() + 65_536).contains(&unpack(&section).len()));
}

#[test]
fn input_beyond_the_format_is_refused_by_its_length() {
    assert!(check_input((1 << 32) - 1, &Options::new()).is_ok());
    assert!(matches!(check_input(1 << 32, &Options::new()), Err(Error::TooLarge(_))));
}

#[test]
fn damage_gives_an_error_or_the_original() {
    let data = [prose(500, 1), vec![b'x'; 300]].concat();
    let archive = compress(&data, TilingMode::Fib).unwrap();
    for len in 0..archive.len() {
        assert!(matches!(decompress(&archive[..len]), Err(Error::Truncated)), "at {len}");
    }
    for bit in 0..8 * archive.len() {
        let mut damaged = archive.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        assert!(decompress(&damaged).ok().is_none_or(|output| output == data), "bit {bit}");
    }
}

#[test]
fn huge_claims_allocate_nothing() {
    let honest = round_trip(&prose(2000, 1));
    for (original_len, words) in [(u64::MAX, honest.header.words), (1 << 40, u32::MAX), (2000, u32::MAX)] {
        let archive = Archive { header: Header { original_len, words, ..honest.header }, ..honest.clone() };
        assert!(matches!(decode_within(archive.clone(), u64::MAX), Err(Error::Damaged(_))));
        assert!(matches!(decode_within(archive, 200 << 20), Err(Error::MemoryLimit { .. })));
    }
}

#[test]
fn xz_bombs_are_stopped() {
    let (honest, bomb) = (round_trip(&prose(2000, 1)), pack(&vec![0; 70 << 20], 4096));
    let with = |change: &dyn Fn(&mut Archive)| {
        let mut archive = honest.clone();
        change(&mut archive);
        decode_within(archive, 64 << 20)
    };
    assert!(with(&|_| {}).is_ok());
    assert!(matches!(with(&|archive| archive.sections.escapes = bomb.clone()), Err(Error::Damaged(_))));
    assert!(matches!(
        with(&|archive| archive.sections.codebooks = bomb.clone()),
        Err(Error::MemoryLimit { .. })
    ));
    let greedy =
        with(&|archive| archive.sections.codebooks = pack(&unpack(&archive.sections.codebooks), 128 << 20));
    assert!(matches!(greedy, Err(Error::MemoryLimit { needed, .. }) if needed >> 20 == 128), "{greedy:?}");
}

#[test]
fn recovery_within_a_limit_passes_over_a_header_that_asks_too_much() {
    let mut greedy = round_trip(b"some words");
    greedy.header.words = u32::MAX;
    let joined = [greedy.into_bytes().unwrap(), quasicryth::compress(b"the rest").unwrap()].concat();
    let (mut data, options) = (Vec::new(), Options::new().memory_limit(200 << 20));
    let recovery = quasicryth::recover(std::io::Cursor::new(joined), &mut data, &options).unwrap();
    assert!(data == b"the rest" && recovery.losses.len() == 1);
}

#[test]
fn an_empty_frame_at_the_end_does_not_change_the_tail() {
    let frames = [quasicryth::compress(b"one\ntwo\n").unwrap(), compress(b"", TilingMode::Multi).unwrap()];
    let mut last = Vec::new();
    quasicryth::tail(std::io::Cursor::new(frames.concat()), 1, &mut last, &Options::new()).unwrap();
    assert_eq!(last, b"two\n");
}
