//! Queries and indexes from a fuzzer's bytes.

use qc_format::sections;
use quasicryth::{Method, Options, Pattern, Query, Search, compress_with};

const MAX_PATTERN_BYTES: usize = 40;

/// The key that a section of an index begins with.
const KEY_BYTES: usize = 8;

/// The query whose pattern is the first line of `input`, and the rest of that.
pub fn query(flags: u8, input: &[u8]) -> Option<(Query, &[u8])> {
    let [ignores_case, is_word, is_inverted, has_window, before, after] =
        [0, 1, 2, 3, 4, 5].map(|bit| flags >> bit & 1 == 1);
    let len = input.iter().take(MAX_PATTERN_BYTES).position(|&byte| byte == b'\n')?;
    let pattern =
        Pattern::builder().ignore_case(ignores_case).whole_word(is_word).build([&input[..len]]).ok()?;
    let query = Query::new()
        .pattern(&pattern)
        .invert(is_inverted)
        .context(9 * u64::from(before), 9 * u64::from(after));
    let (since, until) = ("2025-03-01T10:05Z".parse().ok()?, "2025-03-01T10:12Z".parse().ok()?);
    Some((if has_window { query.since(since).until(until) } else { query }, &input[len + 1..]))
}

/// The lines with their numbers and whether they are context, and whether the search then failed.
pub fn answer(mut search: Search<'_>) -> (Vec<(u64, Vec<u8>, bool)>, bool) {
    let mut lines = Vec::new();
    loop {
        match search.next_line() {
            Ok(Some(line)) => lines.push((line.number, line.text.to_vec(), line.is_context)),
            ending => return (lines, ending.is_err()),
        }
    }
}

/// A log of two blocks, and the body of the last section of its index.
fn indexed_log() -> (Vec<u8>, Vec<u8>) {
    let log: String =
        (0..40).map(|minute| format!("2025-03-01T10:{minute:02}:00Z request {minute:06} served\n")).collect();
    let options = Options::new().method(Method::Store).block_size(1024);
    let [plain, indexed] = [false, true].map(|index| {
        compress_with(log.as_bytes(), &options.clone().index(index)).expect("any bytes compress")
    });
    let mut unread = &indexed[plain.len() + sections::HEADER_BYTES as usize..];
    let bodies = std::iter::from_fn(|| sections::read(&mut unread, u64::MAX).ok());
    (plain, bodies.last().expect("it has an index"))
}

/// The summary that [`with_summary`] replaces.
pub fn true_summary() -> Vec<u8> {
    indexed_log().1.split_off(KEY_BYTES)
}

/// An archive whose index gives this `summary` for its last block.
pub fn with_summary(summary: &[u8]) -> Vec<u8> {
    let (archive, body) = indexed_log();
    let section = sections::section(&[&body[..KEY_BYTES], summary].concat());
    let header = sections::Header { kind: sections::SEARCH_INDEX, sections_len: section.len() as u64 };
    [archive, header.to_bytes(), section, header.trailer()].concat()
}
