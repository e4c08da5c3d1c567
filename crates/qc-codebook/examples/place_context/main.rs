//! Does a word's place in the hierarchy help a mixing model to predict it? `docs/papers/theory.md` has the results.
//!
//! `qc-mix` takes no context from its caller, so this has a small model of its own.

#[path = "../common/mod.rs"]
mod common;
mod huffman;
mod model;

use qc_codebook::qm56::Text;
use qc_tiling::{Span, Tile, Tiling, cover, deflate};

use crate::common::Random;
use crate::model::{Place, bits};

/// Only this many words of a file are coded.
const MAX_WORDS: usize = 500_000;

/// The rows whose L tiles span 8 and 144 words.
const FINE_ROW: usize = 3;
const COARSE_ROW: usize = 9;

const PLACES: [&str; 5] = ["golden", "period 610", "period 8", "shuffled", "in line"];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let files = common::files();
    println!("Bits a word at order 0 and under the model, then the change in size with each kind of place\n");
    print!("{:20}{:>9}{:>9}", "", "order 0", "model");
    PLACES.iter().for_each(|label| print!("{label:>12}"));
    println!();
    for (name, data) in files {
        let words: Vec<&[u8]> = Text::new(&data)?.words().take(MAX_WORDS).map(|word| &data[word]).collect();
        if words.is_empty() {
            println!("{name:20} has no words");
            continue;
        }
        let symbols = number(&words);
        let codes = huffman::codes(&symbols);
        let order_0: usize = symbols.iter().map(|&symbol| codes[symbol].len()).sum();
        let plain = bits(&symbols, &codes, None);
        let len = words.len() as f64;
        print!("{name:20}{:9.3}{:9.3}", order_0 as f64 / len, plain / len);
        for places in places(&words)? {
            print!("{:+11.2}%", 100.0 * (bits(&symbols, &codes, Some(&places)) - plain) / plain.max(1.0));
        }
        println!();
    }
    Ok(())
}

/// The words, numbered in alphabetical order. In order of appearance the tree would give away the next new word.
fn number(words: &[&[u8]]) -> Vec<usize> {
    let mut sorted = words.to_vec();
    sorted.sort_unstable();
    sorted.dedup();
    words.iter().map(|word| sorted.partition_point(|other| other < word)).collect()
}

/// Each word's place, for each of [`PLACES`].
fn places(words: &[&[u8]]) -> Result<[Vec<Place>; PLACES.len()], qc_tiling::Error> {
    let golden = in_hierarchy(Tiling::FIBONACCI, words.len());
    let (mut shuffled, mut random) = (golden.clone(), Random::new());
    (1..shuffled.len()).for_each(|last| shuffled.swap(last, random.below(last + 1)));
    Ok([
        golden,
        in_hierarchy(Tiling::periodic(233, 377)?, words.len()),
        in_hierarchy(Tiling::periodic(3, 5)?, words.len()),
        shuffled,
        in_line(words),
    ])
}

/// A tile's letter and a word's offset in it fix the word's path through all the rows below.
fn in_hierarchy(tiling: Tiling, words: usize) -> Vec<Place> {
    let paths = |row: usize| {
        let bottom: Vec<Span> = cover(tiling, words).collect();
        let tiles = (0..row).fold(bottom, |tiles, _| deflate(tiles).collect());
        tiles.into_iter().flat_map(|span| {
            (0..span.words).map(move |offset| 2 * offset + usize::from(span.tile == Tile::L))
        })
    };
    paths(FINE_ROW).zip(paths(COARSE_ROW)).map(|(fine, coarse)| Place::new(fine, coarse)).collect()
}

/// The number of words before each in its line. It depends on the text, so it shows what a useful place gains.
fn in_line(words: &[&[u8]]) -> Vec<Place> {
    let mut column = 0;
    let place = |word: &&[u8]| {
        let place = Place::new(column, column);
        column = if word.contains(&b'\n') { 0 } else { column + 1 };
        place
    };
    words.iter().map(place).collect()
}
