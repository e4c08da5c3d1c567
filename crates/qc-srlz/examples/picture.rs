//! Draws the parse of a small random array: `cargo run -p qc-srlz --example picture > parse.svg`.

mod common;

use common::Random;
use qc_srlz::{Error, Parse, Shape};

const ROWS: usize = 36;
const COLUMNS: usize = 64;
const THRESHOLD: f64 = 0.4;
const ONE_IN: u32 = 14;
const PIXELS: usize = 12;

/// One for each block side.
const COLOURS: [&str; 6] = ["#64748b", "#0369a1", "#15803d", "#c2410c", "#7e22ce", "#be123c"];

fn main() -> Result<(), Error> {
    let mut random = Random::new(3);
    let sites: Vec<bool> = (0..ROWS * COLUMNS).map(|_| random.below(ONE_IN) == 0).collect();
    let (width, height) = (COLUMNS * PIXELS, ROWS * PIXELS);
    println!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}' viewBox='0 0 {COLUMNS} {ROWS}'>"
    );
    println!("<rect width='{COLUMNS}' height='{ROWS}' fill='white'/>");
    for block in Parse::new(&sites, Shape::new(&[ROWS, COLUMNS])?, THRESHOLD)? {
        let colour = COLOURS[(block.side - 1) % COLOURS.len()];
        let (origin, extent) = (block.origin(), block.extent());
        let outline = |most: usize| {
            let (tall, wide) = (extent[0].min(most), extent[1].min(most));
            format!("M{} {}h{wide}v{tall}h-{wide}z", origin[1], origin[0])
        };
        println!("<path d='{}' fill='{colour}' opacity='.25'/>", outline(block.lead));
        println!("<path d='{}' fill='none' stroke='{colour}' stroke-width='.1'/>", outline(block.side));
    }
    for index in (0..sites.len()).filter(|&index| sites[index]) {
        println!("<circle cx='{}.5' cy='{}.5' r='.3'/>", index % COLUMNS, index / COLUMNS);
    }
    println!("</svg>");
    Ok(())
}
