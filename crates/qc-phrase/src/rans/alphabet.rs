//! How the symbols of a codebook are coded. This is part of the format.
//!
//! A symbol is coded as its class, and then its place in that class in plain bits. The commonest
//! symbols are each a class. A class's context comes from the class before, and never from the
//! symbol, so that decoding classes waits for no lookup in a large table.

use std::cmp::Reverse;

use qc_ac::Uniform;
use qc_codebook::{Codebook, Group, Symbol};

/// How finely the commonest symbols are modelled. A block stores this as its parameters.
#[derive(Clone, Copy)]
pub(crate) struct Detail {
    /// The number of symbols that have a class to themselves.
    pub(crate) singletons: u8,
    /// The number of those singletons that also have a context to themselves.
    pub(crate) contexts: u8,
}

impl Detail {
    pub(crate) const FINEST: Self = Self { singletons: 220, contexts: 220 };
}

/// Weight classes from this one on are not told apart.
const WEIGHTS: usize = 16;

/// A group has separate classes for tokens, for phrases, and for phrases that cross from a word to a mark or back.
const KINDS_PER_GROUP: usize = 3;

/// The class that stands for a copy, and the context after one.
pub(crate) const COPY: u16 = 0;

pub(crate) const MAX_CLASSES: usize = FIRST_SHARED + KINDS_PER_GROUP * Group::COUNT * WEIGHTS;

const FIRST_SINGLETON: usize = COPY as usize + 1;
const FIRST_SHARED: usize = FIRST_SINGLETON + Detail::FINEST.singletons as usize;

#[derive(Clone, Default)]
pub(crate) struct Class {
    /// The class's symbols in rising order, which are all tokens or all phrases. Only the class of copies has
    /// none.
    pub(crate) members: Vec<u32>,
    /// The context in which the next class is coded.
    pub(crate) context: u8,
}

impl Class {
    /// The code for a place among the members. For the class of copies it takes no bits.
    pub(crate) fn code(&self) -> Uniform {
        Uniform::new(self.members.len().max(1) as u32)
    }
}

/// Returns the class of copies, and then every class that has members. Symbols of weight class 0 are in no
/// class.
pub(crate) fn classes(codebook: &Codebook, detail: Detail) -> Vec<Class> {
    let mut classes = vec![Class::default(); MAX_CLASSES];
    let mut is_singleton = vec![false; codebook.len()];
    for (rank, symbol) in heaviest(codebook, detail.singletons.into()).enumerate() {
        let context = if rank < detail.contexts.into() {
            Group::COUNT + rank
        } else {
            codebook.get(symbol).map_or(0, |symbol| shared_class(&symbol).1 as usize)
        };
        classes[FIRST_SINGLETON + rank] =
            Class { members: vec![symbol], context: (FIRST_SINGLETON + context) as u8 };
        is_singleton[symbol as usize] = true;
    }
    for (number, symbol) in (0..).zip(codebook.symbols()) {
        if symbol.weight_class > 0 && !is_singleton[number as usize] {
            let (class, ending) = shared_class(&symbol);
            classes[class].members.push(number);
            classes[class].context = FIRST_SINGLETON as u8 + ending as u8;
        }
    }
    let kept =
        classes.into_iter().enumerate().filter(|(at, class)| *at == COPY.into() || !class.members.is_empty());
    kept.map(|(_, class)| class).collect()
}

/// The index of a symbol's class among all possible classes, and the group that the symbol is assumed to end
/// in.
fn shared_class(symbol: &Symbol<'_>) -> (usize, Group) {
    let (opening, crosses) = (symbol.group(), symbol.role.ends_word() != symbol.last_role.ends_word());
    let kind =
        KINDS_PER_GROUP * opening as usize + usize::from(!symbol.phrase.is_empty()) + usize::from(crosses);
    let ending = match (crosses, opening) {
        (false, _) => opening,
        (true, Group::LineBreak | Group::Mark) => Group::Word,
        (true, _) => Group::Mark,
    };
    (FIRST_SHARED + kind * WEIGHTS + WEIGHTS.saturating_sub(symbol.weight_class.into()), ending)
}

/// Up to `count` symbols whose weight class is above 0, by falling weight class and then in order.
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

/// The class of each of the first `symbols` symbols, and its place in that class. A symbol that is in no
/// class gets [`COPY`].
pub(crate) fn places(classes: &[Class], symbols: usize) -> Vec<(u16, u32)> {
    let mut places = vec![(COPY, 0); symbols];
    for (number, class) in (0..).zip(classes) {
        (0..).zip(&class.members).for_each(|(place, &symbol)| places[symbol as usize] = (number, place));
    }
    places
}
