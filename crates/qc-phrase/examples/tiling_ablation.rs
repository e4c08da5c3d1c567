//! What are phrases worth at levels 2 and 3, and what does the tiling add? `docs/benchmarks.md` has the results.
//!
//! `cargo run --release -p qc-phrase --example tiling_ablation -- FILE...`

use std::error::Error;
use std::time::Instant;
use std::{env, fs};

use qc_codebook::Sampling;

/// The size of a block at these levels.
const BLOCK_BYTES: usize = 16 << 20;

/// The best time of this many is kept.
const RUNS: usize = 7;

/// A name, a level, and where pairs are counted. The others are compared with the first.
const VARIANTS: [(&str, u8, Option<Sampling>); 7] = [
    ("Level 1, which has no phrases", 1, None),
    ("Level 2 without phrases", 2, None),
    ("Level 2", 2, Some(Sampling::Tiled)),
    ("Level 2, counting at every position", 2, Some(Sampling::Everywhere)),
    ("Level 3 without phrases", 3, None),
    ("Level 3", 3, Some(Sampling::Tiled)),
    ("Level 3, counting at every position", 3, Some(Sampling::Everywhere)),
];

#[derive(Clone, Copy, Default)]
struct Cost {
    bytes: f64,
    compress_seconds: f64,
    decompress_seconds: f64,
}

impl Cost {
    fn least(self, other: Self) -> Self {
        Self {
            bytes: self.bytes.min(other.bytes),
            compress_seconds: self.compress_seconds.min(other.compress_seconds),
            decompress_seconds: self.decompress_seconds.min(other.decompress_seconds),
        }
    }
}

fn measure(text: &[u8], level: u8, sampling: Option<Sampling>) -> Result<Cost, Box<dyn Error>> {
    let mut cost = Cost::default();
    for block in text.chunks(BLOCK_BYTES) {
        let started = Instant::now();
        let (params, payload) =
            qc_phrase::encode_with_sampling(block, level, sampling).ok_or("a file is not made of words")?;
        cost.compress_seconds += started.elapsed().as_secs_f64();
        cost.bytes += (params.len() + payload.len()) as f64;

        let started = Instant::now();
        let decoded = qc_phrase::decode(&params, &payload, block.len())?;
        cost.decompress_seconds += started.elapsed().as_secs_f64();
        if decoded != block {
            return Err("the round trip changed a file".into());
        }
    }
    Ok(cost)
}

/// The cost of each variant. They take turns, so that a noisy spell on the machine affects all of them.
fn race(text: &[u8]) -> Result<Vec<Cost>, Box<dyn Error>> {
    let run = || VARIANTS.iter().map(|&(_, level, sampling)| measure(text, level, sampling));
    let mut best: Vec<Cost> = run().collect::<Result<_, _>>()?;
    for _ in 1..RUNS {
        for (best, cost) in best.iter_mut().zip(run()) {
            *best = best.least(cost?);
        }
    }
    Ok(best)
}

fn main() -> Result<(), Box<dyn Error>> {
    let races: Vec<Vec<Cost>> =
        env::args_os().skip(1).map(|path| race(&fs::read(path)?)).collect::<Result<_, _>>()?;
    if races.is_empty() {
        return Err("give one or more files of text".into());
    }
    println!("| | Size | Compress speed | Decompress speed |\n|---|--:|--:|--:|");
    for (variant, (name, ..)) in VARIANTS.iter().enumerate() {
        let geometric_mean = |figure: fn(&Cost) -> f64| {
            let logs = races.iter().map(|costs| (figure(&costs[variant]) / figure(&costs[0])).ln());
            (logs.sum::<f64>() / races.len() as f64).exp()
        };
        println!(
            "| {name} | {:.4} | {:.2}× | {:.2}× |",
            geometric_mean(|cost| cost.bytes),
            geometric_mean(|cost| cost.compress_seconds).recip(),
            geometric_mean(|cost| cost.decompress_seconds).recip(),
        );
    }
    Ok(())
}
