//! Greedy selection: longest phrases first, then pairs, then single words.

use hashbrown::HashMap;
use qc_tiling::{DeepPosition, Level};

use super::event::{FIRST_PHRASE_LEVEL, WORDS};
use super::ngrams::ESCAPED;
use super::{Event, LEVELS, Lexicon, TilingMode};

const PAIR_LEVEL: usize = FIRST_PHRASE_LEVEL;

/// The level of a word that no phrase has taken.
const FREE: u8 = 1;

impl Lexicon {
    /// The text as events, with phrases where `mode` offers them.
    pub fn events(&self, mode: TilingMode) -> Vec<Event> {
        let levels = self.choose_levels(mode);
        let indices: [HashMap<&[u16], u16>; LEVELS] = std::array::from_fn(|level| match level {
            ..PAIR_LEVEL => HashMap::new(),
            _ => self.codebooks.entries_of(level).zip(0..).collect(),
        });
        let mut events = Vec::new();
        let mut start = 0;
        while let Some(&word) = self.words.get(start) {
            let level = usize::from(levels[start]);
            events.push(match (levels[start], word) {
                (FREE, ESCAPED) => Event::ESCAPE,
                (FREE, _) => Event::new(level, word),
                _ => Event::new(level, indices[level][&self.words[start..][..WORDS[level]]]),
            });
            start += WORDS[level];
        }
        events
    }

    /// The level of the event that each word belongs to.
    fn choose_levels(&self, mode: TilingMode) -> Vec<u8> {
        let mut levels = vec![FREE; self.words.len()];
        let mut take = |start: usize, level: usize| {
            let words = &mut levels[start..][..WORDS[level]];
            if words.iter().all(|&taken| taken == FREE) {
                words.fill(level as u8);
            }
        };
        // A position keeps only its highest level, and is dropped if that is blocked.
        let mut deep: [Vec<u32>; LEVELS] = Default::default();
        let pool = mode.offers(self.words.len());
        for (start, known) in self.known.iter().enumerate().filter(|&(_, known)| known >> PAIR_LEVEL > 1) {
            let number = |level: Level| FIRST_PHRASE_LEVEL + level.row();
            let succeeds = |&level: &Level| {
                known >> number(level) & 1 == 1
                    && (mode == TilingMode::All || pool.contains(DeepPosition { start, level }))
            };
            if let Some(level) = Level::all().skip(1).rfind(succeeds) {
                deep[number(level)].push(start as u32);
            }
        }
        for (level, starts) in deep.iter().enumerate().rev() {
            starts.iter().for_each(|&start| take(start as usize, level));
        }
        if mode != TilingMode::None {
            let pairs = self.known.iter().enumerate().filter(|&(_, known)| known >> PAIR_LEVEL & 1 == 1);
            pairs.for_each(|(start, _)| take(start, PAIR_LEVEL));
        }
        levels
    }
}
