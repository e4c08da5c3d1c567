//! The write-up's single-change experiments: `cargo run --release -p qc-ppm --example experiments FILE [BYTES]`.
//!
//! Each changes one thing in order-5 PPM-C with exclusion, and counts ideal bits in floating point.

mod changes;
mod model;

use std::error::Error;
use std::fs::File;
use std::io::Read;
use std::process::ExitCode;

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
    let path = args.next().ok_or("give a FILE, and if you like the number of its BYTES to use")?;
    let limit = args.next().map_or(Ok(u64::MAX), |bytes| bytes.to_string_lossy().parse());
    let limit = limit.map_err(|_| "BYTES must be a whole number")?;
    let mut data = Vec::new();
    File::open(&path)
        .and_then(|file| file.take(limit).read_to_end(&mut data))
        .map_err(|error| format!("{path:?}: {error}"))?;
    if data.is_empty() {
        return Err("there are no bytes to predict".into());
    }
    let baseline = changes::baseline(&data);
    println!("{:<24}{:>14}{:>10}", "", "Bits per byte", "Change");
    println!("{:<24}{baseline:>14.3}", "Baseline");
    for (name, measure) in changes::CHANGES {
        let bits = measure(&data);
        println!("{name:<24}{bits:>14.3}{:>+10.3}", bits - baseline);
    }
    Ok(())
}
