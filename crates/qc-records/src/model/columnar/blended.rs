//! The model of levels 5 and 6. It writes a code as a few 16-way steps, each under an adaptive distribution of
//! the column. If the column has a context, the context's distribution is blended in.
//!
//! The first step gives the kind of code and the number of nibbles in its number. Further steps give the
//! nibbles, highest first.

use super::cell::{Code, Codes, Context, GUESSES, NEW_SHAPE, SURE, swap_sign};
use super::distribution::{Distributions, SYMBOLS, Tails};
use crate::Error;
use crate::hash::{GOLDEN, combine};
use crate::model::column::{Column, outcome};
use crate::model::io::{Intervals, PROBABILITY_BITS};
use crate::model::predictor::Scales;
use crate::model::setup::Setup;
use crate::schema::Schema;
use crate::value::FIRST_NUMBER_SHAPE;

const NIBBLE_BITS: u32 = SYMBOLS.ilog2();

/// After the guesses, the first step has symbols for a new shape, an entry of 1 to 4 nibbles, and a residual
/// of 0 to 7 nibbles. The last symbol is `LONG`, after which a second step gives the length of a longer
/// residual.
const SHAPE: u32 = GUESSES as u32;
const FIRST_ENTRY: u32 = SHAPE + 1;
const FIRST_RESIDUAL: u32 = FIRST_ENTRY + 4;
const LONG: u32 = SYMBOLS as u32 - 1;

/// The symbol for an entry of 4 nibbles really codes this many, so that it reaches any index.
const MAX_ENTRY_NIBBLES: u32 = 5;

/// In a residual of more than `SHORT_NIBBLES`, the low bits are noise. Nibbles are modelled until their value
/// reaches `MODELLED_SIZE`, and the remaining bits are written plainly.
const SHORT_NIBBLES: u32 = 2;
const MODELLED_SIZE: u64 = 4;

/// The *class* of a run of nibbles selects its distributions. These are the classes of everything but
/// residuals. A residual's class comes from its shape, and is below all of these.
const ENTRY: u64 = 1 << u8::BITS;
const LENGTH: u64 = 2 << u8::BITS;
const SHORT_SHAPE: u64 = 3 << u8::BITS;
const LONG_SHAPE: u64 = 4 << u8::BITS;

/// A step's *depth* says whether it is the first step, the second, or a later one. Each depth has weights of
/// its own.
const DEPTHS: usize = 3;

/// The counts at which distributions start, by depth. Lower nibbles are nearer to noise, so they adapt more
/// slowly.
const FIRST_PLAIN_COUNTS: [u16; DEPTHS] = [1, 4, 10];
const FIRST_SPECIFIC_COUNTS: [u16; DEPTHS] = [1, 2, 4];

/// A context's distribution is young until it has this count.
const MATURE_COUNT: u16 = 3;

/// A context's weight is in 2^−16ths, and starts at a half.
const FIRST_WEIGHT: u16 = 1 << 15;
/// A weight stays this far from 0 and from 1.
const MIN_WEIGHT: u16 = 1 << 8;
/// Each symbol moves a weight by 2^−`WEIGHT_RATE_BITS` of the way to its target.
const WEIGHT_RATE_BITS: u32 = 5;

/// The fractional bits of a column's miss rate, which is the chance that a sure guess is wrong.
const MISS_RATE_BITS: u32 = 24;
/// Each sure guess moves the miss rate by 2^−`MISS_DECAY_BITS` of the way to its outcome.
const MISS_DECAY_BITS: u32 = 9;
/// Below this miss rate, a sure guess is coded first as one binary decision.
const MAX_MISS_RATE: u32 = 1 << (MISS_RATE_BITS - 5);

#[derive(Clone, Copy)]
struct Learnt {
    /// The weight of the context, by depth and by whether it is young. The plain distribution has the rest.
    weights: [[u16; 2]; DEPTHS],
    miss_rate: u32,
}

pub(in crate::model) struct Blended<I> {
    io: I,
    /// The columns' plain distributions and the contexts' specific ones have separate tables, so that
    /// contexts cannot evict plain distributions.
    plain: Distributions,
    specific: Distributions,
    columns: Vec<Learnt>,
    scales: Scales,
}

impl<I: Intervals> Blended<I> {
    pub(in crate::model) fn new(schema: &Schema, setup: Setup, io: I) -> Result<Self, Error> {
        let learnt = Learnt { weights: [[FIRST_WEIGHT; 2]; DEPTHS], miss_rate: 2 * MAX_MISS_RATE };
        Ok(Self {
            io,
            plain: Distributions::new(setup.counter_bits)?,
            specific: Distributions::new(setup.counter_bits)?,
            columns: vec![learnt; schema.predictors.len()],
            scales: Scales::new(&schema.shapes),
        })
    }

    /// Codes `symbol` under the plain distribution with the hash `plain`. If `BLENDS` is set, that is blended
    /// with the specific distribution for `seed` and the context's value.
    #[inline(always)]
    fn step<const BLENDS: bool>(
        &mut self,
        context: &Context,
        depth: usize,
        [plain, seed]: [u64; 2],
        symbol: u32,
    ) -> u32 {
        let plain = self.plain.get(plain, FIRST_PLAIN_COUNTS[depth]);
        if !BLENDS {
            let (symbol, _) = code_symbol(&mut self.io, *plain, symbol);
            plain.learn(symbol);
            return symbol;
        }
        let specific = self.specific.get_or(combine(seed, context.held), plain, FIRST_SPECIFIC_COUNTS[depth]);
        let weight =
            &mut self.columns[context.column].weights[depth][usize::from(specific.count() < MATURE_COUNT)];
        let (symbol, size) = code_symbol(&mut self.io, plain.blend(*specific, *weight), symbol);
        // The weight moves towards the context's share of the probability.
        let share = (u32::from(*weight) * specific.interval(symbol).1 / size).min(u16::MAX.into());
        let moved = (u32::from(*weight) * ((1 << WEIGHT_RATE_BITS) - 1) + share) >> WEIGHT_RATE_BITS;
        *weight = (moved as u16).clamp(MIN_WEIGHT, u16::MAX - MIN_WEIGHT);
        plain.learn(symbol);
        specific.learn(symbol);
        symbol
    }

    /// Codes a `number` of this many `nibbles`, highest first. Once the nibbles so far have a value of at
    /// least `enough`, the remaining bits are written plainly.
    #[inline(always)]
    fn nibbles<const BLENDS: bool>(
        &mut self,
        context: &Context,
        class: u64,
        number: u64,
        nibbles: u32,
        enough: u64,
    ) -> u64 {
        let (mut coded, mut left, mut depth) = (0, nibbles, 1);
        let first = (context.column as u64) << u16::BITS | class;
        while left > 0 && coded < enough {
            let path = (coded << NIBBLE_BITS | u64::from(left)) << NIBBLE_BITS | u64::from(nibbles);
            let seed = (!(path << u32::BITS | first)).wrapping_mul(GOLDEN);
            left -= 1;
            let nibble = (number >> (NIBBLE_BITS * left)) as u32 % SYMBOLS as u32;
            coded = coded << NIBBLE_BITS | u64::from(self.step::<BLENDS>(context, depth, [seed; 2], nibble));
            depth = DEPTHS - 1;
        }
        coded << (NIBBLE_BITS * left) | self.io.plain(number, NIBBLE_BITS * left)
    }

    /// Codes all the nibbles of a rare number. It is out of line, since such numbers are not worth a copy of
    /// the loop.
    #[inline(never)]
    fn rare<const BLENDS: bool>(&mut self, context: &Context, class: u64, number: u64, nibbles: u32) -> u64 {
        self.nibbles::<BLENDS>(context, class, number, nibbles, u64::MAX)
    }

    /// Codes a shape's number. Each of the first fifteen shapes takes one nibble. Any other takes an escape
    /// and three more nibbles.
    fn shape<const BLENDS: bool>(&mut self, context: &Context, class: u64, shape: u64) -> u64 {
        match self.rare::<BLENDS>(context, SHORT_SHAPE | class, shape.min(LONG.into()), 1) {
            short if short < LONG.into() => short,
            _ => self.rare::<BLENDS>(context, LONG_SHAPE, shape, 3),
        }
    }

    #[inline(never)]
    fn steps<const BLENDS: bool>(
        &mut self,
        context: &Context,
        column: &Column,
        (kind, number): Code,
    ) -> Code {
        let nibbles = (u64::BITS - number.leading_zeros()).div_ceil(NIBBLE_BITS);
        let symbol = match kind {
            outcome::ENTRY => FIRST_ENTRY + nibbles.clamp(1, FIRST_RESIDUAL - FIRST_ENTRY) - 1,
            outcome::LITERAL => LONG.min(FIRST_RESIDUAL + nibbles),
            _ => kind,
        };
        // The size of a residual depends on the decimal places of its shape, so those select the
        // distributions.
        let class =
            u64::from(self.scales.decimals(column.shape)) + column.shape.min(FIRST_NUMBER_SHAPE) as u64;
        let fields = [class, context.has_second_guess.into(), context.situation as u64, 0];
        let seed = fields.iter().fold(context.column as u64, |all, field| all << u8::BITS | field);
        let plain = (seed | u64::from(column.latest(1))).wrapping_mul(GOLDEN);
        let (kind, class, nibbles, enough) =
            match self.step::<BLENDS>(context, 0, [plain, seed.wrapping_mul(GOLDEN)], symbol) {
                guess @ ..SHAPE => return (guess, 0),
                SHAPE => return (NEW_SHAPE, self.shape::<BLENDS>(context, class, number)),
                symbol @ FIRST_ENTRY..FIRST_RESIDUAL => {
                    let nibbles = if symbol == FIRST_RESIDUAL - 1 {
                        MAX_ENTRY_NIBBLES
                    } else {
                        symbol - FIRST_ENTRY + 1
                    };
                    (outcome::ENTRY, ENTRY, nibbles, u64::MAX)
                }
                symbol => {
                    let nibbles = if symbol == LONG {
                        self.rare::<BLENDS>(context, LENGTH, nibbles.into(), 1) as u32
                    } else {
                        symbol - FIRST_RESIDUAL
                    };
                    (
                        outcome::LITERAL,
                        class,
                        nibbles,
                        if nibbles <= SHORT_NIBBLES { u64::MAX } else { MODELLED_SIZE },
                    )
                }
            };
        // The sign changes places with the last bit that is modelled.
        let swapped = |number: u64| {
            let top = NIBBLE_BITS * (nibbles - 1);
            swap_sign(number, if number >> top >= MODELLED_SIZE { top } else { top - NIBBLE_BITS })
        };
        let is_long = enough == MODELLED_SIZE;
        let coded = self.nibbles::<BLENDS>(
            context,
            class,
            if is_long { swapped(number) } else { number },
            nibbles,
            enough,
        );
        (kind, if is_long { swapped(coded) } else { coded })
    }
}

/// Returns the symbol and its probability.
#[inline(always)]
fn code_symbol<I: Intervals>(io: &mut I, tails: Tails, symbol: u32) -> (u32, u32) {
    let tails = tails.floored();
    let symbol = if I::ENCODES { symbol } else { tails.find(io.point()) };
    let (start, size) = tails.interval(symbol);
    io.interval(start, size);
    (symbol, size)
}

impl<I: Intervals> Codes for Blended<I> {
    const ENCODES: bool = I::ENCODES;
    const IS_ADAPTIVE: bool = true;

    #[inline(always)]
    fn code(&mut self, context: &Context, column: &Column, mut code: Code) -> Code {
        let (miss_rate, is_sure) = (self.columns[context.column].miss_rate, context.situation == SURE);
        let probability = || (1 << PROBABILITY_BITS) - 1 - (miss_rate >> (MISS_RATE_BITS - PROBABILITY_BITS));
        code = match context.has_held {
            _ if is_sure && miss_rate < MAX_MISS_RATE && self.io.decide(probability(), code.0 == 0) => (0, 0),
            false => self.steps::<false>(context, column, code),
            true => self.steps::<true>(context, column, code),
        };
        if is_sure {
            let gain = u32::from(code.0 != 0) << (MISS_RATE_BITS - MISS_DECAY_BITS);
            self.columns[context.column].miss_rate = miss_rate - (miss_rate >> MISS_DECAY_BITS) + gain;
        }
        code
    }

    fn unread(&self) -> usize {
        self.io.unread()
    }

    fn into_bytes(self) -> Vec<u8> {
        self.io.into_bytes()
    }
}
