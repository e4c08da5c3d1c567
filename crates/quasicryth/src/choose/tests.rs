//! The plan chosen for each kind of input.

#[allow(dead_code)]
#[path = "../../tests/api/samples.rs"]
mod samples;

use samples::{BASE64, counting, image, noise, prose, readings, records, server_log, spelled, utf16};

use super::{Policy, plan_block};
use crate::plan::Plan;
use crate::{Content, Dictionary, Method, Options};

fn outline(plan: &Plan, options: &Options) -> String {
    match plan {
        Plan::Stored { .. } => "-".to_owned(),
        Plan::Code { content: Content::Metadata, .. } => "metadata".to_owned(),
        Plan::Code { codec, content, .. } => {
            format!("{}:{content:?}", options.registry.codec(*codec).unwrap().name())
        }
        Plan::Split { transform, streams, .. } => {
            let streams: Vec<String> = streams.iter().map(|plan| outline(plan, options)).collect();
            format!("{}({})", options.registry.transform(*transform).unwrap().name(), streams.join(" "))
        }
    }
}

/// The plan that is written for `data`.
fn chosen_with(data: &[u8], options: &Options) -> String {
    let policy = Policy::new(options);
    let slabs = options.cutter(policy.block_size).cut(data, false).slabs;
    outline(&plan_block(data, &slabs, policy, options, &policy.task(options, 0)).unwrap(), options)
}

fn chosen(data: &[u8], level: u8) -> String {
    chosen_with(data, &Options::new().level(level))
}

#[test]
fn plain_data_gets_one_codec() {
    for (level, codec) in [(1, "phrase"), (3, "phrase"), (4, "mix"), (9, "mix")] {
        assert_eq!(chosen(&prose(100_000, 1), level), format!("{codec}:Text"));
        // No context predicts random bytes, so static tables may win at any level.
        assert!(
            chosen(&spelled(&noise(25_000, 1), b"\0\x01\x02\x80", usize::MAX, ""), level)
                .ends_with(":Binary")
        );
        assert_eq!(
            chosen(&prose(100, 1), level),
            format!("small-{codec}{}:Short", if level == 9 { "-best" } else { "" })
        );
        assert_eq!(chosen(&noise(100_000, 1), level), "-");
    }
}

#[test]
fn other_spellings_and_long_repeats_are_split_off() {
    let text = prose(100_000, 1);
    for data in [utf16(&text, u16::to_be_bytes), spelled(&text, BASE64, 76, "\n"), text.repeat(3)] {
        // A short recipe is stored.
        assert_eq!(chosen(&data, 6).replace("(- ", "(metadata "), "segments(metadata mix:Text)");
    }
    let mixed = [text, records(100_000, 1), noise(100_000, 1)].concat();
    assert!(
        chosen(&mixed, 1).replace("(- ", "(metadata ").starts_with("segments(metadata phrase:Text planes(")
    );
}

#[test]
fn tables_and_logs_are_split_into_records() {
    for data in [readings(200, 1), readings(5000, 1), server_log(30_000, 1)] {
        assert!(chosen(&data, 1).starts_with("records(metadata - small-phrase:"), "{}", chosen(&data, 1));
        assert!(chosen(&data, 6).starts_with("records(metadata - small-mix:"), "{}", chosen(&data, 6));
    }
    let wide = utf16(&server_log(2000, 1), u16::to_le_bytes);
    assert!(chosen(&wide, 6).starts_with("segments(- records(metadata - small-mix:"));
}

#[test]
fn dna_is_packed_for_phrase_and_not_for_mix() {
    let dna = spelled(&noise(25_000, 1), b"ACGT", 60, "\n");
    assert!(chosen(&dna, 6).ends_with(" - - mix:Bases)"));
    let packed = chosen_with(&dna, &Options::new().method(Method::Phrase));
    assert!(packed.starts_with("segments(") && !packed.contains("Bases"), "{packed}");
}

#[test]
fn counters_are_rows_and_random_letters_are_keys() {
    let options = Options::new().method(Method::Mix);
    assert_eq!(chosen_with(&counting(100_000), &options), "mix:Rows");
    let keys = spelled(&noise(400_000, 1), b"abcdefghijklmnopqrstuvwxyz!#$%&*", 40, "\n");
    assert_eq!(chosen_with(&keys, &options), "mix:Keys");
}

#[test]
fn a_double_byte_code_page_is_respelled_and_an_alphabet_is_not() {
    assert_eq!(chosen(&samples::double_byte(100_000), 6), "double-byte(mix:Text)");
    let raised = |byte: u8| if byte.is_ascii_lowercase() { byte | 0x80 } else { byte };
    assert_eq!(chosen(&prose(100_000, 1).into_iter().map(raised).collect::<Vec<u8>>(), 6), "mix:Text");
}

#[test]
fn text_without_words_is_modelled_as_bytes() {
    assert_eq!(chosen(&samples::near_duplicates(200, 500_000), 1), "phrase:Binary");
}

#[test]
fn records_of_one_width_are_split_into_planes() {
    assert!(chosen(&records(100_000, 1), 6).starts_with("planes("));
}

#[test]
fn a_picture_is_an_array_and_a_named_method_is_obeyed() {
    assert_eq!(chosen(&image(200, 200), 1), "srlz:Array");
    let wide = utf16(&prose(50_000, 1), u16::to_le_bytes);
    assert_eq!(chosen_with(&wide, &Options::new().method(Method::Ppm)), "ppm:Binary");
    assert_eq!(chosen_with(&wide, &Options::new().method(Method::Store)), "-");
}

#[test]
fn short_text_gets_the_codec_of_small_inputs_and_longer_text_a_codebook() {
    for (level, codec, alone, longest) in [(1, "phrase", 8 << 10, 16 << 10), (6, "mix", 32 << 10, 32 << 10)] {
        let text = prose(longest + 100, 1);
        assert_eq!(chosen(&text[..alone], level), format!("small-{codec}:Short"));
        assert_eq!(chosen(&text[..=longest], level), format!("{codec}:Text"));
    }
}

/// Rows of random numbers, again and again with another day before each.
fn snapshots(rows: usize, days: usize) -> Vec<u8> {
    let row = |bytes: &[u8]| {
        let numbers = bytes.chunks(2).map(|pair| format!(",{:05}", u16::from_le_bytes([pair[0], pair[1]])));
        numbers.collect::<String>()
    };
    let table: Vec<String> = noise(20 * rows, 1).chunks(20).map(row).collect();
    (1..=days)
        .flat_map(|day| table.iter().map(move |row| format!("2024-01-0{day}{row}\n")))
        .collect::<String>()
        .into()
}

#[test]
fn rows_that_recur_far_apart_are_paid_for_once() {
    for (level, rows) in [1, 3, 6].into_iter().flat_map(|level| [(level, 300), (level, 3000)]) {
        assert!(chosen(&snapshots(7 * rows, 1), level).starts_with("records("));
        let [daily, weekly] = [1, 7].map(|days| {
            crate::compress_with(&snapshots(rows, days), &Options::new().level(level)).unwrap().len()
        });
        assert!(weekly < daily * 5 / 4, "{rows} rows at level {level}: {weekly} against {daily}");
    }
}

#[test]
fn a_sample_is_split_into_the_planes_of_the_whole() {
    let data = records(100_000, 1);
    let whole = crate::Stream::new(data.as_slice(), Content::Binary);
    let mut sample = super::sample::take(&whole, 50_000);
    sample.data = noise(50_000, 1).into();
    assert!(whole.record_width().is_some() && sample.record_width() == whole.record_width());
}

#[test]
fn noise_with_flipped_bits_is_a_patch() {
    let mut data = noise(600_000, 1);
    let options = Options::new().level(1).dictionary(&Dictionary::from_content(data.clone()));
    data.iter_mut().step_by(1000).for_each(|byte| *byte ^= 1);
    assert_eq!(chosen_with(&data, &options), "patch(- -)");
}
