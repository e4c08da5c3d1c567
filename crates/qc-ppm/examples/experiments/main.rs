//! The write-up's experiments: `cargo run --release -p qc-ppm --example experiments FILE [BYTES [PART]]`.
//!
//! They start from order-5 PPM-C with exclusion, and count ideal bits in floating point. `docs/papers/ppm.md` has the results.

mod arithmetic;
mod changes;
mod counts;
mod mixture;
mod predict;
mod score;
mod subsets;

use std::error::Error;
use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, Read, Write};
use std::process::ExitCode;

use arithmetic::MAX_BYTES;

/// Gives named results in bits per byte.
type Part = fn(&[u8]) -> Vec<(String, f64)>;

const PARTS: [(&str, Part); 3] = [
    ("changes", |data| changes::CHANGES.map(|(name, measure)| (name.to_owned(), measure(data))).into()),
    ("subsets", subsets::search),
    ("mixture", mixture::measure),
];

fn main() -> ExitCode {
    run().map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

fn run() -> Result<(), Box<dyn Error>> {
    let mut args = std::env::args_os().skip(1);
    let path =
        args.next().ok_or("give a FILE, and if you like the number of its BYTES to use and one PART")?;
    let limit = args.next().map_or(Ok(usize::MAX), |bytes| bytes.to_string_lossy().parse());
    let limit = limit.map_err(|_| "BYTES must be a whole number")?;
    let wanted = args.next();
    let parts: Vec<_> =
        PARTS.iter().filter(|(name, _)| wanted.as_ref().is_none_or(|wanted| wanted == name)).collect();
    if parts.is_empty() {
        return Err("PART must be changes, subsets or mixture".into());
    }
    let data = read(&path, limit)?;
    let (baseline, mut out) = (changes::baseline(&data), io::stdout());
    writeln!(out, "Bits per byte   Change\n{baseline:13.4}{:11}Baseline", "")?;
    for (part, measure) in parts {
        writeln!(out, "\n{part}")?;
        for (name, bits) in measure(&data) {
            writeln!(out, "{bits:13.4}{:+9.4}  {name}", bits - baseline)?;
        }
    }
    Ok(())
}

fn read(path: &OsStr, limit: usize) -> Result<Vec<u8>, String> {
    let mut data = Vec::new();
    File::open(path)
        .and_then(|file| file.take(limit.min(MAX_BYTES + 1) as u64).read_to_end(&mut data))
        .map_err(|error| format!("{path:?}: {error}"))?;
    match data.len() {
        0 => Err("there are no bytes to predict".to_owned()),
        1..=MAX_BYTES => Ok(data),
        _ => Err(format!("BYTES must be at most {MAX_BYTES}, for exact fractions to fit 128 bits")),
    }
}
