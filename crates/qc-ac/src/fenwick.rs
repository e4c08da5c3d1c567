//! An adaptive frequency table for large alphabets. A Fenwick tree makes lookup and update logarithmic.

use std::hint::select_unpredictable as select;

use crate::counts::{RESCALE_TOTAL, halved};
use crate::{AdaptiveModel, ArithmeticDecoder, ArithmeticEncoder};

const ENTRIES_PER_LINE: usize = 16;

/// A model of up to 2^16 symbols. Coding a symbol takes logarithmic time.
#[derive(Clone, Debug)]
pub struct FenwickModel {
    symbols: usize,
    /// The Fenwick sums in breadth-first order: entry i holds the counts under its left child 2i, and
    /// entry 0 the total. In the usual order the busiest entries are a power of two apart, and
    /// evict each other from the cache.
    tree: Vec<u32>,
}

impl FenwickModel {
    /// A model in which every symbol has count 1.
    ///
    /// # Panics
    /// If `symbols` is 0 or above 2^16.
    pub fn new(symbols: usize) -> Self {
        assert!((1..=1 << 16).contains(&symbols), "a model cannot have {symbols} symbols");
        Self::of_counts(vec![1; symbols])
    }

    fn of_counts(mut counts: Vec<u32>) -> Self {
        let symbols = counts.len();
        counts.resize(symbols.next_power_of_two(), 0);
        let mut tree = vec![0; counts.len()];
        while counts.len() > 1 {
            let pairs = counts.as_chunks().0;
            tree[pairs.len()..].iter_mut().zip(pairs).for_each(|(entry, [left, _])| *entry = *left);
            counts = pairs.iter().map(|[left, right]| left + right).collect();
        }
        tree[0] = counts[0];
        Self { symbols, tree }
    }

    /// Walks from the root to a symbol, adds `increment` to its count, and returns it with its old interval.
    /// `goes_right(bit, middle)` receives the index of the symbol's bit being decided and the cumulative
    /// count at which the right subtree starts.
    #[inline(always)]
    fn descend(&mut self, increment: u32, goes_right: impl Fn(u32, u32) -> bool) -> (usize, u32, u32) {
        let (mut node, mut start, mut end) = (1, 0, self.tree[0]);
        self.tree[0] += increment;
        for bit in (0..self.tree.len().ilog2()).rev() {
            // A portable prefetch: the result is unused, but the read loads the entries four levels down.
            std::hint::black_box(
                self.tree[(ENTRIES_PER_LINE * node + ENTRIES_PER_LINE / 2) & (self.tree.len() - 1)],
            );
            let middle = start + self.tree[node];
            let right = goes_right(bit, middle);
            self.tree[node] += select(right, 0, increment);
            (node, start, end) =
                (2 * node + usize::from(right), select(right, middle, start), select(right, end, middle));
        }
        (node - self.tree.len(), start, end)
    }

    #[inline(always)]
    fn rescale_if_due(&mut self) {
        if self.tree[0] >= RESCALE_TOTAL {
            self.rescale();
        }
    }

    #[cold]
    fn rescale(&mut self) {
        let symbols = self.symbols;
        let count = |symbol: usize| {
            let (_, start, end) = self.descend(0, |bit, _| symbol >> bit & 1 == 1);
            halved(end - start)
        };
        let counts = (0..symbols).map(count).collect();
        *self = Self::of_counts(counts);
    }
}

impl AdaptiveModel for FenwickModel {
    #[inline]
    fn encode(&mut self, encoder: &mut ArithmeticEncoder, symbol: usize) {
        assert!(symbol < self.symbols, "the model has no symbol {symbol}");
        let total = self.tree[0];
        let (_, start, end) = self.descend(1, |bit, _| symbol >> bit & 1 == 1);
        encoder.encode(start, end, total);
        self.rescale_if_due();
    }

    #[inline(always)]
    fn decode(&mut self, decoder: &mut ArithmeticDecoder<'_>) -> usize {
        let total = self.tree[0];
        let point = decoder.peek(total);
        let (symbol, start, end) = self.descend(1, |_, middle| point >= middle);
        decoder.consume(start, end, total);
        self.rescale_if_due();
        symbol
    }
}
