//! Would phrases of 233 and 377 words make QM56 smaller? `docs/papers/theory.md` has the results.
//!
//! The format has no room for them, so this adds two levels to a copy of its event coder. Long phrases are
//! taken first, and the `multi` mode parses the rest.

mod coder;
mod parse;
mod phrases;

use std::error::Error;
use std::io::Read;
use std::path::PathBuf;

use qc_codebook::qm56::{Event, Lexicon, Text};
use qc_qm56::{Study, TilingMode};
use qc_tiling::{Span, Tile, Tiling, cover, deflate};

use crate::phrases::{Frequent, LENGTHS};

/// As in the `fib` mode, a tiling is used at this many shifts.
const SHIFTS: u64 = 12;
const XZ_PRESET: u32 = 6;

fn main() -> Result<(), Box<dyn Error>> {
    let paths: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    if paths.is_empty() {
        return Err("name the files to measure".into());
    }
    println!("The archive in multi mode, then the hits of long phrases and the change in bytes\n");
    println!("{:20}{:>10}{:>18}{:>18}{:>18}", "", "multi", "golden", "period 610", "every position");
    for path in paths {
        let data = std::fs::read(&path).map_err(|error| format!("{path:?}: {error}"))?;
        let name = path.file_name().unwrap_or_default().to_string_lossy().escape_debug().to_string();
        println!("{name:20}{}", measure(&data)?);
    }
    Ok(())
}

fn measure(data: &[u8]) -> Result<String, Box<dyn Error>> {
    let multi = Study::new(data)?.outcome(TilingMode::Multi);
    let lexicon = Lexicon::new(&Text::new(data)?);
    let codebooks = lexicon.codebooks();
    let events = coder::stream_len(&lexicon.events(TilingMode::Multi), codebooks, &[]);
    assert_eq!(events as u64, multi.event_bytes, "the copy of the coder differs from QM56's");
    let plain = events + packed_len(&codebooks.to_bytes())?;

    let words = lexicon.events(TilingMode::None);
    let frequent = Frequent::count(&words);
    let mut line = format!("{:10}", multi.archive_bytes);
    for offers in [
        offers(Tiling::GOLDEN, words.len()),
        offers(Tiling::periodic(233, 377)?, words.len()),
        vec![[true; LENGTHS.len()]; words.len()],
    ] {
        let chosen = frequent.choose(&offers);
        let sizes: Vec<usize> = chosen.entries.iter().map(Vec::len).collect();
        let mut section = codebooks.to_bytes();
        for (starts, len) in chosen.entries.iter().zip(LENGTHS) {
            let entries = starts.iter().flat_map(|&start| &words[start..][..len]);
            section.extend(entries.flat_map(|word: &Event| word.index().to_le_bytes()));
        }
        // A file with no hits is written as before, so it does not pay for two more symbols in its models.
        let sizes = if chosen.hits.is_empty() { &[] } else { &sizes[..] };
        let events = parse::events(&lexicon, &chosen.hits);
        let extended = coder::stream_len(&events, codebooks, sizes) + packed_len(&section)?;
        line += &format!("{:10}{:+8}", chosen.hits.len(), extended as i64 - plain as i64);
    }
    Ok(line)
}

/// For each word, whether a shift of `tiling` has an L tile of each long length there.
fn offers(tiling: Tiling, words: usize) -> Vec<[bool; LENGTHS.len()]> {
    let mut offers = vec![[false; LENGTHS.len()]; words];
    for shift in 0..SHIFTS {
        let mut row: Vec<Span> = cover(tiling.skip(shift), words).collect();
        while row.iter().any(|span| span.tile == Tile::L && span.words < LENGTHS[LENGTHS.len() - 1]) {
            row = deflate(row).collect();
            for span in row.iter().filter(|span| span.tile == Tile::L) {
                if let Some(level) = LENGTHS.iter().position(|&len| len == span.words) {
                    offers[span.start][level] = true;
                }
            }
        }
    }
    offers
}

fn packed_len(section: &[u8]) -> std::io::Result<usize> {
    xz2::read::XzEncoder::new(section, XZ_PRESET).read_to_end(&mut Vec::new())
}
