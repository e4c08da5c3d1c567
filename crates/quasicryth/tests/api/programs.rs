//! Machine code, and binary rows that repeat with small changes.

use std::io::Cursor;

use quasicryth::{Method, Options, compress_with, decompress, list};

use crate::samples::{changing_rows, program, prose};

fn size(data: &[u8], options: &Options) -> usize {
    let archive = compress_with(data, options).unwrap();
    assert!(decompress(&archive).unwrap() == data);
    archive.len()
}

fn is_taken_for_a_program(data: &[u8], level: u8) -> bool {
    let archive = compress_with(data, &Options::new().level(level)).unwrap();
    list(Cursor::new(archive)).unwrap().transforms.iter().any(|name| name == "program")
}

#[test]
fn addresses_that_recur_are_cheap_wherever_the_program_stands() {
    let (program, text) = (program(20_000), prose(50_001, 1));
    let alone = size(&program, &Options::new());
    assert!(10 * alone < 7 * size(&program, &Options::new().method(Method::Mix)));
    let bundle = [&text[..], &program, &text[..777], &program].concat();
    assert!(size(&bundle, &Options::new()) < alone * 21 / 20 + size(&text, &Options::new()) + 2000);
    assert!(is_taken_for_a_program(&program[9000..60_000], 6));
}

#[test]
fn nothing_else_is_taken_for_a_program_and_quick_levels_leave_one_alone() {
    assert!(!is_taken_for_a_program(&[prose(90_000, 1), changing_rows(2000)].concat(), 6));
    assert!(!is_taken_for_a_program(&program(2000), 3));
}

#[test]
fn rows_that_repeat_with_small_changes_are_followed_from_level_6_up() {
    let data = changing_rows(1500);
    let sizes = [5, 6, 7].map(|level| size(&data, &Options::new().level(level).method(Method::Mix)));
    assert!(10 * sizes[1] < 9 * sizes[0] && 100 * sizes[2] <= 102 * sizes[1], "{sizes:?}");
}
