//! Levels 4 to 6: a code as a few 16-way steps, each under a weighted mean of adaptive distributions.
//!
//! The first step tells the kind of code and how many nibbles its number has. The next give those, highest first.

use super::cell::{Code, Codes, Context, GUESSES, NEW_SHAPE};
use super::distribution::{self, Distributions, SYMBOLS};
use crate::Error;
use crate::hash::combine;
use crate::model::column::{Column, outcome};
use crate::model::io::Intervals;
use crate::model::kinds::Setup;
use crate::model::predictor::Scales;
use crate::schema::Schema;
use crate::value::FIRST_NUMBER_SHAPE;

const NIBBLE_BITS: u32 = SYMBOLS.ilog2();

/// The first step's symbols after the guesses: a new shape, an entry of 1 to 4 nibbles, and a residual of 0 to 6.
/// After the last symbol a second step tells the nibbles of a longer residual.
const SHAPE: u32 = GUESSES as u32;
const FIRST_ENTRY: u32 = SHAPE + 1;
const FIRST_RESIDUAL: u32 = FIRST_ENTRY + 4;
const LONG: u32 = SYMBOLS as u32 - 1;

/// An entry of the most nibbles has one more, to reach any index.
const MAX_ENTRY_NIBBLES: u32 = 5;

/// The nibbles of a residual that are modelled. The rest are plain, unless there is only one.
const MODELLED_NIBBLES: u32 = 2;

/// The steps that have weights of their own: the first, the second, and the rest.
const DEPTHS: usize = 3;

/// Weights sum to at most 2^16, and none falls far below this.
const MIN_WEIGHT: u32 = 1 << 8;

pub(in crate::model) struct Blended<I, const INPUTS: usize> {
    io: I,
    distributions: Distributions,
    /// For each column and depth, and by which of the contexts are still young.
    weights: Vec<[[[u16; INPUTS]; 4]; DEPTHS]>,
    scales: Scales,
    dbg: [u32; 4],
}

impl<I: Intervals, const INPUTS: usize> Blended<I, INPUTS> {
    pub(in crate::model) fn new(schema: &Schema, setup: Setup, io: I) -> Result<Self, Error> {
        let even = [u16::MAX / INPUTS as u16; INPUTS];
        Ok(Self {
            io,
            distributions: Distributions::new(setup.counter_bits)?,
            weights: vec![[[even; 4]; DEPTHS]; schema.predictors.len()],
            scales: Scales::new(&schema.shapes),
            dbg: [crate::effort::env("A", 5) as u32, crate::effort::env("B", 3) as u32, crate::effort::env("C", 0) as u32, crate::effort::env("D", 0) as u32],
        })
    }

    /// Codes `symbol` under the `hashes` of its contexts, the first of which is the plainest.
    #[inline(always)]
    fn step(&mut self, column: usize, depth: usize, hashes: [u64; INPUTS], symbol: u32) -> u32 {
        let (mut slots, mut young) = ([self.distributions.plain(hashes[0]); INPUTS], 0);
        for input in 1..INPUTS {
            slots[input] = self.distributions.specific(hashes[input], slots[0]);
            young = 2 * young + usize::from(self.distributions.count(slots[input]) < self.dbg[1]);
        }
        let weights = &mut self.weights[column][depth][young];
        let blend = self.distributions.blend(&slots, weights);
        let symbol = if I::ENCODES { symbol } else { distribution::find(&blend, self.io.point()) };
        let (start, size) = distribution::interval(&blend, symbol);
        self.io.interval(start, size);
        // Each weight moves towards its input's share of the probability.
        let (mut rest, reciprocal) = (u32::from(u16::MAX), u32::MAX / size);
        for input in 1..INPUTS {
            let (weight, probability) = (u32::from(weights[input]), self.distributions.probability(slots[input], symbol));
            let share = ((u64::from(weight * probability) * u64::from(reciprocal)) >> u32::BITS) as i32;
            let moved = weight as i32 + ((share - weight as i32) >> self.dbg[0]);
            weights[input] = (moved as u32).max(MIN_WEIGHT).min(rest - MIN_WEIGHT * (INPUTS - input) as u32) as u16;
            rest -= u32::from(weights[input]);
        }
        weights[0] = rest as u16;
        for slot in slots {
            self.distributions.learn(slot, symbol);
        }
        symbol
    }

    /// Codes the top `modelled` of the `nibbles` of `number`, and then its other bits plainly.
    #[inline(never)]
    fn nibbles(&mut self, context: &Context, class: u64, number: u64, nibbles: u32, modelled: u32) -> u64 {
        let mut coded = 0;
        for depth in 1..=modelled {
            let path = ((coded << NIBBLE_BITS | u64::from(depth)) << NIBBLE_BITS | u64::from(nibbles)) << u16::BITS | class;
            let seed = combine(!(context.column as u64), path);
            let mut hashes = [seed; INPUTS];
            for input in 1..INPUTS {
                hashes[input] = combine(seed.wrapping_add(input as u64), context.held[input - 1]);
            }
            let nibble = (number >> (NIBBLE_BITS * (nibbles - depth))) as u32 % SYMBOLS as u32;
            coded = coded << NIBBLE_BITS | u64::from(self.step(context.column, (depth as usize).min(DEPTHS - 1), hashes, nibble));
        }
        let plain = NIBBLE_BITS * (nibbles - modelled);
        coded << plain | self.io.plain(number, plain)
    }
}

impl<I: Intervals, const INPUTS: usize> Codes for Blended<I, INPUTS> {
    const ENCODES: bool = I::ENCODES;
    const IS_ADAPTIVE: bool = true;

    #[inline(always)]
    fn code(&mut self, context: &Context, column: &Column, (kind, number): Code) -> Code {
        let nibbles = (u64::BITS - number.leading_zeros()).div_ceil(NIBBLE_BITS);
        let symbol = match kind {
            outcome::ENTRY => FIRST_ENTRY + nibbles.clamp(1, FIRST_RESIDUAL - FIRST_ENTRY) - 1,
            outcome::LITERAL => LONG.min(FIRST_RESIDUAL + nibbles),
            _ => kind,
        };
        // Residuals at other decimal places have other sizes.
        let class = u64::from(self.scales.decimals(column.shape)) + column.shape.min(FIRST_NUMBER_SHAPE) as u64;
        let seed = (((context.column as u64) << u8::BITS | class) << u8::BITS | u64::from(context.agreement)) << u8::BITS | context.situation as u64;
        let mut hashes = [combine(seed, column.latest(1).into()); INPUTS];
        for input in 1..INPUTS {
            hashes[input] = combine(seed | (input as u64) << u64::BITS - u8::BITS, context.held[input - 1]);
        }
        match self.step(context.column, 0, hashes, symbol) {
            guess @ ..SHAPE => (guess, 0),
            SHAPE => (NEW_SHAPE, self.shape(context, class, number)),
            symbol @ FIRST_ENTRY..FIRST_RESIDUAL => {
                let nibbles = if symbol == FIRST_RESIDUAL - 1 { MAX_ENTRY_NIBBLES } else { symbol - FIRST_ENTRY + 1 };
                (outcome::ENTRY, self.nibbles(context, 1 << u8::BITS, number, nibbles, nibbles))
            }
            symbol => {
                let nibbles = if symbol == LONG { self.nibbles(context, 2 << u8::BITS, nibbles.into(), 1, 1) as u32 } else { symbol - FIRST_RESIDUAL };
                let modelled = if nibbles <= MODELLED_NIBBLES + 1 { nibbles } else { MODELLED_NIBBLES };
                (outcome::LITERAL, self.nibbles(context, class, number, nibbles, modelled))
            }
        }
    }

    fn unread(&self) -> usize {
        self.io.unread()
    }

    fn into_bytes(self) -> Vec<u8> {
        self.io.into_bytes()
    }
}

impl<I: Intervals, const INPUTS: usize> Blended<I, INPUTS> {
    /// One of the first fifteen shapes is one nibble. Any other is the sixteenth symbol and three nibbles.
    fn shape(&mut self, context: &Context, class: u64, shape: u64) -> u64 {
        match self.nibbles(context, 3 << u8::BITS | class, shape.min(LONG.into()), 1, 1) {
            short if short < LONG.into() => short,
            _ => self.nibbles(context, 4 << u8::BITS, shape, 3, 3),
        }
    }
}
