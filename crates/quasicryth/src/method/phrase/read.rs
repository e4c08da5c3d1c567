//! From the table coder back to tokens.

use qc_ac::TableDecoder;
use qc_codebook::Codebook;
use qc_codebook::lz::{Distance, RECENT_DISTANCES, Recent};

use super::alphabet::{COPY, Class};
use super::layout::{self, Bucketed, LANES};
use crate::Error;
use crate::method::zeroed;

/// A copy moves this many tokens at a time, and the excess is overwritten.
const STRIDE: usize = 8;

/// Tokens are decoded as their ranks in the order of their classes, so that a class and a place
/// give one with no lookup, and the common ones share cache lines.
struct Ranking {
    order: Vec<u32>,
    /// One for each class.
    kinds: Vec<Kind>,
    /// The ranks of each phrase's tokens.
    phrases: Vec<Box<[u32]>>,
}

#[derive(Clone, Copy)]
enum Kind {
    Copy,
    Tokens { first: u32, count: u32 },
    Phrases { first: u32, count: u32 },
}

impl Ranking {
    fn new(codebook: &Codebook, classes: &[Class]) -> Self {
        let phrase_of = |symbol: u32| codebook.get(symbol).map_or(&[][..], |symbol| symbol.phrase);
        let (mut order, mut phrases): (Vec<u32>, Vec<u32>) = Default::default();
        let kind = |Class { members, .. }: &Class| {
            let Some(&member) = members.first() else { return Kind::Copy };
            let is_token = phrase_of(member).is_empty();
            let list = if is_token { &mut order } else { &mut phrases };
            let (first, count) = (list.len() as u32, members.len() as u32);
            list.extend(members);
            if is_token { Kind::Tokens { first, count } } else { Kind::Phrases { first, count } }
        };
        let kinds = classes.iter().map(kind).collect();
        let mut ranks = vec![None; if phrases.is_empty() { 0 } else { codebook.len() }];
        (0..).zip(&order).take(ranks.len()).for_each(|(rank, &token)| ranks[token as usize] = Some(rank));
        let mut rank = |&token: &u32| {
            *ranks[token as usize].get_or_insert_with(|| {
                order.push(token);
                order.len() as u32 - 1
            })
        };
        let phrases =
            phrases.into_iter().map(|phrase| phrase_of(phrase).iter().map(&mut rank).collect()).collect();
        Self { order, kinds, phrases }
    }
}

/// The text of `len` bytes and `token_count` tokens that `item_count` items make.
pub(super) fn read(
    codebook: &Codebook,
    classes: &[Class],
    bytes: &[u8],
    [item_count, token_count]: [usize; 2],
    len: usize,
) -> Result<Vec<u8>, Error> {
    let mut coder = TableDecoder::new(&layout::families(classes.len()), bytes).map_err(Error::damaged)?;
    let mut items = zeroed(item_count)?;
    get_classes(&mut coder, classes, &mut items);
    let (ranking, mut tokens) = (Ranking::new(codebook, classes), zeroed(token_count + STRIDE)?);
    if get_details(coder, &ranking, items, &mut tokens) != Some(token_count) {
        return Err(Error::damaged("a block's literals and copies do not fit it"));
    }
    codebook.expand_ranked(&ranking.order, &tokens[..token_count], len).map_err(Error::from_codebook)
}

#[inline(never)]
fn get_classes(coder: &mut TableDecoder<'_>, classes: &[Class], items: &mut [u16]) {
    let after: Vec<u8> = classes.iter().map(|class| class.context).collect();
    let (share, mut contexts) = (items.len() / LANES, [COPY as u8; LANES]);
    for at in 0..share {
        for (lane, context) in contexts.iter_mut().enumerate() {
            items[lane * share + at] = get_class(coder, context, &after);
        }
    }
    items[LANES * share..].fill_with(|| get_class(coder, &mut contexts[LANES - 1], &after));
}

#[inline(always)]
fn get_class(coder: &mut TableDecoder<'_>, context: &mut u8, after: &[u8]) -> u16 {
    let class = coder.get(layout::class(*context));
    *context = after[usize::from(class)];
    class
}

/// Returns how many tokens there were, unless they overran.
#[inline(never)]
fn get_details(
    mut coder: TableDecoder<'_>,
    ranking: &Ranking,
    items: Vec<u16>,
    tokens: &mut [u32],
) -> Option<usize> {
    let (mut recent, mut position, mut literals) = (Recent::default(), 0, 0);
    for class in items {
        (position, literals) = match ranking.kinds[usize::from(class)] {
            Kind::Tokens { first, count } => {
                *tokens.get_mut(position)? = first + coder.get_uniform(count);
                (position + 1, literals + 1)
            }
            Kind::Phrases { first, count } => {
                let phrase = &ranking.phrases[(first + coder.get_uniform(count)) as usize];
                tokens.get_mut(position..position + phrase.len())?.copy_from_slice(phrase);
                (position + phrase.len(), literals + 1)
            }
            Kind::Copy => {
                let (distance, len) = get_copy(&mut coder, &mut recent, literals);
                copy(
                    tokens.get_mut(..position + len + STRIDE)?,
                    position.checked_sub(distance)?,
                    position,
                    len,
                );
                (position + len, 0)
            }
        };
    }
    Some(position)
}

/// A copy's distance and length.
#[inline(always)]
fn get_copy(coder: &mut TableDecoder<'_>, recent: &mut Recent, literals: u32) -> (usize, usize) {
    let code = coder.get(layout::distance(literals));
    let distance = recent.take(match code.checked_sub(RECENT_DISTANCES as u16) {
        Some(bucket) => Distance::New(get_number(coder, bucket)),
        None => Distance::Recent(code.into()),
    });
    let code = coder.get(layout::length(code));
    (distance as usize, get_number(coder, code) as usize)
}

#[inline(always)]
fn get_number(coder: &mut TableDecoder<'_>, code: u16) -> u32 {
    let (least, bits) = Bucketed::bounds(code);
    least + coder.get_uniform(1 << bits)
}

#[inline(always)]
fn copy(tokens: &mut [u32], from: usize, to: usize, len: usize) {
    if to - from >= STRIDE {
        (0..len)
            .step_by(STRIDE)
            .for_each(|done| tokens.copy_within(from + done..from + done + STRIDE, to + done));
    } else {
        (0..len).for_each(|done| tokens[to + done] = tokens[from + done]);
    }
}
