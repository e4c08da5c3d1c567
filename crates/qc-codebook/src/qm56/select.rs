//! Greedy selection: longest phrases first, then pairs, then single words.

use hashbrown::HashMap;
use qc_tiling::{DeepPosition, Level};

use super::event::{FIRST_PHRASE_LEVEL, WORDS};
use super::ngrams::ESCAPED;
use super::{Event, LEVELS, Lexicon, PhraseTiling, TilingMode};

const PAIR_LEVEL: usize = FIRST_PHRASE_LEVEL;

/// The level of pairs in the tiling's numbering.
const PAIRS: Level = Level::of_row(0).unwrap();

/// The level of a word that no phrase has taken.
const FREE: u8 = 1;

impl Lexicon {
    /// The text as events, with phrases where `mode` offers them.
    pub fn events(&self, mode: TilingMode) -> Vec<Event> {
        self.events_with_tiling(&mode)
    }

    /// The text as events, with phrases where `tiling` offers them.
    pub fn events_with_tiling(&self, tiling: &impl PhraseTiling) -> Vec<Event> {
        self.events_at(&self.choose_levels(tiling.offers(self.words.len())))
    }

    /// The events, given for each word the level of the event that it belongs to.
    fn events_at(&self, levels: &[u8]) -> Vec<Event> {
        let indices: [HashMap<&[u16], u16>; LEVELS] = std::array::from_fn(|level| match level {
            ..PAIR_LEVEL => HashMap::new(),
            _ => self.codebooks.entries_of(level).zip(0..).collect(),
        });
        let mut events = Vec::new();
        let (levels, mut start) = (&levels[..self.words.len()], 0);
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
    fn choose_levels(&self, is_offered: impl Fn(DeepPosition) -> bool) -> Vec<u8> {
        let mut levels = vec![FREE; self.words.len()];
        let mut take = |start: usize, level: usize| {
            let words = &mut levels[start..][..WORDS[level]];
            if words.iter().all(|&taken| taken == FREE) {
                words.fill(level as u8);
            }
        };
        // Only the longest phrase at a position is tried. If it overlaps one already taken, no shorter
        // phrase is tried there, except a pair.
        let mut deep: [Vec<u32>; LEVELS] = Default::default();
        for (start, known) in self.known.iter().enumerate().filter(|&(_, known)| known >> PAIR_LEVEL > 1) {
            let number = |level: Level| FIRST_PHRASE_LEVEL + level.row();
            let is_usable =
                |&level: &Level| known >> number(level) & 1 == 1 && is_offered(DeepPosition { start, level });
            if let Some(level) = Level::all().skip(1).rfind(is_usable) {
                deep[number(level)].push(start as u32);
            }
        }
        for (level, starts) in deep.iter().enumerate().rev() {
            starts.iter().for_each(|&start| take(start as usize, level));
        }
        let is_usable_pair = |&(start, known): &(usize, &u16)| {
            is_offered(DeepPosition { start, level: PAIRS }) && known >> PAIR_LEVEL & 1 == 1
        };
        self.known.iter().enumerate().filter(is_usable_pair).for_each(|(start, _)| take(start, PAIR_LEVEL));
        levels
    }
}
