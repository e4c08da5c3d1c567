//! The cheapest series of literals and copies, as a shortest path under the prices of the codes.

use super::alphabet::{self, Coded, MAX_COPY, MIN_COPY};
use super::codes::Codes;
use super::common_prefix;
use super::index::Index;
use crate::hash::hash;
use crate::table;

const KEY_BYTES: usize = 3;
const HEAD_BITS: std::ops::RangeInclusive<u32> = 8..=16;

/// What is searched, and how hard.
#[derive(Clone, Copy)]
pub(crate) struct Search<'dictionary> {
    pub(crate) codes: &'dictionary Codes,
    pub(crate) index: &'dictionary Index,
    pub(crate) content: &'dictionary [u8],
    pub(crate) level: u8,
}

impl Search<'_> {
    /// The number of earlier positions of the input to try, and the length from which a copy is taken without
    /// weighing alternatives.
    fn effort(&self) -> (usize, usize) {
        match self.level {
            ..=1 => (4, 12),
            2 => (12, 28),
            _ => (24, 80),
        }
    }
}

/// The cheapest way to reach a position.
#[derive(Clone, Copy, Default)]
struct Arrival {
    /// `u32::MAX` minus the price, so that a zeroed entry is a position not yet reached.
    headroom: u32,
    /// The length of the token that ends here, which is 1 for a literal.
    len: u32,
    /// The distance of the latest copy on the way here.
    distance: u32,
}

/// A literal, or a copy with its source.
#[derive(Clone, Copy)]
pub(super) struct Token {
    pub(super) context: usize,
    pub(super) coded: Coded,
    /// For a copy, the number of the code for its source, and the source.
    pub(super) source: Option<(usize, Coded)>,
}

/// Finds the cheapest parse. Its tables are reused for each input.
#[derive(Default)]
pub(crate) struct Parser {
    arrivals: Vec<Arrival>,
    /// Hash chains: `heads` has the latest position of each key, and `earlier` has the previous one for each
    /// position. Positions count from 1, and 0 ends a chain.
    heads: Vec<u32>,
    earlier: Vec<u32>,
    /// The ends of the tokens, from the last to the first.
    ends: Vec<u32>,
}

impl Parser {
    /// The most memory that a parser takes for an input of `len` bytes.
    pub(crate) fn bytes(len: usize) -> usize {
        len * (size_of::<Arrival>() + 2 * size_of::<u32>())
            + size_of::<u32>() * table::len_for(len, HEAD_BITS)
    }

    pub(super) fn parse(&mut self, search: Search<'_>, data: &[u8]) {
        table::zero(&mut self.arrivals, data.len() + 1);
        table::zero(&mut self.heads, table::len_for(data.len(), HEAD_BITS));
        table::zero(&mut self.earlier, data.len());
        self.arrivals[0] = Arrival { headroom: u32::MAX, len: 0, distance: 0 };
        let (mut at, mut entered) = (0, 0);
        while at < data.len() {
            self.enter(data, entered..at + 1);
            entered = at + 1;
            let longest = self.relax(search, data, at);
            at += if longest >= search.effort().1 { longest } else { 1 };
        }
        self.ends.clear();
        self.ends.reserve(data.len());
        while at > 0 {
            self.ends.push(at as u32);
            at -= self.arrivals[at].len as usize;
        }
    }

    #[inline(always)]
    fn enter(&mut self, data: &[u8], positions: std::ops::Range<usize>) {
        let shift = u64::BITS - self.heads.len().ilog2();
        for at in positions {
            let Some(&[first, second, third]) = data[at..].first_chunk::<KEY_BYTES>() else { return };
            let key = hash(0, u32::from_le_bytes([first, second, third, 0]).into());
            self.earlier[at] = std::mem::replace(&mut self.heads[(key >> shift) as usize], at as u32 + 1);
        }
    }

    /// Tries every token that starts at `at`, and returns the length of the longest copy.
    #[inline(always)]
    fn relax(&mut self, search: Search<'_>, data: &[u8], at: usize) -> usize {
        let (Search { codes, content, index, .. }, here) = (search, self.arrivals[at]);
        let (text, last_distance) = (&data[at..data.len().min(at + MAX_COPY)], here.distance as usize);
        let tokens = codes.for_token(context(data, at, here));
        let ahead = &mut self.arrivals[at..];
        let mut arrive = |len: usize, price: u32, distance: usize| {
            if here.headroom - price > ahead[len].headroom {
                ahead[len] =
                    Arrival { headroom: here.headroom - price, len: len as u32, distance: distance as u32 };
            }
        };
        arrive(1, tokens.price(Coded::literal(text[0])), last_distance);
        let ((depth, good_len), mut longest) = (search.effort(), 0);
        // Sources are offered roughly from the cheapest to the dearest, so each is tried only for the lengths
        // that no earlier one has `covered`.
        let mut offer = |covered: &mut usize, distance: usize, len: usize| {
            let source = Coded::source(distance, last_distance, at, content.len());
            for len in (*covered + 1).max(if len >= good_len { len } else { MIN_COPY })..=len {
                let price = codes.sources[alphabet::source_code(len)].price(source);
                arrive(len, tokens.price(Coded::length(len)) + price, distance);
            }
            (*covered, longest) = (len.max(*covered), len.max(longest));
        };
        let (mut covered, mut earlier) = (0, self.earlier[at] as usize);
        if last_distance > 0 {
            let source = at
                .checked_sub(last_distance)
                .map_or_else(|| &content[content.len() + at - last_distance..], |start| &data[start..]);
            offer(&mut covered, last_distance, common_prefix(source, text));
        }
        for _ in 0..depth {
            let Some(start) = earlier.checked_sub(1) else { break };
            if text.get(covered) == data.get(start + covered) {
                offer(&mut covered, at - start, common_prefix(&data[start..], text));
            }
            earlier = self.earlier[start] as usize;
        }
        if !content.is_empty() {
            index.search(content, text, |position, len| {
                offer(&mut covered, content.len() + at - position, len)
            });
        }
        longest
    }

    /// The tokens of the latest parse.
    pub(super) fn tokens(&self, data: &[u8], content_len: usize) -> impl Iterator<Item = Token> {
        self.ends.iter().rev().map(move |&end| {
            let Arrival { len, distance, .. } = self.arrivals[end as usize];
            let (at, len) = ((end - len) as usize, len as usize);
            let (before, context) = (self.arrivals[at], context(data, at, self.arrivals[at]));
            if len == 1 {
                return Token { context, coded: Coded::literal(data[at]), source: None };
            }
            let source = Coded::source(distance as usize, before.distance as usize, at, content_len);
            Token { context, coded: Coded::length(len), source: Some((alphabet::source_code(len), source)) }
        })
    }
}

#[inline(always)]
fn context(data: &[u8], at: usize, arrival: Arrival) -> usize {
    alphabet::context(data[..at].last().copied().unwrap_or(0), arrival.len > 1)
}
