//! The ablation: sizes and codebook statistics of one input under different tilings.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::ops::Range;

use qc_codebook::qm56::{Contribution, Event, LEVELS, Lexicon, PhraseTiling, Text, TilingMode, TilingSet};
use qc_format::qm56::{OVERHEAD_BYTES, Sections};
use qc_tiling::{Level, Span, Tile, Tiling, cover, deflate, score};

use crate::encode::{analyse, shared_sections};
use crate::error::Error;
use crate::event_writer;

/// How many words [`Outcome::opening`] describes.
const OPENING_WORDS: usize = 400;

/// An input with its codebooks built once, so that several tilings can be compared over the same codebooks.
#[derive(Debug)]
pub struct Study<'input> {
    text: Text<'input>,
    lexicon: Lexicon,
    sections: Sections<Vec<u8>>,
}

/// The result of coding an input under one tiling.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// The length of the archive. It is the four sections, the header and the digest.
    pub archive_bytes: u64,
    /// The event stream, which is the only section that depends on the tiling.
    pub event_bytes: u64,
    /// The case stream.
    pub case_bytes: u64,
    /// The packed codebooks.
    pub codebook_bytes: u64,
    /// The packed words that are in no codebook.
    pub escape_bytes: u64,
    /// How many such words there are.
    pub escapes: u64,
    /// How many events are sent as parts of copies.
    pub copied_events: u64,
    /// The eleven codebooks, from single words to phrases of 144.
    pub levels: Vec<LevelUse>,
    /// The parse of the first few hundred words.
    pub opening: Opening,
}

/// How one codebook was used.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LevelUse {
    /// The words in each of its entries.
    pub words: usize,
    /// How many entries it has.
    pub entries: usize,
    /// How many of them any event uses.
    pub entries_used: usize,
    /// How many events use it.
    pub hits: u64,
    /// Its most used entry, with the case folded, and that entry's hits.
    pub favourite: Option<(Vec<u8>, u64)>,
}

/// The start of an input under a tiling. Spans and phrases count in words.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Opening {
    /// Where each word is in the input.
    pub words: Vec<Range<usize>>,
    /// The phrases of two words or more that were chosen. The last may run past `words`.
    pub phrases: Vec<Range<usize>>,
    /// The ten rows, bottom first, over whichever of [`PhraseTiling::rows`] scores best on these phrases,
    /// or over the golden tiling if there are none. Their last tiles may run past `words`.
    pub rows: Vec<Vec<Span>>,
}

impl<'input> Study<'input> {
    /// Builds the codebooks of `data`.
    ///
    /// # Errors
    /// If `data` is 4 GiB or more.
    pub fn new(data: &'input [u8]) -> Result<Self, Error> {
        let (text, lexicon) = analyse(data)?;
        Ok(Self { sections: shared_sections(&text, &lexicon)?, text, lexicon })
    }

    /// Parses and codes the input in `mode`.
    pub fn outcome(&self, mode: TilingMode) -> Outcome {
        self.outcome_with_tiling(&mode)
    }

    /// Parses and codes the input under any tiling.
    pub fn outcome_with_tiling(&self, tiling: &impl PhraseTiling) -> Outcome {
        let events = self.lexicon.events_with_tiling(tiling);
        let (stream, copied_events) = event_writer::write(&events, self.lexicon.codebooks());
        let Sections { case, codebooks, escapes, .. } = &self.sections;
        let bytes @ [event_bytes, case_bytes, codebook_bytes, escape_bytes] =
            [&stream, case, codebooks, escapes].map(|section| section.len() as u64);
        let mut hits: HashMap<Event, u64> = HashMap::new();
        events.iter().for_each(|&event| *hits.entry(event).or_default() += 1);
        Outcome {
            archive_bytes: OVERHEAD_BYTES + bytes.iter().sum::<u64>(),
            event_bytes,
            case_bytes,
            codebook_bytes,
            escape_bytes,
            escapes: hits.get(&Event::ESCAPE).copied().unwrap_or(0),
            copied_events: copied_events as u64,
            levels: (1..LEVELS).map(|level| self.level_use(level, &hits)).collect(),
            opening: self.opening(tiling, &events),
        }
    }

    /// For each slope of `set`, the phrases that it offers and no earlier slope does. The last entry counts
    /// the phrases that no slope of the set offers.
    pub fn contributions(&self, set: &TilingSet) -> Vec<Contribution> {
        self.lexicon.contributions(set)
    }

    /// Runs the paper's greedy search on this input. It starts from the paper's golden and irrational
    /// tilings, and adds up to nine of the slopes 0.501, 0.502 … 0.700. Each round adds the slope that offers
    /// the most new codebook phrases.
    pub fn search_slopes(&self) -> TilingSet {
        self.lexicon.search_slopes()
    }

    fn level_use(&self, level: usize, hits: &HashMap<Event, u64>) -> LevelUse {
        let codebooks = self.lexicon.codebooks();
        let used = || hits.iter().filter(|(event, _)| event.level() == level);
        let favourite = used().max_by_key(|&(event, hits)| (hits, Reverse(event.index())));
        LevelUse {
            words: Event::new(level, 0).words(),
            entries: codebooks.len(level),
            entries_used: used().count(),
            hits: used().map(|(_, hits)| hits).sum(),
            favourite: favourite.and_then(|(&event, &hits)| Some((codebooks.text(event)?, hits))),
        }
    }

    fn opening(&self, tiling: &impl PhraseTiling, events: &[Event]) -> Opening {
        let spans = events
            .iter()
            .scan(0, |start, event| Some(std::mem::replace(start, *start + event.words())..*start));
        let phrases: Vec<Range<usize>> =
            spans.take_while(|span| span.start < OPENING_WORDS).filter(|span| span.len() > 1).collect();
        let is_chosen = |start: usize, words: usize| words > 2 && phrases.contains(&(start..start + words));
        // The last tiles of a row are cut to fit, so the rows are laid well past the opening.
        let tiled = self.lexicon.word_count().min(2 * OPENING_WORDS);
        let best = tiling
            .rows(tiled)
            .into_iter()
            .map(|row| cover(row.into_iter().chain(std::iter::repeat(Tile::S)), tiled).collect::<Vec<Span>>())
            .rev()
            .max_by_key(|row| score(row.iter().copied(), is_chosen));
        let bottom = best.unwrap_or_else(|| cover(Tiling::FIBONACCI, tiled).collect());
        let rows = std::iter::successors(Some(bottom), |row| Some(deflate(row.iter().copied()).collect()));
        Opening {
            words: self.text.words().take(OPENING_WORDS).collect(),
            phrases,
            rows: rows
                .take(Level::COUNT)
                .map(|row| row.into_iter().filter(|span| span.start < OPENING_WORDS).collect())
                .collect(),
        }
    }
}
