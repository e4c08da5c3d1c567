//! How the entries of a codebook get their values and classes. This is part of the format.
//!
//! Entries are numbered by group, then from the most to the least frequent weight, and then in the codebook's
//! order. So neighbouring values have about the same frequency, and a class can be a range instead of a list
//! of members.

use qc_ac::prefix::Alphabet;

use super::group::Group;
use super::values::{self, FIRST_LITERAL, Grain};

/// With more entries, a value or a place would not fit the fields of the decoder's table.
pub(crate) const MAX_ENTRIES: usize = 1 << 19;

pub(super) const WEIGHTS: usize = 40;

/// A *tag* is a group times [`WEIGHTS`], plus a weight. Weight 0 is the heaviest.
pub(super) const TAGS: usize = Group::EVERY.len() * WEIGHTS;

const FIRST_OWN_CONTEXT: u8 = 1 + Group::EVERY.len() as u8;

/// How finely the heaviest entries are modelled.
#[derive(Clone, Copy)]
pub(super) struct Detail {
    pub(super) grain: Grain,
    /// The number of entries that have a class to themselves.
    pub(super) singles: u8,
    /// The number of those single entries that also have a context to themselves.
    pub(super) contexts: u8,
}

impl Detail {
    pub(super) const MAX_SINGLES: u8 = 127;
    pub(super) const MAX_CONTEXTS: u8 = 64 - FIRST_OWN_CONTEXT;
}

#[inline(always)]
pub(super) fn group_of(tag: usize) -> Group {
    Group::EVERY[tag / WEIGHTS]
}

/// Returns the alphabet of items. On entry `by_tag` holds the number of entries with each tag, and on return
/// it holds each tag's first value.
pub(super) fn number(by_tag: &mut [u32; TAGS], detail: Detail) -> Alphabet {
    let [singles, with_contexts] =
        [detail.singles, detail.contexts].map(|count| heaviest(by_tag, count.into()));
    let (mut alphabet, mut value, mut own_context) = (values::copies(), FIRST_LITERAL, FIRST_OWN_CONTEXT);
    for (group, by_weight) in Group::EVERY.into_iter().zip(by_tag.chunks_mut(WEIGHTS)) {
        let (first, at) = (value, group as usize);
        by_weight.iter_mut().for_each(|count| value += std::mem::replace(count, value));
        let context = detail.grain.context(1 + u8::from(!group.is_word()), 1 + group as u8);
        (own_context..).take(with_contexts[at] as usize).for_each(|own| alphabet.push(1, own));
        own_context += with_contexts[at] as u8;
        (with_contexts[at]..singles[at]).for_each(|_| alphabet.push(1, context));
        alphabet.push_buckets(singles[at]..value - first, context);
    }
    alphabet
}

/// How many entries each group has among the `count` heaviest. Earlier groups win ties.
fn heaviest(by_tag: &[u32; TAGS], mut count: u32) -> [u32; Group::EVERY.len()] {
    let mut shares = [0; _];
    for weight in 0..WEIGHTS {
        for (share, by_weight) in shares.iter_mut().zip(by_tag.chunks(WEIGHTS)) {
            let taken = by_weight[weight].min(count);
            (*share, count) = (*share + taken, count - taken);
        }
    }
    shares
}
