//! A picture as SVG.

use unicode_width::UnicodeWidthStr;

use super::{Bar, COLUMNS, Kind, Picture, ROWS};

/// In pixels: the width of a column, the height of a line, and the margin.
const COLUMN: usize = 10;
const LINE: usize = 20;
const MARGIN: usize = 30;

const BAR_HEIGHT: usize = 16;
const BASELINE: usize = 12;
const GAP: usize = 3;

/// The rows of tiles, the words, the phrases and a blank line.
const STRIP_LINES: usize = ROWS + 3;

pub(crate) fn draw(picture: &Picture, title: &str) -> String {
    let mut body = label(MARGIN, 0, title, r#"font-weight="bold""#);
    for (number, strip) in picture.strips.iter().enumerate() {
        let top = 2 + number * STRIP_LINES;
        for (line, (row, bars)) in (top..).zip(&strip.rows) {
            body += &label(MARGIN / 2, line, &row.to_string(), r##"fill="#777""##);
            body.extend(bars.iter().map(|bar| rectangle(bar, line)));
        }
        for (column, word) in &strip.words {
            body += &label(MARGIN + column * COLUMN, top + ROWS, word, r#"font-size="16""#);
        }
        body.extend(strip.phrases.iter().map(|bar| rectangle(bar, top + ROWS + 1)));
    }
    let (line, mut column) = (2 + picture.strips.len() * STRIP_LINES, 0);
    for &(kind, meaning) in &picture.legend {
        body += &rectangle(
            &Bar { columns: column..column + 2, kind, label: String::new(), is_cut: [false; 2] },
            line,
        );
        body += &label(MARGIN + (column + 2) * COLUMN + GAP, line, meaning, "");
        column += meaning.width() + 2;
    }
    let (width, height) = (COLUMNS * COLUMN + 2 * MARGIN, top_of(line + 2));
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="monospace" font-size="12">
<rect width="{width}" height="{height}" fill="white"/>
{body}</svg>
"#
    )
}

fn top_of(line: usize) -> usize {
    (line + 1) * LINE
}

fn rectangle(bar: &Bar, line: usize) -> String {
    let (fill, ink) = match bar.kind {
        Kind::Long => ("#c6dbef", "black"),
        Kind::Short => ("#fde3c0", "black"),
        Kind::OnTile => ("#1b7837", "white"),
        Kind::OffTile => ("#8e44ad", "white"),
        Kind::Pair => ("#bbbbbb", "black"),
    };
    let (x, y) = (MARGIN + bar.columns.start * COLUMN, top_of(line));
    let width = bar.columns.len() * COLUMN - if bar.is_cut[1] { 0 } else { GAP };
    let shape =
        format!("<rect x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{BAR_HEIGHT}\" fill=\"{fill}\"/>\n");
    let text = format!(
        "{}{}{}",
        if bar.is_cut[0] { "…" } else { "" },
        bar.label,
        if bar.is_cut[1] { "…" } else { "" }
    );
    shape + &label(x + width / 2, line, &text, &format!(r#"text-anchor="middle" fill="{ink}""#))
}

/// `text` has been escaped for a terminal, so only markup is left to escape.
fn label(x: usize, line: usize, text: &str, attributes: &str) -> String {
    let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    format!("<text x=\"{x}\" y=\"{}\" {attributes}>{text}</text>\n", top_of(line) + BASELINE)
}
