//! The parse as a shortest path: the cheapest way to reach each position of a window, from left to right.

use super::finder::Finder;
use super::{Prices, Reach, Recent, Repeat, common_len};
use crate::Price;

const WINDOW: usize = 4096;

/// A copy this long is taken without weighing the alternatives, which bounds the work at a position.
const LONG: usize = 48;

/// The last step of the cheapest path to a position, and the state that the path leaves.
#[derive(Clone, Copy)]
struct Arrival {
    price: Price,
    len: u32,
    /// 0 for a literal.
    distance: u32,
}

const UNREACHED: Arrival = Arrival { price: Price::MAX, len: 0, distance: 0 };

#[derive(Clone, Copy, Default)]
struct State {
    recent: Recent,
    literals: u32,
}

/// The copies of close to the cheapest parse.
pub fn cheapest(symbols: &[u32], reach: Reach<'_>, prices: &impl Prices) -> Vec<Repeat> {
    let mut search = Search {
        symbols,
        prices,
        length_prices: std::array::from_fn(|len| prices.length(len.max(1) as u32)),
        arrivals: vec![UNREACHED; WINDOW + LONG + 1],
        states: vec![State::default(); WINDOW + 1],
        repeats: Vec::new(),
    };
    let (mut finder, mut start) = (Finder::new(symbols, reach), 0);
    while start < symbols.len() {
        start = search.window(&mut finder, start);
    }
    search.repeats
}

struct Search<'parse, P> {
    symbols: &'parse [u32],
    prices: &'parse P,
    length_prices: [Price; LONG],
    /// Counted from the start of the window.
    arrivals: Vec<Arrival>,
    states: Vec<State>,
    repeats: Vec<Repeat>,
}

impl<P: Prices> Search<'_, P> {
    /// Parses on from `start`, whose state is the first, and returns where the next window starts.
    fn window(&mut self, finder: &mut Finder<'_>, start: usize) -> usize {
        self.arrivals[0].price = 0;
        let (mut at, mut long) = (0, None);
        while long.is_none() && at < WINDOW.min(self.symbols.len() - start) {
            long = self.depart(at, start + at, finder.distances(start + at));
            if long.is_none() {
                at += 1;
                let Arrival { len, distance, .. } = self.arrivals[at];
                self.states[at] = self.states[at - len as usize].after(distance);
            }
        }
        self.trace(start, at);
        self.arrivals[..=at + LONG].fill(UNREACHED);
        self.states[0] = long.map_or(self.states[at], |long| self.states[at].after(long.distance));
        self.repeats.extend(long);
        start + at + long.map_or(0, |long| long.len as usize)
    }

    /// Tries every step from `position`, which is `at` in the window, unless there is a long copy to return.
    #[inline(always)]
    fn depart(&mut self, at: usize, position: usize, distances: impl Iterator<Item = u32>) -> Option<Repeat> {
        let (symbols, state, so_far) = (self.symbols, self.states[at], self.arrivals[at].price);
        let before = (state.literals > 0).then(|| symbols[position - 1]);
        let ahead = &mut self.arrivals[at..][..LONG];
        let price = so_far + self.prices.literal(before, symbols[position]);
        if price < ahead[1].price {
            ahead[1] = Arrival { price, len: 1, distance: 0 };
        }
        // Later sources are dearer, so each is tried only for lengths that no earlier one reaches.
        let (mut reached, mut farthest) = (0, 0);
        for distance in state.recent.0.into_iter().chain(distances) {
            let beyond = |back: u32| symbols.get((position + reached).wrapping_sub(back as usize));
            if distance == 0 || distance == farthest || beyond(0) != beyond(distance) {
                continue;
            }
            let len = common_len(symbols, position, distance);
            if len <= reached {
                continue;
            }
            let base = so_far
                + self.prices.opening(before)
                + self.prices.distance(state.recent.describe(distance), state.literals);
            for (len, arrival) in ahead.iter_mut().enumerate().take(LONG.min(len + 1)).skip(reached + 1) {
                let price = base + self.length_prices[len];
                if price < arrival.price {
                    *arrival = Arrival { price, len: len as u32, distance };
                }
            }
            (reached, farthest) = (len, distance);
        }
        (reached >= LONG).then_some(Repeat {
            start: position as u32,
            len: reached as u32,
            distance: farthest,
        })
    }

    /// Adds the copies on the path to `end`.
    fn trace(&mut self, start: usize, mut end: usize) {
        let first = self.repeats.len();
        while end > 0 {
            let Arrival { len, distance, .. } = self.arrivals[end];
            end -= len as usize;
            self.repeats.extend((distance > 0).then_some(Repeat {
                start: (start + end) as u32,
                len,
                distance,
            }));
        }
        self.repeats[first..].reverse();
    }
}

impl State {
    #[inline]
    fn after(mut self, distance: u32) -> Self {
        if distance == 0 {
            return Self { literals: self.literals + 1, ..self };
        }
        self.recent.note(distance);
        Self { literals: 0, ..self }
    }
}
