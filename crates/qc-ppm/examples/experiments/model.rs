//! A plain PPM model with a switch for each experiment.

use std::collections::{HashMap, VecDeque};

pub(crate) const ORDER: usize = 5;
pub(crate) const BYTES: usize = 256;

/// How many of a context's last bytes count as recent.
const RECENT: usize = 32;

pub(crate) type Distribution = [f64; BYTES];

/// For a context whose `u` distinct bytes have been counted `t` times.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Escape {
    /// u / (t + u).
    C,
    /// The same, where u counts only the distinct bytes seen recently.
    Recent,
    /// (u + 1) / (t + 2): the mean of a uniform prior on novelty, after u new bytes in t.
    Bayesian,
    /// Half a count is added for every byte, and the halves of the unseen ones escape.
    KrichevskyTrofimov,
}

#[derive(Clone, Copy)]
pub(crate) struct Settings {
    pub(crate) exclusion: bool,
    pub(crate) escape: Escape,
    /// A context is skipped until it has been visited this often.
    pub(crate) min_visits: u32,
    /// How far back the byte is that contexts omit.
    pub(crate) omitted: Option<usize>,
}

pub(crate) const BASELINE: Settings =
    Settings { exclusion: true, escape: Escape::C, min_visits: 1, omitted: None };

#[derive(Default)]
struct Context {
    counts: Vec<(u8, u32)>,
    visits: u32,
    recent: VecDeque<u8>,
}

pub(crate) struct Model {
    settings: Settings,
    contexts: HashMap<Vec<u8>, Context>,
}

impl Model {
    pub(crate) fn new(settings: Settings) -> Self {
        Self { settings, contexts: HashMap::new() }
    }

    /// The longest context after `history`, nearest byte first.
    fn longest(&self, history: &[u8], order: usize) -> Vec<u8> {
        let kept = (1..).zip(history.iter().rev()).filter(|(back, _)| Some(*back) != self.settings.omitted);
        kept.map(|(_, &byte)| byte).take(order).collect()
    }

    pub(crate) fn predict(&self, history: &[u8], order: usize) -> Distribution {
        let (longest, mut distribution, mut mass) = (self.longest(history, order), [0.0; BYTES], 1.0);
        let contexts = (0..=longest.len()).rev().filter_map(|len| self.contexts.get(&longest[..len]));
        for context in contexts.filter(|context| context.visits >= self.settings.min_visits) {
            mass *= self.share(context, mass, &mut distribution);
        }
        let sharers = distribution.iter().filter(|&&share| share == 0.0 || !self.settings.exclusion).count();
        distribution.map(|share| if share == 0.0 { mass / sharers as f64 } else { share })
    }

    /// Distributes `mass` over the bytes that have none yet, and returns the part that escapes.
    fn share(&self, context: &Context, mass: f64, distribution: &mut Distribution) -> f64 {
        let takes_part = |share: f64| share == 0.0 || !self.settings.exclusion;
        let sharers =
            || context.counts.iter().filter(|(byte, _)| takes_part(distribution[usize::from(*byte)]));
        let (kinds, total) =
            (sharers().count() as f64, sharers().map(|&(_, count)| f64::from(count)).sum::<f64>());
        if kinds == 0.0 {
            return 1.0;
        }
        let (escape, bonus) = match self.settings.escape {
            Escape::C => (kinds / (total + kinds), 0.0),
            Escape::Recent => {
                let recent =
                    sharers().filter(|(byte, _)| context.recent.contains(byte)).count().max(1) as f64;
                (recent / (total + recent), 0.0)
            }
            Escape::Bayesian => ((kinds + 1.0) / (total + 2.0), 0.0),
            Escape::KrichevskyTrofimov => {
                let possible = distribution.iter().filter(|&&share| takes_part(share)).count() as f64;
                ((possible - kinds) / (2.0 * total + possible), 0.5)
            }
        };
        for &(byte, count) in &context.counts {
            let share = &mut distribution[usize::from(byte)];
            if *share == 0.0 {
                *share = mass * (1.0 - escape) * (f64::from(count) + bonus) / (total + bonus * kinds);
            }
        }
        escape
    }

    pub(crate) fn learn(&mut self, history: &[u8], byte: u8) {
        let longest = self.longest(history, ORDER);
        for len in 0..=longest.len() {
            let context = self.contexts.entry(longest[..len].to_vec()).or_default();
            match context.counts.iter_mut().find(|(seen, _)| *seen == byte) {
                Some((_, count)) => *count += 1,
                None => context.counts.push((byte, 1)),
            }
            context.visits += 1;
            if self.settings.escape == Escape::Recent {
                context.recent.push_front(byte);
                context.recent.truncate(RECENT);
            }
        }
    }
}
