//! Names for columns, taken from the headings of a table or from the constant text of a line.

use crate::parse::Table;

/// How far the search for the start of a line goes back from a value.
const MAX_LINE_BYTES: usize = 16 << 10;
const MAX_ROW_LINES: usize = 4;
const MAX_NAME_BYTES: usize = 40;

/// What a column is called.
#[derive(Default)]
pub(crate) struct Name {
    pub(crate) text: Vec<u8>,
    /// Set if the column is a field of a table whose heading is missing or doubtful in this text. It holds
    /// the field's number from 0, and the table's number of fields.
    pub(crate) field: Option<(usize, usize)>,
    /// All the headings of its table.
    pub(crate) headings: Vec<Vec<u8>>,
}

/// Names the column whose first value is at `at`. `separators` are the separators of that value's cell and of
/// the cells before it, the nearest first.
pub(crate) fn name<'text>(text: &[u8], at: usize, separators: impl Iterator<Item = &'text [u8]>) -> Name {
    let line_start = |at: usize| {
        let from = at.saturating_sub(MAX_LINE_BYTES);
        memchr::memrchr2(b'\n', b'\r', &text[from..at]).map_or(from, |end| from + end + 1)
    };
    let line_before = |start: usize| {
        start.checked_sub(1).map(|end| line_start(end - usize::from(text[..start].ends_with(b"\r\n"))))
    };
    // A quoted field may contain line breaks, so the row may have begun on an earlier line.
    let starts: Vec<usize> = std::iter::successors(Some(line_start(at)), |&start| line_before(start))
        .take(MAX_ROW_LINES)
        .collect();
    let name = starts.into_iter().rev().find_map(|start| heading(text, start, line_before(start), at));
    let mut name = name.unwrap_or_else(|| Name { text: word_before(separators), ..Name::default() });
    name.headings.iter_mut().chain([&mut name.text]).for_each(|name| name.truncate(MAX_NAME_BYTES));
    name
}

/// Names a value after the last constant word before it on its line, as `word`, or as `word+2` if two other
/// values lie between. If the line has no such word, the name is the value's number in the line, as
/// `field 3`.
fn word_before<'text>(separators: impl Iterator<Item = &'text [u8]>) -> Vec<u8> {
    let is_word = |word: &&[u8]| {
        word.len() > 1 && word.iter().any(|byte| byte.is_ascii_alphabetic() || !byte.is_ascii())
    };
    let is_between_words =
        |byte: &u8| byte.is_ascii() && !byte.is_ascii_alphanumeric() && !b"_-$@".contains(byte);
    let mut count = 0;
    for separator in separators {
        let line_start = memchr::memrchr(b'\n', separator);
        match separator[line_start.unwrap_or(0)..].rsplit(is_between_words).find(is_word) {
            Some(word) if count == 0 => return word.to_vec(),
            Some(word) => return [word, format!("+{count}").as_bytes()].concat(),
            None => count += 1,
        }
        if line_start.is_some() {
            break;
        }
    }
    format!("field {count}").into_bytes()
}

/// Names the field at `at` after its heading, or by its number if it has none. Returns `None` unless the line
/// at `start` is a row of a table.
fn heading(text: &[u8], start: usize, line_before: Option<usize>, at: usize) -> Option<Name> {
    let table = Table::at(text, start)?;
    let field = table.row(text, start)?.iter().position(|field| at <= field.end)?.min(table.columns() - 1);
    let is_header = |&line: &usize| line < start && table.is_header(text, line);
    let headings =
        [line_before, Some(0)].into_iter().flatten().filter(is_header).find_map(|line| table.row(text, line));
    let unquoted =
        |heading: &[u8]| heading.trim_ascii().iter().copied().filter(|&byte| byte != b'"').collect();
    let headings: Vec<Vec<u8>> = headings.into_iter().flatten().map(|span| unquoted(&text[span])).collect();
    let heading = headings.get(field).filter(|heading| !heading.is_empty()).cloned();
    // In a table without numbers, any row looks like headings.
    let is_sure = heading.is_some() && !table.is_header(text, start);
    let text = heading.unwrap_or_else(|| format!("field {}", field + 1).into_bytes());
    Some(Name { text, field: (!is_sure).then_some((field, table.fields())), headings })
}
