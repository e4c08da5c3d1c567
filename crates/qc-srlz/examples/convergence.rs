//! The paper's codes against the true entropy, as the side grows:
//! `cargo run --release -p qc-srlz --example convergence`.

mod common;

use common::Random;
use qc_srlz::{Error, FixedBlockCode, Params, SequentialCode, Shape};

const SIDES: [usize; 4] = [64, 256, 1024, 4096];
const THRESHOLDS: [f64; 3] = [0.1, 0.5, 0.9];

/// Both sources flip a prediction once in this many sites, so both have the entropy of that flip.
const FLIP_ODDS: u32 = 10;

/// Predicts a site from its western, northern and north-western neighbours.
type Source = fn([bool; 3]) -> bool;

const SOURCES: [(&str, Source); 2] =
    [("Independent", |_| false), ("Markov", |[west, north, north_west]| west ^ north ^ north_west)];

fn main() -> Result<(), Error> {
    let flip = 1.0 / f64::from(FLIP_ODDS);
    let entropy = -flip * flip.log2() - (1.0 - flip) * (1.0 - flip).log2();
    let thresholds = THRESHOLDS.map(|threshold| format!("φ = {threshold}")).join(" | ");
    println!("| Source | Side | Entropy | {thresholds} | Fixed blocks | Practical |");
    println!("|---|{}", "--:|".repeat(4 + THRESHOLDS.len()));
    for (name, source) in SOURCES {
        for side in SIDES {
            let (sites, shape) = (sample(source, side), Shape::new(&[side, side])?);
            let mut bits = Vec::new();
            for threshold in THRESHOLDS {
                bits.push(SequentialCode::new(2, threshold)?.encode(&sites, shape)?.len());
            }
            bits.push(FixedBlockCode::new(2)?.encode(&sites, shape)?.len());
            bits.push(8 * Params::default().encode(&sites, shape)?.len());
            let rates: String =
                bits.iter().map(|&bits| format!(" {:.3} |", bits as f64 / sites.len() as f64)).collect();
            println!("| {name} | {side} | {entropy:.3} |{rates}");
        }
    }
    Ok(())
}

fn sample(source: Source, side: usize) -> Vec<bool> {
    let (mut sites, mut random) = (vec![false; side * side], Random::new(1));
    for index in 0..sites.len() {
        let (y, x) = (index / side, index % side);
        let neighbours = [(0, 1), (1, 0), (1, 1)]
            .map(|(up, left)| y >= up && x >= left && sites[index - up * side - left]);
        sites[index] = source(neighbours) ^ (random.below(FLIP_ODDS) == 0);
    }
    sites
}
