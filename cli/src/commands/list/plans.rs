//! What `-lv` adds: each block's plan, and the columns of records.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use quasicryth::{Column, Step};

use crate::size::ratio;
use crate::table::{row, table};
use crate::text::escape;

/// A row for each block, and below it an indented row for each of its streams.
pub(super) fn plans(blocks: &[Step]) -> String {
    let total = blocks.iter().map(|block| block.coded_bytes).sum();
    let mut rows = vec![row(["", "Stream", "Method", "Original", "Coded", "Share"])];
    for (number, block) in (1_u64..).zip(blocks) {
        add_rows(&mut rows, format!("block {number}"), block, 1, total);
    }
    format!("\n{}\n{}", table(&rows, &[1, 2]), columns(blocks, total))
}

/// The table of the columns of all blocks, largest coded size first. Columns with the same name and kind are
/// added up.
fn columns(blocks: &[Step], total: u64) -> String {
    const MAX_ROWS: usize = 64;
    let mut sums: BTreeMap<(&[u8], &str), [u64; 2]> = BTreeMap::new();
    for column in blocks.iter().flat_map(all_columns) {
        let [original, coded] = sums.entry((&column.name, &column.kind)).or_default();
        (*original, *coded) = (*original + column.original_bytes, *coded + column.coded_bytes);
    }
    let mut sums: Vec<_> = sums.into_iter().map(|((name, kind), sum)| (escape(name), kind, sum)).collect();
    sums.sort_by_key(|&(_, _, [_, coded])| Reverse(coded));
    if sums.is_empty() {
        return String::new();
    } else if sums.len() > MAX_ROWS {
        let others = sums.split_off(MAX_ROWS - 1);
        let sum = [0, 1].map(|which| others.iter().map(|(_, _, sum)| sum[which]).sum());
        sums.push((format!("({} others)", others.len()), "", sum));
    }
    let mut rows = vec![row(["", "Column", "Kind", "Original", "Coded", "Share"])];
    for (name, kind, [original, coded]) in sums {
        let kind = escape(kind.as_bytes());
        rows.push(vec![
            String::new(),
            name,
            kind,
            original.to_string(),
            coded.to_string(),
            ratio(coded, total),
        ]);
    }
    table(&rows, &[1, 2]) + "\n"
}

fn all_columns(step: &Step) -> Vec<&Column> {
    step.columns.iter().chain(step.streams.iter().flat_map(all_columns)).collect()
}

fn add_rows(rows: &mut Vec<Vec<String>>, name: String, step: &Step, depth: usize, total: u64) {
    let (original, coded) = (step.original_bytes.to_string(), step.coded_bytes.to_string());
    let method = escape(step.method.as_bytes());
    rows.push(vec![String::new(), name, method, original, coded, ratio(step.coded_bytes, total)]);
    for stream in &step.streams {
        add_rows(rows, "  ".repeat(depth) + &escape(stream.stream.as_bytes()), stream, depth + 1, total);
    }
}
