//! The layout of the picture of `--explain`: the first words of a text, under their rows of tiles. It is
//! measured in character columns, so that both renderers can draw it.

pub(crate) mod svg;
pub(crate) mod terminal;

use std::ops::Range;

use quasicryth::qm56::{Opening, Tile, TilingMode};
use unicode_width::UnicodeWidthStr;

use crate::text;

const COLUMNS: usize = 76;
const STRIPS: usize = 4;
const MAX_WORD_COLUMNS: usize = 20;

/// How many rows of tiles are drawn. Their L tiles span 2 to 13 words, and higher ones would be wider than a
/// strip.
const ROWS: usize = 5;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Long,
    Short,
    /// An L tile that a chosen phrase fills exactly, or the phrase that fills it.
    OnTile,
    /// A chosen phrase of three words or more that no drawn tile offers.
    OffTile,
    /// A pair, which needs no tile.
    Pair,
}

/// A tile or a phrase, cut to one strip.
struct Bar {
    columns: Range<usize>,
    kind: Kind,
    label: String,
    /// Whether it continues in the strip before, and in the strip after.
    is_cut: [bool; 2],
}

/// One line of words, with the rows of tiles above it, highest first, and the phrases below.
struct Strip {
    rows: Vec<(usize, Vec<Bar>)>,
    /// Each word, escaped, and its first column.
    words: Vec<(usize, String)>,
    phrases: Vec<Bar>,
}

pub(crate) struct Picture {
    strips: Vec<Strip>,
    legend: Vec<(Kind, &'static str)>,
}

impl Picture {
    pub(crate) fn new(data: &[u8], opening: &Opening, mode: TilingMode) -> Self {
        let words: Vec<String> = opening.words.iter().map(|word| show(&data[word.clone()])).collect();
        let mut strips = Vec::new();
        let mut first = 0;
        while first < words.len() && strips.len() < STRIPS {
            // Where each word starts, and where the last ends.
            let widths = words[first..].iter().map(|word| (word.width() + 1).max(3));
            let ends = widths
                .scan(0, |end, width| Some(*end + width).inspect(|&next| *end = next))
                .take_while(|&end| end <= COLUMNS);
            let edges: Vec<usize> = [0].into_iter().chain(ends).collect();
            strips.push(Strip::new(opening, &words, first, &edges));
            first += edges.len() - 1;
        }
        let off_tile =
            if mode == TilingMode::All { "phrase on no tile" } else { "phrase from another tiling" };
        let legend =
            vec![(Kind::OnTile, "phrase on its L tile"), (Kind::OffTile, off_tile), (Kind::Pair, "pair")];
        Self { strips, legend }
    }
}

impl Strip {
    fn new(opening: &Opening, words: &[String], first: usize, edges: &[usize]) -> Self {
        let end = first + edges.len() - 1;
        let bar = |span: Range<usize>, kind: Kind, label: String| {
            let columns = || edges[span.start.max(first) - first]..edges[span.end.min(end) - first];
            (span.start < end && span.end > first).then(|| Bar {
                columns: columns(),
                kind,
                label,
                is_cut: [span.start < first, span.end > end],
            })
        };
        let on_tile = |phrase: &Range<usize>| {
            opening
                .rows
                .iter()
                .flatten()
                .any(|span| span.tile == Tile::L && (span.start..span.start + span.words) == *phrase)
        };
        let phrase_bar = |phrase: &Range<usize>| {
            let kind = if phrase.len() == 2 {
                Kind::Pair
            } else if on_tile(phrase) {
                Kind::OnTile
            } else {
                Kind::OffTile
            };
            bar(phrase.clone(), kind, phrase.len().to_string())
        };
        let row = |row: usize| {
            let bars = opening.rows[row].iter().filter_map(|span| {
                let covered = span.start..span.start + span.words;
                let kind = match span.tile {
                    Tile::S => Kind::Short,
                    Tile::L if row > 0 && opening.phrases.contains(&covered) => Kind::OnTile,
                    Tile::L => Kind::Long,
                };
                bar(covered, kind, span.tile.to_string())
            });
            (row, bars.collect())
        };
        Self {
            rows: (0..ROWS).rev().map(row).collect(),
            words: edges.iter().copied().zip(words[first..end].iter().cloned()).collect(),
            phrases: opening.phrases.iter().filter_map(phrase_bar).collect(),
        }
    }
}

/// A word without its trailing blanks. A newline among them is shown as ¶, and a word of only blanks as ·.
fn show(word: &[u8]) -> String {
    let head = word.trim_ascii_end();
    let sign = if word[head.len()..].contains(&b'\n') {
        "¶"
    } else if head.is_empty() {
        "·"
    } else {
        ""
    };
    text::shorten(&text::escape(head), MAX_WORD_COLUMNS) + sign
}
