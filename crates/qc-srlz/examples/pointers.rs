//! What pointers save: `cargo run --release -p qc-srlz --example pointers [FILE SHAPE BITS]`.
//!
//! The array is the end of FILE, so any header is skipped. SHAPE is like 19x512x512, and BITS is 1,
//! 8 or 16 (little-endian). With no arguments it makes tile maps of its own.

mod common;

use std::error::Error;

use common::Random;
use qc_srlz::{Params, Shape};

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

fn main() -> Outcome {
    println!("{:<44}{:>12}{:>15}{:>9}", "Bytes", "Predicted", "With pointers", "Saved");
    match &std::env::args().skip(1).collect::<Vec<String>>()[..] {
        [] => [(16, 256), (16, 4), (13, 256)]
            .into_iter()
            .try_for_each(|(side, colours)| tile_map(side, colours)),
        [path, shape, bits] => {
            let shape = Shape::new(&shape.split('x').map(str::parse).collect::<Result<Vec<usize>, _>>()?)?;
            report(&path.escape_debug().to_string(), &read(path, shape.sites(), bits.parse()?)?, shape)
        }
        _ => Err("give FILE SHAPE BITS, or nothing".into()),
    }
}

fn read(path: &str, sites: usize, bits: usize) -> Outcome<Vec<u32>> {
    let file = std::fs::read(path)?;
    let bytes =
        &file[file.len().checked_sub(sites.saturating_mul(bits) / 8).ok_or("the file is too short")?..];
    match bits {
        1 => Ok(bytes
            .iter()
            .flat_map(|byte| (0..8).rev().map(move |bit| u32::from(byte >> bit & 1)))
            .collect()),
        8 => Ok(bytes.iter().copied().map(u32::from).collect()),
        16 => Ok(bytes.as_chunks().0.iter().map(|&pair| u16::from_le_bytes(pair).into()).collect()),
        _ => Err("BITS is 1, 8 or 16".into()),
    }
}

/// 1,024 × 1,024 sites, of 40 random tiles placed at random.
fn tile_map(side: usize, colours: u32) -> Outcome {
    const SIDE: usize = 1024;
    const TILES: u32 = 40;
    let mut random = Random::new(1);
    let tiles: Vec<u32> = (0..TILES as usize * side * side).map(|_| random.below(colours)).collect();
    let map: Vec<u32> = (0..SIDE * SIDE).map(|_| random.below(TILES)).collect();
    let site = |y: usize, x: usize| {
        tiles[(map[y / side * SIDE + x / side] as usize * side + y % side) * side + x % side]
    };
    let values: Vec<u32> = (0..SIDE * SIDE).map(|index| site(index / SIDE, index % SIDE)).collect();
    report(&format!("Tiles of side {side} in {colours} colours"), &values, Shape::new(&[SIDE, SIDE])?)
}

fn report(name: &str, values: &[u32], shape: Shape) -> Outcome {
    let size = |pointers: bool| -> Outcome<usize> {
        let mut params = Params::default();
        params.pointers = pointers;
        let code = params.encode(values, shape)?;
        if params.decode(&code, shape)? == values {
            Ok(code.len())
        } else {
            Err("the round trip failed".into())
        }
    };
    let (without, with) = (size(false)?, size(true)?);
    println!(
        "{name:<44}{without:>12}{with:>15}{:>8.1}%",
        100.0 * (without - with) as f64 / without.max(1) as f64
    );
    Ok(())
}
