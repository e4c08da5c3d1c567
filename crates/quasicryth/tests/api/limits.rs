use std::sync::{Arc, Mutex};

use quasicryth::*;

use crate::samples::prose;

fn needed<T: std::fmt::Debug>(result: Result<T, Error>) -> u64 {
    match result {
        Err(Error::MemoryLimit { needed, .. }) => needed,
        other => panic!("{other:?}"),
    }
}

#[test]
fn the_memory_named_in_a_refusal_is_enough_and_changes_nothing() {
    let (data, options) = (prose(500_000, 1), Options::new().block_size(100_000).threads(4));
    let within = |limit| options.clone().memory_limit(limit);
    let archive = compress_with(&data, &options).unwrap();
    let least = needed(compress_with(&data, &within(1000)));
    assert!(compress_with(&data, &within(least)).unwrap() == archive);
    assert_eq!(needed(compress_with(&data, &within(least - 1))), least);

    let least = list(std::io::Cursor::new(&archive)).unwrap().memory_bytes;
    assert!(decompress_with(&archive, &within(least)).unwrap() == data);
    assert_eq!(needed(decompress_with(&archive, &within(least - 1))), least);
}

#[test]
fn the_output_limit_is_exact_and_holds_for_every_reader() {
    let archive = compress(&prose(5000, 1)).unwrap().repeat(2);
    for (limit, is_enough) in [(10_000, true), (9999, false)] {
        let (options, input) = (Options::new().output_limit(limit), || std::io::Cursor::new(&archive));
        let errors = [
            decompress_with(&archive, &options).err(),
            SeekableDecoder::with_options(input(), &options).err(),
            recover(input(), std::io::sink(), &options).err(),
        ];
        for error in errors {
            assert!(if is_enough {
                error.is_none()
            } else {
                matches!(error, Some(Error::OutputLimit { .. }))
            });
        }
    }
}

#[test]
fn progress_moves_within_a_block_and_adds_up_to_the_input() {
    let data = prose(3_000_000, 1);
    for level in [6, 7] {
        let reports = Arc::new(Mutex::new(Vec::new()));
        let sink = reports.clone();
        let options = Options::new().level(level).progress(move |bytes| sink.lock().unwrap().push(bytes));
        let check = |input: &[u8]| {
            let reports = std::mem::take(&mut *reports.lock().unwrap());
            assert!(reports.len() > 2 && reports.iter().sum::<u64>() == input.len() as u64, "{reports:?}");
        };
        let archive = compress_with(&data, &options).unwrap();
        check(&data);
        decompress_with(&archive, &options).unwrap();
        check(&archive);
    }
}
