//! Fills `corpus/` with small valid inputs, made from the golden archives.

use std::error::Error;
use std::fs;
use std::io::Write;
use std::path::Path;

use qc_format::field::{take_number, take_section};
use qc_format::{Block, FrameReader};
use qc_srlz::Number;
use quasicryth::qm56::{self, TilingMode};
use quasicryth::{Encoder, Method, Options, compress_with, decompress};
use quasicryth_fuzz::block::{BARE_SEGMENTS, METHODS, to_input};
use quasicryth_fuzz::words;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// Short inputs are mutated many times as often as long ones.
const SHORT_BYTES: usize = 1500;

fn save(target: &str, input: &[u8]) -> std::io::Result<()> {
    let folder = Path::new(ROOT).join("corpus").join(target);
    fs::create_dir_all(&folder)?;
    fs::write(folder.join(format!("seed-{}", fs::read_dir(&folder)?.count())), input)
}

fn first_block(mut archive: &[u8]) -> Option<Block> {
    FrameReader::open(&mut archive).ok()?.next_header(&mut archive).ok()??.read_payload(archive).ok()
}

fn save_block(archive: &[u8]) -> std::io::Result<()> {
    let input =
        |(target, methods): (&'static str, &[u8])| Some((target, to_input(&first_block(archive)?, methods)?));
    METHODS.into_iter().filter_map(input).try_for_each(|(target, input)| save(target, &input))
}

/// The input that stands for a block of `mix` under the lockstep model, with these further `params`. The encoder uses
/// that model only on blocks that are too long to fuzz. The symbols decode to nonsense, but every step runs.
fn in_lockstep(mut block: Block, params: &[u8]) -> Option<Vec<u8>> {
    const LOCKSTEP: u8 = 0x40;
    const LANES: usize = 16;
    // Each pair is a parameter's number and its value.
    const SMALL_TABLES: [u8; 4] = [0, 12, 1, 12];
    let (codebook_bits, mut symbols) = (block.header.params.first()? % LOCKSTEP, &block.payload[..]);
    if codebook_bits != 0 {
        take_number(&mut symbols, "symbol count", usize::MAX).ok()?;
        take_section(&mut symbols, "codebook").ok()?;
    }
    let mut payload = block.payload[..block.payload.len() - symbols.len()].to_vec();
    for _ in 1..LANES {
        let lane = symbols.split_off(..symbols.len() / LANES)?;
        payload.extend([&(lane.len() as u32).to_le_bytes(), lane].concat());
    }
    block.payload = [&payload, symbols].concat();
    block.header.params = [&[codebook_bits | LOCKSTEP][..], &SMALL_TABLES, params].concat();
    let [(_, mix_methods), ..] = METHODS;
    to_input(&block, mix_methods)
}

fn save_lockstep(text: &[u8]) -> Result<(), Box<dyn Error>> {
    const WITH_STRIDES: [u8; 2] = [20, 10];
    let archive = compress_with(text, &Options::new().method(Method::Mix))?;
    let input = |params: &[u8]| in_lockstep(first_block(&archive)?, params);
    Ok([&[][..], &WITH_STRIDES].into_iter().filter_map(input).try_for_each(|input| save("mix", &input))?)
}

fn save_opening(original: &[u8]) -> Result<(), Box<dyn Error>> {
    let opening = &original[..original.len().min(SHORT_BYTES)];
    for (level, method) in [(2, Method::Phrase), (6, Method::Mix), (7, Method::Mix)] {
        save_block(&compress_with(opening, &Options::new().level(level))?)?;
        save_block(&compress_with(opening, &Options::new().level(level).method(method))?)?;
        save("long_round_trip", &[&[level, original.len() as u8, 8], opening].concat())?;
        if qc_records::may_be_records(opening) {
            save("records", &quasicryth_fuzz::records::to_input(opening, level).ok_or("no records")?)?;
            save("columns", &[&[level, 0, 0, 0], opening].concat())?;
            save("records_round_trip", &[&[level], opening].concat())?;
        }
    }
    save_block(&compress_with(opening, &Options::new().method(Method::Ppm))?)?;
    save_lockstep(opening)?;
    save_words(opening)?;
    let some_of_it = original
        .iter()
        .skip(SHORT_BYTES)
        .take(12)
        .map(|&byte| if byte.is_ascii_alphanumeric() { byte } else { b'.' });
    let text = &original[..original.len().min(2 * SHORT_BYTES)];
    save(
        "search",
        &[&[original.len() as u8, 0][..], &some_of_it.collect::<Vec<u8>>(), b"\n", text].concat(),
    )?;
    let mut flushed = Encoder::with_options(Vec::new(), &Options::new().level(1).index(true))?;
    opening
        .chunks(60)
        .take(3)
        .try_for_each(|piece| flushed.write_all(piece).and_then(|()| flushed.flush()))?;
    let short = compress_with(&opening[..opening.len().min(100)], &Options::new().level(1))?;
    save("frame", &[flushed.finish()?, short].concat())?;
    let archive = qm56::compress(opening, TilingMode::Multi)?;
    save("qm56", &quasicryth_fuzz::qm56::unpacked(&archive).ok_or("QM56 does not unpack")?)?;
    Ok(save("qm56", &archive)?)
}

fn save_words(text: &[u8]) -> Result<(), Box<dyn Error>> {
    for (text, level) in [(text, 0), (text, 2), (&words::lengthened(text), 0)] {
        save("words", &words::to_input(text, level).ok_or("no block of words")?)?;
    }
    Ok([0, 2, 4].into_iter().try_for_each(|form| save("words_round_trip", &[&[form], text].concat()))?)
}

/// The steps of a walk, and codes of 2 × 12 × 20 numbers of each type.
fn save_numbers(levels: &[u8]) -> Result<(), Box<dyn Error>> {
    let shape = qc_srlz::Shape::new(&[2, 12, 20])?;
    for (kind, number) in (0..).zip([Number::Integer, Number::F32, Number::F64]) {
        save("numbers", &[&[0x81 + kind, 19, 11, 120], &levels[..shape.sites()]].concat())?;
        for slope in [0.0, 0.25, std::f64::consts::PI] {
            let value = |(site, &level): (u16, &u8)| f64::from(level) + slope * f64::from(site % 400);
            let word = |value: f64| {
                if number == Number::F32 { (value as f32).to_bits().into() } else { value.to_bits() }
            };
            let words: Vec<u64> = (0..).zip(&levels[..shape.sites()]).map(value).map(word).collect();
            let code = qc_srlz::Params::default().encode_numbers(&words, number, shape, &|_| {})?;
            save("numbers", &[&[kind, 19, 11, 1], &code[..]].concat())?;
        }
    }
    Ok(())
}

fn save_arrays() -> Result<(), Box<dyn Error>> {
    let body = |step: u32| {
        (0..1200)
            .map(|site: u32| (site % 20 + site / 20) / step)
            .map(|level| level as u8)
            .collect::<Vec<u8>>()
    };
    let npy = b"\x93NUMPY\x01\x00\x3e\x00{'descr': '<i2', 'fortran_order': False, 'shape': (6,10,10)} \n";
    let floats = b"\x93NUMPY\x01\x00\x3e\x00{'descr': '<f4', 'fortran_order': False, 'shape': (3,10,10)} \n";
    let pam = b"P7\nWIDTH 20\n#c\nHEIGHT 30\nDEPTH 2\nMAXVAL 255\nTUPLTYPE A\nENDHDR\n";
    let mut nifti = [0; 352];
    for (at, field) in [(0, &[92, 1][..]), (40, &[2, 0, 15, 0, 10]), (70, &[64]), (344, b"n+1")] {
        nifti[at..][..field.len()].copy_from_slice(field);
    }
    for header in [&b"P4 157 60 "[..], b"P5 #c\n20 60 255\n", b"P6 10 20 999 ", pam, npy, floats, &nifti] {
        for step in [1, 16] {
            let file = [header, &body(step)].concat().repeat(2);
            save("array_headers", &file)?;
            save_numbers(&body(step))?;
            save_block(&compress_with(&file, &Options::new().method(Method::Srlz))?)?;
        }
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut originals = Vec::new();
    let releases = fs::read_dir(Path::new(ROOT).join("../crates/quasicryth/tests/golden"))?;
    for entry in releases.flatten().flat_map(|release| fs::read_dir(release.path())).flatten() {
        let archive = fs::read(entry?.path())?;
        if quasicryth::Dictionary::load(&archive[..]).is_ok() {
            if archive.len() < 2 * SHORT_BYTES {
                save("dictionary", &[&[0], &archive[..]].concat())?;
            }
            continue;
        }
        save_block(&archive)?;
        if archive.len() < SHORT_BYTES {
            save("frame", &archive)?;
        }
        // Those that need a dictionary are left out.
        originals.extend(decompress(&archive));
    }
    originals.sort();
    originals.dedup();
    originals.iter().try_for_each(|original| save_opening(original))?;
    // Ten plain bytes, then a copy of them.
    save("plan", &[&[BARE_SEGMENTS, 200, 0, 5, 0, 10, 4, 100, 10][..], b"0123456789"].concat())?;
    for flags in [0, 8, 48] {
        save("summary", &[&[flags][..], b"000030\n", &quasicryth_fuzz::search::true_summary()].concat())?;
    }
    save_arrays()
}
