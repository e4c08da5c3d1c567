//! Ranks the tokens in the order of their classes. The decoder works on ranks, so that a class and a place
//! give a token without a look-up, and common tokens share cache lines.

use qc_ac::Uniform;
use qc_codebook::Codebook;

use super::alphabet::Class;
use super::tokens::STRIDE;

pub(crate) struct Ranking {
    /// The token of each rank.
    pub(crate) order: Vec<u32>,
    /// One for each class.
    pub(crate) ranges: Vec<ClassRange>,
    /// The ranks of all phrases' tokens, end to end, followed by [`STRIDE`] entries of padding.
    phrase_ranks: Vec<u32>,
    /// The start of each phrase in `phrase_ranks`, and then the end of the last.
    bounds: Vec<u32>,
}

/// A class's members are numbered from `first`: tokens by rank, and phrases among themselves.
#[derive(Clone, Copy)]
pub(crate) struct ClassRange {
    pub(crate) first: u32,
    pub(crate) code: Uniform,
    pub(crate) is_token: bool,
}

impl Ranking {
    pub(crate) fn new(codebook: &Codebook, classes: &[Class]) -> Self {
        let phrase_of = |symbol: u32| codebook.get(symbol).map_or(&[][..], |symbol| symbol.phrase);
        let (mut order, mut phrases): (Vec<u32>, Vec<u32>) = Default::default();
        let range = |class: &Class| {
            let is_token = class.members.first().is_some_and(|&member| phrase_of(member).is_empty());
            let list = if is_token { &mut order } else { &mut phrases };
            let first = list.len() as u32;
            list.extend(&class.members);
            ClassRange { first, code: class.code(), is_token }
        };
        let ranges = classes.iter().map(range).collect();
        let mut ranks = vec![None; if phrases.is_empty() { 0 } else { codebook.len() }];
        (0..).zip(&order).take(ranks.len()).for_each(|(rank, &token)| ranks[token as usize] = Some(rank));
        let mut rank = |&token: &u32| {
            *ranks[token as usize].get_or_insert_with(|| {
                order.push(token);
                order.len() as u32 - 1
            })
        };
        let (mut phrase_ranks, mut bounds) = (Vec::new(), vec![0]);
        for phrase in phrases {
            phrase_ranks.extend(phrase_of(phrase).iter().map(&mut rank));
            bounds.push(phrase_ranks.len() as u32);
        }
        phrase_ranks.extend([0; STRIDE]);
        Self { order, ranges, phrase_ranks, bounds }
    }

    /// The ranks from the start of a phrase onwards, and how many of them belong to the phrase.
    #[inline(always)]
    pub(crate) fn phrase(&self, number: usize) -> (&[u32], usize) {
        let (start, end) = (self.bounds[number] as usize, self.bounds[number + 1] as usize);
        (&self.phrase_ranks[start..], end - start)
    }
}
