//! Can a sample of positions fall in step with the rows of a table? `docs/papers/theory.md` has the results.
//!
//! The golden sample, in which phrases are counted, is compared with a periodic and a random one of its density.

#[path = "../common/mod.rs"]
mod common;
mod files;
mod samples;
mod tables;

fn main() -> Result<(), qc_codebook::Error> {
    let files = common::files();
    tables::report();
    println!();
    files::report(files)
}
