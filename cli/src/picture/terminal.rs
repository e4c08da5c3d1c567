//! A picture in characters, with or without colour.

use unicode_width::UnicodeWidthStr;

use super::{Bar, Kind, Picture};

const MARGIN: usize = 3;

pub(crate) fn draw(picture: &Picture, colour: bool) -> String {
    let mut text = String::new();
    for strip in &picture.strips {
        for (row, bars) in &strip.rows {
            text += &line(&row.to_string(), bars.iter().map(|bar| piece(bar, colour)));
        }
        text += &line("", strip.words.iter().map(|(column, word)| (*column, word.width(), word.clone())));
        text += &line("", strip.phrases.iter().map(|bar| piece(bar, colour)));
        text += "\n";
    }
    let sample =
        |kind: Kind| piece(&Bar { columns: 0..4, kind, label: String::new(), is_cut: [false; 2] }, colour).2;
    let legend: Vec<String> =
        picture.legend.iter().map(|&(kind, meaning)| format!("{} {meaning}", sample(kind))).collect();
    text + &legend.join("   ") + "\n"
}

/// Lays out one line. Each piece is its first column, its width and its text.
fn line(label: &str, pieces: impl Iterator<Item = (usize, usize, String)>) -> String {
    let (mut line, mut end) = (format!("{label:MARGIN$}"), 0);
    for (column, width, text) in pieces {
        line += &(" ".repeat(column.saturating_sub(end)) + &text);
        end = column + width;
    }
    line.trim_end().to_owned() + "\n"
}

fn piece(bar: &Bar, colour: bool) -> (usize, usize, String) {
    let (fill, style) = match bar.kind {
        Kind::Long => ("─", "34"),
        Kind::Short => ("·", "33"),
        Kind::OnTile => ("█", "1;32"),
        Kind::OffTile => ("▒", "1;35"),
        Kind::Pair => ("═", "36"),
    };
    let width = bar.columns.len() - usize::from(!bar.is_cut[1]);
    let label = if bar.is_cut[0] { "" } else { &bar.label };
    let text = label.to_owned() + &fill.repeat(width.saturating_sub(label.len()));
    (
        bar.columns.start,
        text.chars().count(),
        if colour { format!("\x1B[{style}m{text}\x1B[0m") } else { text },
    )
}
