// These tests do not fork.
#![allow(clippy::disallowed_types)]

use std::io::{Cursor, Read, Seek, SeekFrom, Write};
use std::sync::LazyLock;

use qc_format::{Block, FrameWriter};
use quasicryth::{
    Compressor, Decoder, Decompressor, Dictionary, Encoder, Error, Options, SeekableDecoder, compress_with,
    decompress, decompress_with, list, max_archive_len, recover,
};

use crate::samples::{noise, orders, prose};

static DICTIONARY: LazyLock<Dictionary> =
    LazyLock::new(|| Dictionary::train(&orders(400, 1), 30_000).unwrap());

fn with_dictionary(level: u8) -> Options {
    Options::new().level(level).dictionary(&DICTIONARY)
}

fn saved(dictionary: &Dictionary) -> Vec<u8> {
    let mut file = Vec::new();
    dictionary.save(&mut file).unwrap();
    file
}

fn total(records: &[Vec<u8>], options: &Options) -> usize {
    let (mut compressor, mut decompressor) = (Compressor::new(options).unwrap(), Decompressor::new(options));
    let size = |record: &Vec<u8>| {
        let (mut archive, mut decoded) = (Vec::new(), Vec::new());
        compressor.compress(record, &mut archive).unwrap();
        decompressor.decompress(&archive, &mut decoded).unwrap();
        assert!(decoded == *record && archive == compress_with(record, options).unwrap());
        archive.len()
    };
    records.iter().map(size).sum()
}

#[test]
fn unseen_records_take_a_third_of_what_they_do_alone() {
    let records = orders(50, 2);
    let sizes = [1, 2, 3, 6, 9].map(|level| {
        (total(&records, &with_dictionary(level)), total(&records, &Options::new().level(level)))
    });
    assert!(sizes.iter().all(|(with, without)| 3 * with < *without), "{sizes:?}");
    assert!(sizes[3].0 < sizes[2].0 && sizes[2].0 <= sizes[0].0, "{sizes:?}");
}

#[test]
fn anything_comes_back_however_unlike_the_samples() {
    let inputs = [
        vec![],
        vec![0],
        noise(3000, 1),
        prose(16_383, 1),
        prose(16_384, 1),
        vec![7; 70_000],
        orders(900, 3).concat(),
    ];
    for (data, level) in inputs.iter().flat_map(|data| [1, 3, 6, 9].map(|level| (data, level))) {
        let options = with_dictionary(level);
        assert!(
            total(std::slice::from_ref(data), &options) as u64
                <= max_archive_len(data.len() as u64, &options).unwrap()
        );
    }
}

#[test]
fn a_saved_dictionary_keeps_its_limit_its_name_and_its_archives() {
    let (samples, record) = (orders(600, 1), &orders(1, 2)[0]);
    for limit in [Dictionary::MIN_BYTES, 1000, 9000, 25_000] {
        let trained = Dictionary::train(&samples, limit).unwrap();
        let file = saved(&trained);
        let loaded = Dictionary::load(&file[..]).unwrap();
        assert!(
            file.len() <= limit && loaded.id() == trained.id() && saved(&loaded) == file,
            "{} of {limit}",
            file.len()
        );
        let archive = compress_with(record, &Options::new().dictionary(&trained)).unwrap();
        assert_eq!(decompress_with(&archive, &Options::new().dictionary(&loaded)).unwrap(), *record);
        assert!(limit < 1000 || archive.len() < record.len() / 2, "{} at {limit}", archive.len());
    }
}

#[test]
fn training_needs_samples_and_room_but_takes_any_bytes() {
    let refusal = |samples: &[Vec<u8>], limit| Dictionary::train(samples, limit).unwrap_err().to_string();
    assert!(
        refusal(&[orders(4, 1), vec![vec![]; 9]].concat(), 9000)
            .starts_with("too few samples to train on: 4,")
    );
    assert!(refusal(&orders(9, 1), 255).contains("below the least, 256"));
    for samples in [
        vec![vec![1]; 5],
        noise(60_000, 1).chunks(10_000).map(<[u8]>::to_vec).collect(),
        vec![vec![0; 20_000]; 9],
    ] {
        let dictionary = Dictionary::train(&samples, 30_000).unwrap();
        assert!(saved(&dictionary).len() <= 30_000);
        for level in [3, 6] {
            total(&[samples[0].clone(), prose(500, 1)], &Options::new().level(level).dictionary(&dictionary));
        }
    }
}

#[test]
fn a_missing_or_wrong_dictionary_is_named_in_short_and_long_frames() {
    let other = Dictionary::from_content(prose(500, 1));
    for (data, digits) in [(orders(1, 2).concat(), 4), (noise(9, 1), 4), (orders(200, 2).concat(), 8)] {
        let (archive, id) = (compress_with(&data, &with_dictionary(6)).unwrap(), &DICTIONARY.id()[..digits]);
        assert_eq!(list(Cursor::new(&archive)).unwrap().dictionaries, [id]);
        assert!(matches!(decompress(&archive), Err(Error::MissingDictionary { needed, .. }) if needed == id));
        let wrong = Options::new().dictionary(&other);
        let expected = format!("the archive needs dictionary {id}, but the one given is {}", other.id());
        let mut kept = b"kept".to_vec();
        assert_eq!(
            Decompressor::new(&wrong).decompress(&archive, &mut kept).unwrap_err().to_string(),
            expected
        );
        assert_eq!(recover(Cursor::new(&archive), &mut kept, &wrong).unwrap_err().to_string(), expected);
        assert_eq!(kept, b"kept");
    }
    assert_eq!(
        decompress_with(&quasicryth::compress(b"none").unwrap(), &with_dictionary(6)).unwrap(),
        b"none"
    );
}

#[test]
fn another_dictionary_whose_hash_starts_the_same_gives_no_wrong_bytes() {
    let content = |number: u32| {
        Dictionary::from_content(format!("{number} is the number of the parcel that went astray"))
    };
    let mut seen = std::collections::HashMap::new();
    let clash = |number: u32| Some([seen.insert(content(number).id()[..4].to_owned(), number)?, number]);
    let [first, second] = (100_000..).find_map(clash).unwrap();
    let record = format!("{first} is the number of the parcel");
    let archive =
        compress_with(record.as_bytes(), &Options::new().level(3).dictionary(&content(first))).unwrap();
    let error = decompress_with(&archive, &Options::new().dictionary(&content(second))).unwrap_err();
    assert!(
        error.to_string().ends_with("unless it needs another dictionary whose hash starts the same"),
        "{error}"
    );
}

#[test]
fn every_cut_and_flipped_byte_of_a_dictionary_is_an_error() {
    let file = saved(&Dictionary::train(&orders(12, 1), 9000).unwrap());
    for at in 0..file.len() {
        assert_eq!(
            Dictionary::load(&file[..at]).map(drop).map_err(|error| matches!(error, Error::BadDictionary(_))),
            Err(true),
            "{at}"
        );
        let mut damaged = file.clone();
        damaged[at] ^= 1 << (at % 8);
        assert!(
            matches!(
                Dictionary::load(&damaged[..]),
                Err(Error::BadDictionary(_) | Error::NotADictionary { .. } | Error::Unsupported(_))
            ),
            "{at}"
        );
    }
    assert!(
        Dictionary::load(&b"\x37\xA4\x30\xEC and so on"[..])
            .unwrap_err()
            .to_string()
            .ends_with("one of zstd's")
    );
    assert!(decompress(&file).unwrap_err().to_string().contains("dictionary"));
}

#[test]
fn a_dictionary_that_is_packed_with_an_unknown_method_is_not_called_damaged() {
    const UNKNOWN_METHOD: u8 = 15;
    let file = saved(&Dictionary::from_content(prose(3000, 1)));
    let last_frame = file.windows(4).rposition(|bytes| bytes == b"\x8FQC\x1A").unwrap();
    let (mut block, mut frame, mut forged) =
        (Block::stored(prose(3000, 1)), FrameWriter::new(), file[..last_frame].to_vec());
    block.header.method = UNKNOWN_METHOD;
    frame.write_block(&mut forged, block).and_then(|()| frame.finish(&mut forged)).unwrap();
    let error = Dictionary::load(&forged[..]).unwrap_err();
    assert_eq!(error.to_string(), "method 15 is not supported by this release");
}

#[test]
fn streams_and_seeking_use_it_in_every_block() {
    let (records, options) = (orders(40, 2), with_dictionary(6));
    let (data, mut encoder) =
        (records.concat(), Encoder::with_options(Vec::new(), &options.clone().block_size(4096)).unwrap());
    records
        .chunks(4)
        .for_each(|some| encoder.write_all(&some.concat()).and_then(|()| encoder.flush()).unwrap());
    let (archive, mut decoded) = (encoder.finish().unwrap(), Vec::new());
    let listing = list(Cursor::new(&archive)).unwrap();
    assert!(archive.len() < data.len() / 5 && listing.blocks > 1, "{listing:?}");
    Decoder::with_options(&archive[..], &options).read_to_end(&mut decoded).unwrap();
    let mut seekable = SeekableDecoder::with_options(Cursor::new(&archive), &options).unwrap();
    seekable.seek(SeekFrom::Start(3000)).and_then(|_| seekable.read_to_end(&mut decoded)).unwrap();
    assert!(decoded == [&data[..], &data[3000..]].concat());
}

#[test]
fn threads_share_one_dictionary() {
    let options = Options::new().dictionary(&Dictionary::load(&saved(&DICTIONARY)[..]).unwrap());
    let size = || total(&orders(20, 2), &options);
    let sizes =
        std::thread::scope(|scope| [(); 3].map(|()| scope.spawn(size)).map(|thread| thread.join().unwrap()));
    assert_eq!(sizes, [total(&orders(20, 2), &with_dictionary(6)); 3]);
}
