//! Telling code, tables and other data apart, window by window.

use std::ops::Range;

use memchr::{memchr, memmem};

use super::region::{Form, Region};
use super::table::Table;
use super::{arm, x86};

/// A window holds a whole number of rows for every usual width of table.
const WINDOW_BYTES: usize = 768;

/// A run of fewer than `MIN_CODE_WINDOWS` that look like code is taken for chance. A gap of up to
/// `MAX_GAP_WINDOWS` within code is taken for code of an unusual kind.
const MIN_CODE_WINDOWS: usize = 2;
const MAX_GAP_WINDOWS: usize = 8;

/// With less code, the streams would not repay their headers.
const MIN_CODE_BYTES: usize = 4 << 10;
const MAX_BYTES_PER_CODE_BYTE: usize = 256;

/// The magic number of an ELF file, of either 32 or 64 bits.
const FILE_START: &[u8] = b"\x7FELF";

#[derive(Clone, Copy, PartialEq, Eq)]
enum Look {
    Plain,
    X86 { is_64_bit: bool },
    Arm,
    Table(Table),
}

/// Consecutive windows that look alike.
type Run = (Look, Range<usize>);

/// Regions that cover `data`, unless it has too little code.
///
/// Addresses count from the start of each file, so that equal files give equal streams wherever they are.
pub(super) fn regions(data: &[u8]) -> Option<Vec<Region>> {
    memchr(0, data)?;
    let starts: Vec<usize> =
        [0].into_iter().chain(memmem::find_iter(data, FILE_START)).chain([data.len()]).collect();
    let files: Vec<(&[u8], Vec<Run>)> =
        starts.windows(2).map(|ends| &data[ends[0]..ends[1]]).map(|file| (file, code_runs(file))).collect();
    let code_bytes: usize = files.iter().flat_map(|(_, runs)| runs).map(|(_, range)| range.len()).sum();
    if code_bytes < MIN_CODE_BYTES.max(data.len() / MAX_BYTES_PER_CODE_BYTE) {
        return None;
    }
    let mut regions = Vec::new();
    for (file, runs) in files {
        let mut done = 0;
        for (look, range) in runs.into_iter().chain([(Look::Plain, file.len()..file.len())]) {
            let tables =
                runs_of(file, done..range.start, |window| Table::of(window).map_or(Look::Plain, Look::Table));
            done = range.end;
            tables.into_iter().chain([(look, range)]).for_each(|run| add(&mut regions, run));
        }
    }
    Some(regions)
}

fn add(regions: &mut Vec<Region>, (look, range): Run) {
    let form = match look {
        Look::Plain => Form::Plain,
        Look::X86 { is_64_bit } => Form::X86 { is_64_bit, address: range.start as u32 },
        Look::Arm => Form::Arm { address: range.start as u32 },
        Look::Table(table) => Form::Table(table),
    };
    match regions.last_mut() {
        _ if range.is_empty() => {}
        Some(last) if (last.form, form) == (Form::Plain, Form::Plain) => last.len += range.len(),
        _ => regions.push(Region { len: range.len(), form }),
    }
}

fn code_runs(file: &[u8]) -> Vec<Run> {
    let look = |window: &[u8]| match memchr(0, window) {
        None => Look::Plain,
        Some(_) if arm::is_code(window) => Look::Arm,
        Some(_) => x86::bitness(window).map_or(Look::Plain, |is_64_bit| Look::X86 { is_64_bit }),
    };
    let mut runs: Vec<Run> = Vec::new();
    for (look, range) in
        runs_of(file, 0..file.len(), look).into_iter().filter(|&(look, _)| look != Look::Plain)
    {
        let is_long = range.len() >= MIN_CODE_WINDOWS * WINDOW_BYTES;
        match runs.last_mut() {
            Some((last, earlier))
                if range.start - earlier.end <= MAX_GAP_WINDOWS * WINDOW_BYTES
                    && (*last == look || !is_long) =>
            {
                earlier.end = range.end;
            }
            _ => runs.extend(is_long.then_some((look, range))),
        }
    }
    runs
}

fn runs_of(file: &[u8], range: Range<usize>, look: impl Fn(&[u8]) -> Look) -> Vec<Run> {
    let mut runs: Vec<Run> = Vec::new();
    for (start, window) in range.clone().step_by(WINDOW_BYTES).zip(file[range].chunks(WINDOW_BYTES)) {
        match (runs.last_mut(), look(window)) {
            (Some((last, range)), look) if *last == look => range.end += window.len(),
            (_, look) => runs.push((look, start..start + window.len())),
        }
    }
    runs
}
