//! How the symbols of a codebook are coded. This is part of the format.
//!
//! A symbol is coded as its class, and then its place in that class in plain bits. The commonest
//! symbols are each a class. A class's context comes from the class before, and never from the
//! symbol, so that decoding classes waits for no lookup in a large table.

use std::cmp::Reverse;

use qc_ac::Uniform;
use qc_codebook::{Codebook, Symbol};

use crate::method::group::{GROUPS, Group, group};

/// How finely the commonest symbols are told apart. It is the block's parameters.
#[derive(Clone, Copy)]
pub(super) struct Detail {
    /// How many are each a class.
    pub(super) loners: u8,
    /// How many of those are each a context.
    pub(super) contexts: u8,
}

impl Detail {
    pub(super) const FINEST: Self = Self { loners: 220, contexts: 220 };
}

/// Weight classes from this one on are not told apart.
const WEIGHTS: usize = 16;

/// The class that stands for a copy, and the context after one.
pub(super) const COPY: u16 = 0;

pub(super) const MAX_CLASSES: usize = FIRST_SHARED + 3 * GROUPS * WEIGHTS;

const FIRST_LONER: usize = COPY as usize + 1;
const FIRST_SHARED: usize = FIRST_LONER + Detail::FINEST.loners as usize;

#[derive(Clone, Default)]
pub(super) struct Class {
    /// In rising order, and all tokens or all phrases. Only the class of copies has none.
    pub(super) members: Vec<u32>,
    /// For the class after it.
    pub(super) context: u8,
}

impl Class {
    /// For a place among the members. A copy's takes no bits.
    pub(super) fn code(&self) -> Uniform {
        Uniform::new(self.members.len().max(1) as u32)
    }
}

/// The classes that have members, after that of copies. Symbols of no weight are in none.
pub(super) fn classes(codebook: &Codebook, detail: Detail) -> Vec<Class> {
    let mut classes = vec![Class::default(); MAX_CLASSES];
    let mut is_loner = vec![false; codebook.len()];
    for (rank, symbol) in heaviest(codebook, detail.loners.into()).enumerate() {
        let context = if rank < detail.contexts.into() {
            GROUPS + rank
        } else {
            codebook.get(symbol).map_or(0, |symbol| shared_class(&symbol).1 as usize)
        };
        classes[FIRST_LONER + rank] = Class { members: vec![symbol], context: (FIRST_LONER + context) as u8 };
        is_loner[symbol as usize] = true;
    }
    for (number, symbol) in (0..).zip(codebook.symbols()) {
        if symbol.weight_class > 0 && !is_loner[number as usize] {
            let (class, ending) = shared_class(&symbol);
            classes[class].members.push(number);
            classes[class].context = FIRST_LONER as u8 + ending as u8;
        }
    }
    let kept =
        classes.into_iter().enumerate().filter(|(at, class)| *at == COPY.into() || !class.members.is_empty());
    kept.map(|(_, class)| class).collect()
}

/// Where a symbol's class is among all possible ones, and the group that it is taken to end in.
fn shared_class(symbol: &Symbol<'_>) -> (usize, Group) {
    let (opening, turns) = (group(symbol), symbol.role.ends_word() != symbol.last_role.ends_word());
    let kind = 3 * opening as usize + usize::from(!symbol.phrase.is_empty()) + usize::from(turns);
    let ending = match (turns, opening) {
        (false, _) => opening,
        (true, Group::LineBreak | Group::Mark) => Group::Word,
        (true, _) => Group::Mark,
    };
    (FIRST_SHARED + kind * WEIGHTS + WEIGHTS.saturating_sub(symbol.weight_class.into()), ending)
}

/// Up to `count` symbols of some weight, by falling weight class and then in order.
fn heaviest(codebook: &Codebook, count: usize) -> impl Iterator<Item = u32> {
    let weights = codebook.symbols().map(|symbol| Reverse(symbol.weight_class));
    let mut ranked: Vec<(Reverse<u8>, u32)> = weights.zip(0..).filter(|(weight, _)| weight.0 > 0).collect();
    if ranked.len() > count {
        ranked.select_nth_unstable(count);
        ranked.truncate(count);
    }
    ranked.sort_unstable();
    ranked.into_iter().map(|(_, symbol)| symbol)
}

/// For each of `symbols` symbols, its class and its place there. One that is in none gets [`COPY`].
pub(super) fn places(classes: &[Class], symbols: usize) -> Vec<(u16, u32)> {
    let mut places = vec![(COPY, 0); symbols];
    for (number, class) in (0..).zip(classes) {
        (0..).zip(&class.members).for_each(|(place, &symbol)| places[symbol as usize] = (number, place));
    }
    places
}
