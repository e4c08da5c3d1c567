//! The prices, in fractions of a bit, by which the parsers weigh literals against copies.

use qc_ac::prefix::MAX_CLASSES;
use qc_codebook::lz::{self, Distance, Prices, Recent, Repeat};
use qc_codebook::{BIT, Price, rarity};

use crate::rans::alphabet::COPY;
use crate::rans::layout::{self, BUCKETS, Bucketed, DISTANCE_CODES, RUNS};

/// Prices for the first parse. Literals are priced by their frequencies, and copies by rules of thumb.
pub(crate) struct Estimated(Vec<u16>);

impl Estimated {
    /// The percentage of a literal's price that is left once contexts have helped.
    const IN_CONTEXT: Price = 81;
    const OPENING: Price = 5 * BIT;
    const RECENT: Price = 3 * BIT;
    const BUCKET: Price = 5 * BIT;

    /// Prices from the number of `uses` of each symbol, out of `total`.
    pub(crate) fn new(uses: impl Iterator<Item = u32>, total: usize) -> Self {
        Self(uses.map(|uses| (rarity(uses, total as u32) * Self::IN_CONTEXT / 100) as u16).collect())
    }
}

impl Prices for Estimated {
    #[inline]
    fn literal(&self, _before: Option<u32>, symbol: u32) -> Price {
        self.0[symbol as usize].into()
    }

    #[inline]
    fn opening(&self, _before: Option<u32>) -> Price {
        Self::OPENING
    }

    #[inline]
    fn length(&self, len: u32) -> Price {
        (2 + len.ilog2()) * BIT
    }

    #[inline]
    fn distance(&self, distance: Distance, _literals: u32) -> Price {
        match distance {
            Distance::Recent(_) => Self::RECENT,
            Distance::New(distance) => Self::BUCKET + Bucketed::new(distance).bits * BIT,
        }
    }
}

/// Prices for a second parse, measured on the result of the first.
pub(crate) struct Measured {
    by_symbol: Vec<Literal>,
    classes: Vec<[u16; MAX_CLASSES]>,
    distances: Vec<[u16; DISTANCE_CODES as usize]>,
    lengths: [u16; BUCKETS as usize],
}

#[derive(Clone, Copy)]
pub(crate) struct Literal {
    pub(crate) class: u16,
    pub(crate) place_price: u16,
    /// The context of the item that follows this literal.
    pub(crate) context: u8,
}

impl Literal {
    /// A token that was never a literal has no class, so it is priced as a copy and then a place among all tokens.
    pub(crate) fn unused(place_price: Price) -> Self {
        Self { class: COPY, place_price: place_price as u16, context: COPY as u8 }
    }
}

impl Measured {
    pub(crate) fn new(by_symbol: Vec<Literal>, tokens: &[u32], repeats: &[Repeat]) -> Self {
        let (last_context, items) =
            (by_symbol.iter().map(|literal| literal.context).max(), lz::items(tokens, repeats));
        let mut classes = vec![[0; MAX_CLASSES]; 1 + usize::from(last_context.unwrap_or(0))];
        let (mut distances, mut lengths) = ([[0; DISTANCE_CODES as usize]; RUNS], [0; BUCKETS as usize]);
        let (mut repeats, mut recent, mut context, mut literals) =
            (repeats.iter(), Recent::default(), COPY as u8, 0);
        items.for_each(|token| {
            let counts = &mut classes[usize::from(context)];
            if let Some(literal) = by_symbol.get(token as usize) {
                counts[usize::from(literal.class)] += 1;
                (context, literals) = (literal.context, literals + 1);
            } else if let Some(repeat) = repeats.next() {
                counts[usize::from(COPY)] += 1;
                distances[layout::run(literals)]
                    [usize::from(Bucketed::of_distance(recent.note(repeat.distance)).code)] += 1;
                lengths[usize::from(Bucketed::new(repeat.len).code)] += 1;
                (context, literals) = (COPY as u8, 0);
            }
        });
        Self {
            by_symbol,
            classes: smoothed(&classes),
            distances: smoothed(&distances),
            lengths: smoothed(&[lengths])[0],
        }
    }

    #[inline]
    fn class(&self, before: Option<u32>, class: u16) -> Price {
        let context = before.map_or(COPY as u8, |before| self.by_symbol[before as usize].context);
        self.classes[usize::from(context)][usize::from(class)].into()
    }
}

/// Prices from counts. Each row is smoothed with the sum of all rows, so that no value has an infinite price.
fn smoothed<const VALUES: usize>(rows: &[[u32; VALUES]]) -> Vec<[u16; VALUES]> {
    const SCALE: u64 = 1 << 24;
    const PRIOR_USES: u64 = 64;
    let totals: [u64; VALUES] =
        std::array::from_fn(|value| 1 + rows.iter().map(|row| u64::from(row[value])).sum::<u64>());
    let total: u64 = totals.iter().sum();
    let prices = |row: &[u32; VALUES]| {
        let uses = PRIOR_USES + row.iter().copied().map(u64::from).sum::<u64>();
        let share = |value: usize| {
            (u64::from(row[value]) * SCALE + totals[value] * SCALE / total * PRIOR_USES) / uses
        };
        std::array::from_fn(|value| rarity(share(value) as u32, SCALE as u32) as u16)
    };
    rows.iter().map(prices).collect()
}

impl Prices for Measured {
    #[inline]
    fn literal(&self, before: Option<u32>, symbol: u32) -> Price {
        let literal = self.by_symbol[symbol as usize];
        self.class(before, literal.class) + Price::from(literal.place_price)
    }

    #[inline]
    fn opening(&self, before: Option<u32>) -> Price {
        self.class(before, COPY)
    }

    #[inline]
    fn length(&self, len: u32) -> Price {
        let Bucketed { code, bits, .. } = Bucketed::new(len);
        Price::from(self.lengths[usize::from(code)]) + bits * BIT
    }

    #[inline]
    fn distance(&self, distance: Distance, literals: u32) -> Price {
        let Bucketed { code, bits, .. } = Bucketed::of_distance(distance);
        Price::from(self.distances[layout::run(literals)][usize::from(code)]) + bits * BIT
    }
}

/// The memory for hash tables that the more demanding of these two parses needs for this many `symbols`.
pub(crate) fn table_memory(parses: [Option<lz::Reach<'_>>; 2], symbols: usize) -> u64 {
    let entries =
        parses.into_iter().flatten().map(|reach| reach.orders.len() << reach.bits).fold(0, usize::max);
    (size_of::<u32>() * entries.min(symbols)) as u64
}
