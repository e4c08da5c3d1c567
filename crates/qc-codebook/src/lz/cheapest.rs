//! Optimal parsing: a shortest-path search for the cheapest way to reach each position of a window.

use super::finder::Finder;
use super::{Prices, Reach, Recent, Repeat, common_len};
use crate::Price;

const WINDOW: usize = 4096;

/// A copy this long is taken without pricing the alternatives, which bounds the work at a position.
const SUFFICIENT_LEN: usize = 48;

/// The last step of the cheapest path to a position, and the price of the whole path.
#[derive(Clone, Copy)]
struct Node {
    price: Price,
    len: u32,
    /// 0 for a literal.
    distance: u32,
}

const UNREACHED: Node = Node { price: Price::MAX, len: 0, distance: 0 };

#[derive(Clone, Copy, Default)]
struct State {
    recent: Recent,
    literals: u32,
}

/// The copies of a near-optimal parse.
pub fn cheapest(symbols: &[u32], reach: Reach<'_>, prices: &impl Prices) -> Vec<Repeat> {
    let mut search = Search {
        symbols,
        prices,
        length_prices: std::array::from_fn(|len| prices.length(len.max(1) as u32)),
        nodes: vec![UNREACHED; WINDOW + SUFFICIENT_LEN + 1],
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
    length_prices: [Price; SUFFICIENT_LEN],
    /// `nodes` and `states` are indexed by the position within the window.
    nodes: Vec<Node>,
    states: Vec<State>,
    repeats: Vec<Repeat>,
}

impl<P: Prices> Search<'_, P> {
    /// Parses the window at `start`, whose state is `states[0]`, and returns where the next window starts.
    fn window(&mut self, finder: &mut Finder<'_>, start: usize) -> usize {
        self.nodes[0].price = 0;
        let (mut at, mut long) = (0, None);
        while long.is_none() && at < WINDOW.min(self.symbols.len() - start) {
            long = self.relax(at, start + at, finder.distances(start + at));
            if long.is_none() {
                at += 1;
                let Node { len, distance, .. } = self.nodes[at];
                self.states[at] = self.states[at - len as usize].after(distance);
            }
        }
        self.backtrack(start, at);
        self.nodes[..=at + SUFFICIENT_LEN].fill(UNREACHED);
        self.states[0] = long.map_or(self.states[at], |long| self.states[at].after(long.distance));
        self.repeats.extend(long);
        start + at + long.map_or(0, |long| long.len as usize)
    }

    /// Prices a literal and every copy from `position`, which is `at` in the window, and updates the nodes
    /// that they reach. Returns the longest copy if it has [`SUFFICIENT_LEN`] symbols or more.
    #[inline(always)]
    fn relax(&mut self, at: usize, position: usize, distances: impl Iterator<Item = u32>) -> Option<Repeat> {
        let (symbols, state, so_far) = (self.symbols, self.states[at], self.nodes[at].price);
        let before = (state.literals > 0).then(|| symbols[position - 1]);
        let ahead = &mut self.nodes[at..][..SUFFICIENT_LEN];
        let price = so_far + self.prices.literal(before, symbols[position]);
        if price < ahead[1].price {
            ahead[1] = Node { price, len: 1, distance: 0 };
        }
        // Later candidates cost more, so each is tried only for lengths that no earlier one reaches.
        let (mut best_len, mut best_distance) = (0, 0);
        for distance in state.recent.0.into_iter().chain(distances) {
            let next_symbol = |back: u32| symbols.get((position + best_len).wrapping_sub(back as usize));
            if distance == 0 || distance == best_distance || next_symbol(0) != next_symbol(distance) {
                continue;
            }
            let len = common_len(symbols, position, distance);
            if len <= best_len {
                continue;
            }
            let base = so_far
                + self.prices.opening(before)
                + self.prices.distance(state.recent.describe(distance), state.literals);
            for (len, node) in
                ahead.iter_mut().enumerate().take(SUFFICIENT_LEN.min(len + 1)).skip(best_len + 1)
            {
                let price = base + self.length_prices[len];
                if price < node.price {
                    *node = Node { price, len: len as u32, distance };
                }
            }
            (best_len, best_distance) = (len, distance);
        }
        (best_len >= SUFFICIENT_LEN).then_some(Repeat {
            start: position as u32,
            len: best_len as u32,
            distance: best_distance,
        })
    }

    /// Adds the copies on the path to `end`.
    fn backtrack(&mut self, start: usize, mut end: usize) {
        let first = self.repeats.len();
        while end > 0 {
            let Node { len, distance, .. } = self.nodes[end];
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
