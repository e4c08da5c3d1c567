use std::io::{Cursor, Read};

use quasicryth::{
    Decoder, Decompressor, Dictionary, Error, Options, SeekableDecoder, compress, compress_with, decompress,
    list_plans, recover,
};

use crate::samples::{noise, prose};

#[test]
fn a_short_frame_adds_twelve_bytes_or_fourteen_with_a_dictionary() {
    let plain = Options::new();
    for (options, most) in
        [(plain.clone(), 12), (plain.dictionary(&Dictionary::from_content(prose(900, 2))), 14)]
    {
        for (data, level) in [vec![], noise(1, 1), noise(16_383, 1), prose(100, 1), prose(1200, 1)]
            .iter()
            .flat_map(|data| [(data, 1), (data, 6)])
        {
            let archive = compress_with(data, &options.clone().level(level)).unwrap();
            let payload: u64 =
                list_plans(&archive[..], &options).unwrap().plans.iter().map(|plan| plan.coded_bytes).sum();
            assert!(archive.len() as u64 <= payload + most, "{} for {payload}", archive.len());
            assert!(archive.starts_with(&qc_format::MAGIC));
        }
    }
}

/// Short frames around a long one, with an empty one, padding, and one that holds a long archive as it is.
fn joined() -> (Vec<Vec<u8>>, Vec<Vec<u8>>) {
    let inner = compress_with(&noise(1500, 1), &Options::new().block_size(1024)).unwrap();
    let parts = vec![prose(300, 1), vec![], prose(20_000, 2), prose(90, 3), inner, prose(700, 4)];
    let mut archives: Vec<_> = parts.iter().map(|part| compress(part).unwrap()).collect();
    archives[2].extend([0; 9]);
    (parts, archives)
}

fn recovered(archive: &[u8]) -> (Vec<u8>, usize, bool) {
    let mut data = Vec::new();
    let recovery = recover(Cursor::new(archive), &mut data, &Options::new()).unwrap();
    (data, recovery.losses.len(), recovery.is_damaged)
}

#[test]
fn every_reader_joins_short_and_long_frames() {
    let (parts, archives) = joined();
    for count in 1..=parts.len() {
        let (data, archive, mut sought, mut reused) =
            (parts[..count].concat(), archives[..count].concat(), Vec::new(), Vec::new());
        SeekableDecoder::new(Cursor::new(&archive)).unwrap().read_to_end(&mut sought).unwrap();
        Decompressor::new(&Options::new()).decompress(&archive, &mut reused).unwrap();
        assert!(decompress(&archive).unwrap() == data && sought == data && reused == data);
        assert!(recovered(&archive) == (data.clone(), 0, false));
        let places = qc_format::read_index(Cursor::new(&archive)).unwrap();
        assert_eq!(places.iter().map(|place| place.original_len).sum::<u64>(), data.len() as u64);
        assert!(places.iter().all(|place| place.read_header(Cursor::new(&archive)).is_ok()));
    }
    let archive = archives.concat();
    let mut first = Decoder::new(&archive[..]).single_frame();
    assert_eq!(first.read_to_end(&mut Vec::new()).unwrap(), parts[0].len());
    assert_eq!(first.into_inner(), &archive[archives[0].len()..]);
}

#[test]
fn damage_to_a_short_frame_loses_it_alone_and_is_reported() {
    let (parts, archives) = joined();
    for number in [0, 3, 5] {
        let others: Vec<u8> = parts
            .iter()
            .enumerate()
            .filter(|&(other, _)| other != number)
            .flat_map(|(_, part)| part.clone())
            .collect();
        for (at, bit) in (0..24).flat_map(|at| (0..8).map(move |bit| (at, bit))) {
            let mut damaged = archives.clone();
            damaged[number][at] ^= 1 << bit;
            let (data, losses, is_damaged) = recovered(&damaged.concat());
            // A frame is found without its magic number only where the one before leads, which padding hides.
            let is_whole = at < qc_format::MAGIC.len() && number != 3;
            assert!(is_damaged && (losses == 0) == is_whole, "frame {number}, byte {at}, bit {bit}");
            assert!(
                data == if is_whole { parts.concat() } else { others.clone() },
                "frame {number}, byte {at}, bit {bit}"
            );
        }
    }
}

#[test]
fn a_reused_decompressor_keeps_the_limits() {
    let (archive, mut output) = (compress(&prose(500, 1)).unwrap(), Vec::new());
    let mut decompress = |options: Options| Decompressor::new(&options).decompress(&archive, &mut output);
    assert!(matches!(decompress(Options::new().output_limit(499)), Err(Error::OutputLimit { .. })));
    assert!(matches!(decompress(Options::new().memory_limit(1000)), Err(Error::MemoryLimit { .. })));
    assert!(output.is_empty());
}
