//! LZ77 over symbols: chooses the copies, given the coder's prices.
//!
//! Candidates come from hashing runs of a few lengths, the *orders*. Each order gives its nearest earlier match.
//!
//! ```
//! use qc_codebook::lz::{self, Distance, Prices, Reach};
//! use qc_codebook::{BIT, Price};
//!
//! struct Flat;
//!
//! impl Prices for Flat {
//!     fn literal(&self, _before: Option<u32>, _symbol: u32) -> Price { 8 * BIT }
//!     fn opening(&self, _before: Option<u32>) -> Price { BIT }
//!     fn length(&self, _len: u32) -> Price { 4 * BIT }
//!     fn distance(&self, _distance: Distance, _literals: u32) -> Price { 12 * BIT }
//! }
//!
//! let copies = lz::cheapest(&[1, 2, 3, 4, 9, 1, 2, 3, 4], Reach { orders: &[2, 3], bits: 16 }, &Flat);
//! assert_eq!(copies, [lz::Repeat { start: 5, len: 4, distance: 5 }]);
//! ```

mod cheapest;
mod finder;
mod greedy;
mod recent;

pub use cheapest::cheapest;
pub use greedy::greedy;
pub use recent::{Distance, RECENT_DISTANCES, Recent};

use crate::Price;

/// No copy is from further back than this many symbols.
pub(crate) const MAX_DISTANCE: u32 = (1 << 24) - 1;

/// The placeholder for a copy in a sequence of literals.
pub const COPIED: u32 = u32::MAX - 1;

/// Symbols that repeat earlier ones. The source may overlap them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Repeat {
    /// The position of the first repeated symbol.
    pub start: u32,
    /// The number of symbols, at least 1.
    pub len: u32,
    /// How far back the source is, at least 1.
    pub distance: u32,
}

/// The match finder's parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reach<'orders> {
    /// Lengths of runs, from short to long. Each takes about as much time as any other.
    pub orders: &'orders [usize],
    /// log₂ of the most runs to remember of each order, up to 24.
    pub bits: u32,
}

const MAX_UNSHRUNK_SYMBOLS: usize = 1 << 21;

/// The coder's prices. `before` is the symbol before, if that was a literal.
pub trait Prices {
    /// The price of a symbol that is not copied.
    fn literal(&self, before: Option<u32>, symbol: u32) -> Price;

    /// The price of the flag or symbol that starts a copy.
    fn opening(&self, before: Option<u32>) -> Price;

    /// The price of a copy's length.
    fn length(&self, len: u32) -> Price;

    /// The price of a copy's distance, when there have been `literals` symbols since the last copy.
    fn distance(&self, distance: Distance, literals: u32) -> Price;
}

/// `symbols` with one [`COPIED`] in place of each of `repeats`.
///
/// # Panics
/// If the repeats are out of order, or beyond the symbols.
pub fn items<'parse>(symbols: &'parse [u32], repeats: &'parse [Repeat]) -> impl Iterator<Item = u32> {
    let mut end = 0;
    repeats.iter().map(Some).chain([None]).flat_map(move |repeat| {
        let literals = &symbols[end..repeat.map_or(symbols.len(), |repeat| repeat.start as usize)];
        end += literals.len() + repeat.map_or(0, |repeat| repeat.len as usize);
        literals.iter().copied().chain(repeat.map(|_| COPIED))
    })
}

/// Turns `symbols` into their [`items`], in place.
///
/// # Panics
/// As for [`items`].
pub fn remove(symbols: &mut Vec<u32>, repeats: &[Repeat]) {
    let (mut read, mut written) = (0, 0);
    for repeat in repeats {
        symbols.copy_within(read..repeat.start as usize, written);
        written += repeat.start as usize - read + 1;
        symbols[written - 1] = COPIED;
        read = (repeat.start + repeat.len) as usize;
    }
    symbols.drain(written..read);
    // A buffer that is small enough to be recycled keeps its capacity.
    if symbols.capacity() > MAX_UNSHRUNK_SYMBOLS {
        symbols.shrink_to_fit();
    }
}

/// How many symbols from `position` on repeat those `distance` back. A distance of 0 gives none.
#[inline(always)]
fn common_len(symbols: &[u32], position: usize, distance: u32) -> usize {
    let Some(source) = position.checked_sub(distance as usize).filter(|_| distance > 0) else { return 0 };
    symbols[position..].iter().zip(&symbols[source..]).take_while(|(later, earlier)| later == earlier).count()
}
