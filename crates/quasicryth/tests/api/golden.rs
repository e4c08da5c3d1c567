//! Archives that a release wrote, which every later release must open. Never change or remove one.
//!
//! Each is `tests/golden/RELEASE/INPUT.HOW.qc`, or `INPUT.HOW.NAME.qc` if it needs `NAME.dictionary` beside it.
//! `cargo test -p quasicryth golden -- --ignored` fills a folder `unreleased` with those that the encoder now writes
//! differently. A release renames that folder, there and in `tests/golden.tsv`.
//!
//! `tests/golden.tsv` has the SHA-256 of each archive and of its original, so opening them relies on no sample.
//! For a dictionary it has the hash that archives name it by.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use quasicryth::{Dictionary, Dtype, Encoder, Method, Options, compress_with, decompress_with};
use sha2::{Digest, Sha256};

use crate::samples::{
    changing_rows, counting, double_byte, edited, image, medley, noise, orders, program, prose, readings,
    records, server_log, spelled, strains, terrain, utf32,
};

fn input(name: &str) -> Vec<u8> {
    let netpbm = |header: &str, body: Vec<u8>| [header.as_bytes(), &body].concat();
    let coarse = |levels: Vec<u8>| levels.iter().map(|level| level / 64 * 0x55).collect();
    match name {
        "empty" => Vec::new(),
        "note" => prose(300, 1),
        "prose" => prose(30_000, 1),
        "revisions" => edited(&prose(4000, 2), 400_000, 900),
        // Symbols enough for four lanes, and for eight.
        "letters" => edited(&spelled(&noise(600, 1), b"abcdefgh", 1, " "), 400_000, 700),
        "samples" => edited(&records(1000, 1), 2_400_000, 500),
        // Enough for two binary lanes.
        "readings" => edited(&records(1000, 1), 140_000, 500),
        "records" => records(6000, 1),
        "noise" => noise(300, 1),
        "counting" => counting(30_000),
        "commas" => counting(30_000).iter().map(|&byte| if byte == b'\n' { b',' } else { byte }).collect(),
        // Codebook fields enough for their weights to settle.
        "words" => edited(&spelled(&noise(6000, 1), b"abcdefghijklmnop", 5, " "), 60_000, 900),
        "medley" => medley(),
        "strains" => strains(1200, 3),
        "mixed" => [noise(8192, 1), prose(20_000, 1)].concat(),
        "grey" => image(90, 70),
        "colour" => netpbm("P6 40 30 65535 ", terrain(40 * 30 * 3, 120, 2)),
        "bilevel" => netpbm("P4 # padded\n637 90\n", coarse(terrain(80 * 90, 80, 1))),
        "labels" => netpbm("P5 150 120 255 ", coarse(terrain(150 * 120, 150, 1))),
        "tiles" => netpbm(
            "P5 96 72 255 ",
            noise(24 * 24, 1).chunks(24).flat_map(|row| row.repeat(4)).collect::<Vec<u8>>().repeat(3),
        ),
        "volume" => terrain(6 * 20 * 30, 30, 4),
        "series" => (0..2400_u32).flat_map(|site| (site * site * 701).to_le_bytes()).collect(),
        "winds" => field(|site, level| if site % 30 < 4 { f64::NAN } else { (level - 900.0) / 77.7 }, true),
        "pressures" => field(|site, level| (level * 8.0).trunc() / 8.0 + 0.0137 * (site / 600) as f64, false),
        "tenths" => field(|_, level| (level * 10.0).trunc() / 10.0, false),
        "classes" => field(|_, level| (level / 200.0).trunc(), true),
        "powers" => field(|_, level| (0..20).fold(1.0, |power, _| power * (level / 900.0)), true),
        "resampled" => field(|_, level| f64::from(level as f32) / 49.0 * 49.0 / 3.0 * 3.0, false),
        "copies" => {
            field(|_, level| level, false)[..8 * 2010].iter().copied().cycle().take(8 * 3600).collect()
        }
        "echoes" => echoes(),
        "roots" => field(|site, level| ((level / 2.0).trunc() + (site % 2) as f64).sqrt(), false),
        "gaps" => field(
            |site, level| match site % 701 {
                5 => f64::NAN,
                300 => 1e9 / 7.0,
                _ => (level * 100.0).trunc() / 100.0 + 0.003,
            },
            false,
        ),
        // New words and symbols enough for static tables, and for the binary model's sampling.
        "book" => prose(700_000, 4),
        // Items enough for many contexts.
        "chapters" => prose(200_000, 6),
        // A part of words, and then one of bytes.
        "bundle" => [edited(&prose(4000, 2), 768 << 10, 9000), noise(300, 3).repeat(2000)].concat(),
        "corrected" => edited(&input("prose"), 30_000, 150),
        // Cells enough for two chunks.
        "table" => readings(4000, 1),
        "log" => server_log(1500, 1),
        "columns" => (0..200)
            .flat_map(|row| {
                format!(
                    "{:>7}  {:<9}{:+7.2}\n",
                    3 * row,
                    ["Nîmes", "La Spezia"][row % 7 / 5],
                    9.0 - row as f32 / 8.0
                )
                .into_bytes()
            })
            .collect(),
        // Symbols enough for the lanes in lockstep, and for flags in the binary model.
        "drafts" => edited(&prose(9000, 3), 900_000, 150),
        "wide" => utf32(&[&prose(20_000, 1)[..], "𝄞".as_bytes()].concat(), u32::to_be_bytes),
        "pairs" => double_byte(8000),
        "times" => (0..3000_u64).flat_map(|count| (count * count * 7).to_be_bytes()).collect(),
        "digests" => spelled(&noise(500, 1), b"0123456789ABCDEF", 64, "\n"),
        "order" => orders(1, 2).concat(),
        "orders" => orders(150, 2).concat(),
        "greek" => {
            "Η γρήγορη καφέ αλεπού πηδά πάνω από τον τεμπέλη σκύλο, και ο σκύλος κοιμάται ξανά στον ήλιο. "
                .repeat(2)
                .into_bytes()
        }
        "wide-low-first" => utf32(&prose(20_000, 1), u32::to_le_bytes),
        "ledger" => ledger(),
        "states" => {
            // Each of these lines follows from the eight before it.
            let states = noise(150, 1)
                .repeat(40)
                .into_iter()
                .flat_map(|byte| format!("state={}\n", byte % 3).into_bytes());
            ledger().into_iter().chain(states).collect()
        }
        "drifting-states" => {
            // As `states`, but with a change every 97 lines, so that no repeat is long enough to be copied out.
            let line =
                |(line, byte): (usize, u8)| format!("state={}\n", (byte % 3 + u8::from(line % 97 == 0)) % 3);
            let lines: String = noise(150, 1).repeat(40).into_iter().enumerate().map(line).collect();
            [ledger(), lines.into_bytes()].concat()
        }
        // More columns than one family of tables takes.
        "survey" => (0..)
            .zip(noise(40 * 300, 1))
            .flat_map(|(cell, byte)| {
                let (row, column) = (cell / 300, cell % 300);
                let value = 7 * column + row * (column % 5) + usize::from(byte / 240);
                format!("{value}{}", if column == 299 { '\n' } else { ',' }).into_bytes()
            })
            .collect(),
        "identifiers" => identifiers(),
        "timetable" => timetable(),
        "rules" => rules(),
        "journal" => journal(),
        "program" => program(2000),
        "changes" => changing_rows(1500),
        // Bytes enough for the lanes in lockstep, with no repeat so long that it is copied.
        "stripes" => edited(&changing_rows(7), 1_100_000, 300),
        // Wide headers, a stored piece, and a block between two of pieces.
        "bursts" => [prose(1500, 1), noise(500, 1), prose(18_000, 2), prose(1000, 3)].concat(),
        "second-draft" => {
            [&input("drafts")[5000..200_000], &prose(300_000, 5), &edited(&input("prose"), 90_000, 300)]
                .concat()
        }
        _ => panic!("no input is called {name}"),
    }
}

/// Lines of five kinds that share one clock, with a column that is a multiple of another.
fn ledger() -> Vec<u8> {
    let mut seconds = 0;
    let line = |bytes: &[u8; 3]| {
        let [kind, high, low] = bytes.map(usize::from);
        seconds += high % 16;
        let time = format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
        let (net, means) = (1000 + 251 * high + low, ["cash", "card", "bank", "gift"][low % 4]);
        match kind % 5 {
            0 => format!("sale net={net} gross={} code={} {means} at={time}\n", net * 119 / 100, low % 4),
            1 => format!("refund id={low} of {time} ok\n"),
            2 => format!("audit; who={high}; when={time};\n"),
            3 => format!("close #{low} [{time}]\n"),
            _ => format!("open till={} since={time}\n", low % 5),
        }
    };
    noise(3600, 1).as_chunks().0.iter().map(line).collect::<String>().into_bytes()
}

/// Strings of every kind that is packed, and numbers with each separator of thousands.
fn identifiers() -> Vec<u8> {
    let line = |(row, &bytes): (u32, &[u8; 16])| {
        let (bits, [first, second, ..]) = (u128::from_le_bytes(bytes), bytes);
        let address = std::net::Ipv6Addr::from_bits(bits & (0xFFFF_0FFF << 96 | 0xFF << (16 * (first % 6))));
        let id = if first < 40 { "none".to_owned() } else { format!("{:08X}-{:03X}", bits as u32, row * 3) };
        let thousands =
            [".", " ", "'", "\u{A0}", "\u{202F}"].map(|mark| format!("{}{mark}{:03},5", 1 + first, second));
        let plain = if second < 99 { second.to_string() } else { format!("{second},{first:03},000") };
        format!(
            "/srv/data/{:o}/a{}\t{id}\t{address}\t{}\t{plain}\n",
            512 + row / 4,
            ["a", "b", "c", "d"][row as usize % 4],
            thousands.join("\t")
        )
    };
    (0..)
        .zip(noise(16 * 300, 5).iter().map(|byte| byte % 255).collect::<Vec<u8>>().as_chunks().0)
        .map(line)
        .collect::<String>()
        .into_bytes()
}

/// A table that is long enough for a seal, with times of day and a counter for each pair of keys.
fn timetable() -> Vec<u8> {
    let mut counters = [[0; 4]; 8];
    let line = |(row, &[gate, line, delay]): (usize, &[u8; 3])| {
        let (gate, line, minutes) =
            (usize::from(gate % 8), usize::from(line % 4), row / 3 + usize::from(delay % 16));
        counters[gate][line] += 1 + usize::from(delay % 3);
        let (count, time) =
            (1_000_003 * (4 * gate + line) + counters[gate][line], minutes % 1440 / 60 * 100 + minutes % 60);
        format!(
            "{},{line},{time},{count},\"{},{:03}\",\"Terminal {}, upper level\"\n",
            ["A", "B", "C", "D", "E", "F", "G", "H"][gate],
            1 + line,
            7 * gate,
            ["north", "south"][gate / 4]
        )
    };
    let rows: String = noise(3 * 3600, 6).as_chunks().0.iter().enumerate().map(line).collect();
    format!("gate,line,time,count,seats,place\n{rows}").into_bytes()
}

/// A line for each minute from 10:00 UTC on 1 March 2025, with each kind of gram and of time, and one line that is longer than a block.
fn journal() -> Vec<u8> {
    let line = |(minute, &id): (u64, &[u8; 16])| {
        let (id, clock) = (u128::from_le_bytes(id), format!("10:{minute:02}:00"));
        let words =
            String::from_utf8(spelled(&id.to_le_bytes(), "abcdefghijKLMNOP".as_bytes(), 8, " ")).unwrap();
        let rest = format!(
            "{words} {id:032x} {} Ошибка-{minute}{}",
            id % 10_000_000,
            "=".repeat(3000 * usize::from(minute == 30))
        );
        match minute % 6 {
            0 => format!("2025-03-01T{clock}.5Z {rest}\n"),
            1 => format!("[01/Mar/2025:11:{minute:02}:00 +0100] {rest}\n"),
            2 => format!("{{\"ts\":{},\"text\":\"{rest} \"}}\n", 1000 * (1_740_823_200 + 60 * minute)),
            3 => format!("Mar  1 {clock} {rest}\n"),
            4 => format!("2025-03-01 {clock},125 {rest}\n"),
            _ => format!("\tat {rest}\n"),
        }
    };
    (0..).zip(noise(16 * 60, 7).as_chunks().0).map(line).collect::<String>().into_bytes()
}

/// Runs of marks, of more shapes and widths than the lanes in lockstep have kinds for.
fn rules() -> Vec<u8> {
    let marks = (b'!'..=b'~').filter(u8::is_ascii_punctuation);
    let runs = marks.flat_map(|mark| (1..30).map(move |len| vec![mark; len]));
    let rules: Vec<u8> = runs.flat_map(|run| [&run[..], b"a", &run, b" b\n"].concat()).collect();
    [input("drafts"), rules.repeat(2)].concat()
}

/// A noisy volume of 6 × 20 × 30 levels, each made into an `f32` or an `f64`.
fn field(value: fn(usize, f64) -> f64, is_single: bool) -> Vec<u8> {
    let noise = noise(3600, 1);
    let level = |site: usize| {
        (100 + site % 30 * (40 + site / 30 % 20)) as f64 + f64::from(noise[site]) / (7 + site % 89) as f64
    };
    let values = (0..3600).map(|site| value(site, level(site)));
    if is_single {
        values.flat_map(|value| (value as f32).to_le_bytes()).collect()
    } else {
        values.flat_map(f64::to_le_bytes).collect()
    }
}

/// Doubles on four axes, most of which equal one of the neighbours that a site may repeat.
fn echoes() -> Vec<u8> {
    let (fresh, mut values) = (field(|_, level| level, false), Vec::new());
    for (site, choice) in noise(3600, 2).into_iter().enumerate() {
        let source = [1, 30, 29, 31, 600, 1800]
            .get(usize::from(choice % 16))
            .and_then(|&distance| site.checked_sub(distance));
        values.push(source.map_or(fresh.as_chunks::<8>().0[site], |source| values[source]));
    }
    values.concat()
}

fn archives() -> Vec<(String, Vec<u8>)> {
    let mut archives = Vec::new();
    let mut add = |name: &str, how: &str, options: Options| {
        archives.push((format!("{name}.{how}.qc"), compress_with(&input(name), &options).unwrap()));
    };
    let levelled: [(&str, &[u8]); 34] = [
        ("program", &[6]),
        ("changes", &[6]),
        ("identifiers", &[1, 6]),
        ("timetable", &[2, 6, 7]),
        ("chapters", &[0, 2]),
        ("bundle", &[0]),
        ("wide-low-first", &[1]),
        ("ledger", &[1, 6, 9]),
        ("states", &[9]),
        ("drifting-states", &[9]),
        ("survey", &[1, 6, 9]),
        ("drafts", &[4, 5, 6, 7, 8, 9]),
        ("book", &[4, 7]),
        ("wide", &[6]),
        ("pairs", &[6]),
        ("times", &[1]),
        ("table", &[1, 3, 6, 9]),
        ("log", &[1, 3, 6, 9]),
        ("columns", &[6]),
        ("prose", &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9]),
        ("revisions", &[0, 1, 2, 3, 6, 9]),
        ("letters", &[4, 5, 6, 7, 8, 9]),
        ("digests", &[6]),
        ("samples", &[2, 6]),
        ("records", &[0, 1, 6, 9]),
        ("note", &[1, 6, 9]),
        ("medley", &[3, 6]),
        ("strains", &[6]),
        ("mixed", &[6]),
        ("counting", &[6]),
        ("readings", &[7]),
        ("commas", &[4]),
        ("words", &[6]),
        ("empty", &[6]),
    ];
    for (name, levels) in levelled {
        levels.iter().for_each(|&level| add(name, &format!("level-{level}"), Options::new().level(level)));
    }
    for name in ["grey", "colour", "bilevel", "labels", "tiles"] {
        add(name, "srlz", Options::new().method(Method::Srlz));
    }
    add("volume", "srlz", Options::new().method(Method::Srlz).array(&[6, 20, 30], Dtype::I32Be));
    for (names, dtype) in [
        (&["winds", "classes", "powers"][..], Dtype::F32Le),
        (&["pressures", "tenths", "resampled", "copies"], Dtype::F64Le),
    ] {
        names.iter().for_each(|name| {
            add(name, "srlz", Options::new().method(Method::Srlz).array(&[6, 20, 30], dtype))
        });
    }
    let shaped: [(&str, &str, &[u64], Dtype); 5] = [
        ("echoes", "four-axes", &[2, 3, 20, 30], Dtype::F64Le),
        ("roots", "two-axes", &[120, 30], Dtype::F64Le),
        ("gaps", "two-axes", &[120, 30], Dtype::F64Le),
        ("volume", "two-planes", &[2, 60, 120], Dtype::U8),
        ("volume", "table", &[1440, 10], Dtype::U8),
    ];
    for (name, how, shape, dtype) in shaped {
        add(name, how, Options::new().method(Method::Srlz).array(shape, dtype));
    }
    add("volume", "halves", Options::new().method(Method::Srlz).array(&[6, 20, 60], Dtype::F16Be));
    add("times", "srlz", Options::new().method(Method::Srlz).array(&[3000], Dtype::I64Be));
    for (how, shape) in [("four-axes", &[4, 5, 10, 12][..]), ("one-axis", &[2400])] {
        add("series", how, Options::new().method(Method::Srlz).array(shape, Dtype::U32Le));
    }
    for level in [1, 3, 6, 9] {
        for (name, dictionary) in [
            ("order", "trained"),
            ("orders", "trained"),
            ("order", "lean"),
            ("note", "earlier"),
            ("second-draft", "earlier"),
            ("corrected", "earlier"),
        ] {
            let how = format!("level-{level}.{dictionary}");
            add(name, &how, options_for(&format!("unreleased/{name}.{how}.qc")).level(level));
        }
    }
    add("greek", "level-1", Options::new().level(1));
    add("rules", "mix", Options::new().method(Method::Mix).level(4));
    add("stripes", "mix", Options::new().method(Method::Mix));
    add("note", "mix", Options::new().method(Method::Mix));
    add("noise", "store", Options::new());
    add("prose", "ppm", Options::new().method(Method::Ppm).level(5));
    add("prose", "ppm-skip", Options::new().method(Method::Ppm));
    add("records", "blocks", Options::new().block_size(1024));
    add("journal", "indexed", Options::new().level(1).block_size(1024).index(true));
    add("note", "protected", Options::new().protect(3));
    // With this much parity it has two copies of its checksums, in two records each.
    add("chapters", "protected", Options::new().level(0).index(true).protect(25));
    let flushes: [(&str, &[usize]); 3] = [
        ("note.flushed.qc", &[200]),
        ("bursts.flushed.qc", &[30, 1400, 70, 500, 18_000, 900]),
        ("orders.flushed.trained.qc", &[150; 40]),
    ];
    archives.extend(flushes.map(|(name, lens)| (name.to_owned(), flushed(name, lens))));
    #[cfg(feature = "qm56")]
    for &mode in quasicryth::qm56::TilingMode::EVERY {
        let archive = quasicryth::qm56::compress(&input("prose"), mode).unwrap();
        archives.push((format!("prose.{mode}.qm56"), archive));
    }
    archives
}

fn dictionaries() -> [(&'static str, Dictionary); 3] {
    [
        ("trained", Dictionary::train(&orders(300, 1), 30_000).unwrap()),
        ("lean", Dictionary::train(&orders(50, 1), 9000).unwrap()),
        ("earlier", Dictionary::from_content([input("prose"), input("drafts")[..200_000].to_vec()].concat())),
    ]
}

/// With the dictionary that the archive of this `name` needs, if any.
fn options_for(name: &str) -> Options {
    let (release, name) = name.split_once('/').unwrap();
    let [_, _, dictionary, _] = name.split('.').collect::<Vec<_>>()[..] else { return Options::new() };
    let file = fs::File::open(folder().join(release).join(format!("{dictionary}.dictionary"))).unwrap();
    Options::new().dictionary(&Dictionary::load(file).unwrap())
}

/// The archive of this `name`, with a flush after each of the `lens` and at the end.
fn flushed(name: &str, lens: &[usize]) -> Vec<u8> {
    let data = input(name.split_once('.').unwrap().0);
    let (mut rest, options) = (&data[..], options_for(&format!("unreleased/{name}")));
    let mut encoder = Encoder::with_options(Vec::new(), &options).unwrap();
    for &len in lens {
        encoder.write_all(rest.split_off(..len).unwrap()).and_then(|()| encoder.flush()).unwrap();
    }
    encoder.write_all(rest).and_then(|()| encoder.flush()).unwrap();
    encoder.finish().unwrap()
}

fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/golden")
}

fn entries(folder: PathBuf) -> impl Iterator<Item = PathBuf> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path())
}

fn sha256(data: &[u8]) -> String {
    format!("{:x}", Sha256::digest(data))
}

#[test]
fn every_released_archive_opens_with_and_without_simd() {
    let lines: Vec<&str> = include_str!("../golden.tsv").lines().collect();
    assert!(lines.len() >= 56, "golden archives are missing");
    assert_eq!(entries(folder()).flat_map(entries).count(), lines.len());
    for line in lines {
        let [name, archive_sum, original_sum] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let archive = fs::read(folder().join(name)).unwrap();
        assert_eq!(sha256(&archive), archive_sum, "{name} has been changed");
        if name.ends_with(".dictionary") {
            assert_eq!(Dictionary::load(&archive[..]).unwrap().id(), original_sum, "{name}");
            continue;
        }
        let options = options_for(name);
        for simd in [true, false].into_iter().filter(|_| cfg!(feature = "qm56") || name.ends_with(".qc")) {
            let original = decompress_with(&archive, &options.clone().simd(simd));
            assert_eq!(original.map(|data| sha256(&data)).unwrap(), original_sum, "{name} with SIMD {simd}");
        }
    }
}

/// The bytes of each golden archive whose name has this `part`.
pub(crate) fn named(part: &str) -> Vec<Vec<u8>> {
    let names = include_str!("../golden.tsv").lines().map(|line| line.split_once('\t').unwrap().0);
    let archives: Vec<_> =
        names.filter(|name| name.contains(part)).map(|name| fs::read(folder().join(name)).unwrap()).collect();
    assert!(!archives.is_empty());
    archives
}

/// `DAMAGE_BYTES=3000 cargo test --test api cut_or_flipped` takes in larger ones, which is slow.
#[test]
fn a_small_one_that_is_cut_or_flipped_at_any_byte_gives_an_error_or_the_original() {
    let most: usize = std::env::var("DAMAGE_BYTES").map_or(200, |bytes| bytes.parse().unwrap());
    let names = include_str!("../golden.tsv").lines().map(|line| line.split_once('\t').unwrap().0);
    let mut tested = 0;
    for name in names.filter(|name| !name.starts_with("0.1.0/")) {
        let whole = fs::read(folder().join(name)).unwrap();
        if whole.len() > most && !name.ends_with("/lean.dictionary") {
            continue;
        }
        let options = options_for(name).threads(1).memory_limit(200 << 20).output_limit(4 << 20);
        let open = |bytes: &[u8]| match name.ends_with(".dictionary") {
            true => Dictionary::load(bytes).map(|dictionary| dictionary.id().into_bytes()),
            false => decompress_with(bytes, &options),
        };
        let original = open(&whole).unwrap();
        for at in 0..whole.len() {
            let mut flipped = whole.clone();
            flipped[at] ^= 1 << (at % 8);
            let is_before_sections = whole[at..].starts_with(&qc_format::sections::START);
            assert!(is_before_sections || open(&whole[..at]).is_err(), "{name} cut at {at}");
            assert!(open(&flipped).ok().is_none_or(|opened| opened == original), "{name} flipped at {at}");
        }
        tested += 1;
    }
    assert!(tested > 10);
}

#[test]
#[ignore = "writes into the source tree"]
fn write_the_unreleased_archives() {
    let (unreleased, list) = (folder().join("unreleased"), folder().with_extension("tsv"));
    let _ = fs::remove_dir_all(&unreleased);
    fs::create_dir(&unreleased).unwrap();
    let listed = fs::read_to_string(&list).unwrap();
    let mut sums: String =
        listed.split_inclusive('\n').filter(|line| !line.starts_with("unreleased/")).collect();
    for (name, dictionary) in dictionaries() {
        let mut file = Vec::new();
        dictionary.save(&mut file).unwrap();
        sums += &format!("unreleased/{name}.dictionary\t{}\t{}\n", sha256(&file), dictionary.id());
        fs::write(unreleased.join(format!("{name}.dictionary")), file).unwrap();
    }
    for (name, archive) in
        archives().into_iter().filter(|(_, archive)| !sums.contains(&sha256(archive))).collect::<Vec<_>>()
    {
        let original = input(name.split_once('.').unwrap().0);
        assert!(
            decompress_with(&archive, &options_for(&format!("unreleased/{name}"))).unwrap() == original,
            "{name}"
        );
        sums += &format!("unreleased/{name}\t{}\t{}\n", sha256(&archive), sha256(&original));
        fs::write(unreleased.join(name), archive).unwrap();
    }
    fs::write(list, sums).unwrap();
}
