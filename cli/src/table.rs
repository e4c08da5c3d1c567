//! Columns of text.

use unicode_width::UnicodeWidthStr;

/// Lines with the cells of `rows` aligned: the columns in `left` to the left, the others to the right.
pub(crate) fn table(rows: &[Vec<String>], left: &[usize]) -> String {
    let width = |column: usize| {
        rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.width()).max().unwrap_or(0)
    };
    let cell = |(column, cell): (usize, &String)| {
        let padding = " ".repeat(width(column) - cell.width());
        if left.contains(&column) { format!("{cell}{padding}  ") } else { format!("{padding}{cell}  ") }
    };
    rows.iter()
        .map(|row| row.iter().enumerate().map(cell).collect::<String>().trim_end().to_owned() + "\n")
        .collect()
}

pub(crate) fn row<T: ToString>(cells: impl IntoIterator<Item = T>) -> Vec<String> {
    cells.into_iter().map(|cell| cell.to_string()).collect()
}
