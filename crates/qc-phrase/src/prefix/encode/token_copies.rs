//! The copies of levels 1 to 3, which are chosen by their prices among numbered tokens.

use qc_ac::prefix::Alphabet;
use qc_codebook::lz::{self, Repeat};
use qc_codebook::{BIT, rarity};

use super::codebook::Codebook;
use super::tuning::{Effort, Search};
use super::vocabulary::Vocabulary;
use crate::prefix::values::{self, DISTANCES, FIRST_LITERAL, MAX_COPY_LEN, NEW_DISTANCE, Recent};
use crate::prices::{Estimated, Literal, Measured};

/// Replaces the repeats in `tokens` by copies, and returns their new distances. Afterwards `vocabulary`
/// counts only the literals.
pub(super) fn replace(
    tokens: &mut Vec<u32>,
    vocabulary: &mut Vocabulary,
    search: &Search,
    effort: &Effort,
    halfway: &dyn Fn(),
) -> Vec<u32> {
    let uses = std::iter::repeat_n(0, FIRST_LITERAL as usize).chain(vocabulary.counts.iter().copied());
    let mut repeats = lz::greedy(tokens, search.greedy, &Estimated::new(uses, tokens.len()));
    halfway();
    if let Some(reach) = search.cheapest {
        let prices = Measured::new(price_literals(tokens, &repeats, vocabulary, effort), tokens, &repeats);
        repeats = lz::cheapest(tokens, reach, &prices);
    }
    let distances = to_items(tokens, &repeats);
    vocabulary.recount(tokens);
    distances
}

/// The class and price of each token as a literal, assuming that these `repeats` are copied.
fn price_literals(
    tokens: &[u32],
    repeats: &[Repeat],
    vocabulary: &mut Vocabulary,
    effort: &Effort,
) -> Vec<Literal> {
    let mut items = tokens.to_vec();
    to_items(&mut items, repeats);
    vocabulary.recount(&items);
    let (alphabet, symbols) = Codebook::unsorted(vocabulary, effort.detail(items.len())).symbols();
    let literal = |symbol| match (Alphabet::class_of(symbol), alphabet.classes()[Alphabet::class_of(symbol)])
    {
        (_, class) if class.first < FIRST_LITERAL => Literal::unused(rarity(1, tokens.len() as u32)),
        (number, class) => Literal {
            class: number as u16,
            place_price: (class.place_bits() * BIT) as u16,
            context: class.context,
        },
    };
    symbols.into_iter().map(literal).collect()
}

fn to_items(tokens: &mut Vec<u32>, repeats: &[Repeat]) -> Vec<u32> {
    let (mut distances, mut recent) = (Vec::with_capacity(repeats.len()), Recent::default());
    let (mut read, mut written) = (0, 0);
    for repeat in repeats.iter().filter(|repeat| repeat.distance < DISTANCES) {
        tokens.copy_within(read..repeat.start as usize, written);
        written += repeat.start as usize - read;
        for done in (0..repeat.len).step_by(MAX_COPY_LEN as usize) {
            let kind = recent.note(repeat.distance);
            distances.extend((kind == NEW_DISTANCE).then_some(repeat.distance));
            tokens[written] = values::copy(kind, MAX_COPY_LEN.min(repeat.len - done));
            written += 1;
        }
        read = (repeat.start + repeat.len) as usize;
    }
    tokens.drain(written..read);
    distances
}
