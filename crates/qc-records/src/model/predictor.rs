//! How a column is predicted from earlier cells.

use std::hint::select_unpredictable as select;

use crate::shape::Shape;
use crate::value::{FIRST_NUMBER_SHAPE, MAX_SHAPES, Value};

pub(crate) const MAX_GUESSES: usize = 4;
pub(crate) const MAX_CONTEXTS: usize = 5;

/// A *slot* names one fact about the cells so far, such as the latest value of some column.
pub(crate) type Slot = u16;

pub(crate) mod slot {
    use super::Slot;

    pub(crate) const NOTHING: Slot = 0;
    /// The latest node, and the latest four.
    pub(crate) const NODE: Slot = 1;
    pub(crate) const NODES: Slot = 2;
    /// The latest value of any column, and hashes of the latest three and the latest eight.
    pub(crate) const PREVIOUS: Slot = 3;
    pub(crate) const LAST_THREE: Slot = 4;
    pub(crate) const LAST_EIGHT: Slot = 5;
    /// These three have a meaning only as the first term of a base, and are otherwise [`NOTHING`].
    pub(crate) const SAME_SHAPE: Slot = 6;
    pub(crate) const CONSTANT: Slot = 7;
    pub(crate) const KEYED: Slot = 8;
    /// The next four nodes. The mixing model does not know them.
    pub(crate) const NEXT_NODES: Slot = 9;

    const FIRST_OF_COLUMNS: usize = 12;

    /// Each column has four slots, its *views*. View 0 is its latest value, and view 1 is the last value
    /// before it that was different. View 2 is its latest number, and view 3 is how its latest value differed
    /// from the one before.
    pub(crate) const VALUE: usize = 0;
    pub(crate) const NUMBER: usize = 2;
    pub(crate) const CHANGE: usize = 3;
    pub(crate) const VIEWS: usize = 4;

    #[inline(always)]
    pub(crate) const fn of_column(column: usize, view: usize) -> Slot {
        (FIRST_OF_COLUMNS + VIEWS * column + view) as Slot
    }

    /// The column and the view of `slot`, or `None` if the slot belongs to no column.
    pub(crate) fn column_of(slot: Slot) -> Option<(usize, usize)> {
        usize::from(slot).checked_sub(FIRST_OF_COLUMNS).map(|place| (place / VIEWS, place % VIEWS))
    }
}

/// Updates a column's slots with its next value.
#[inline(always)]
pub(crate) fn advance_views(views: &mut [Value; slot::VIEWS], value: Value) {
    let [last, older, number, _] = *views;
    let before = select(value.is_number(), number, last);
    *views = [
        value,
        select(value == last, older, last),
        select(value.is_number(), value, number),
        value.change_from(before),
    ];
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Guess {
    /// What the slot holds.
    Copy(Slot),
    /// The value that the column had the last time that these two slots held their present values.
    Recall([Slot; 2]),
}

/// What a number is coded against: `first` · `factor` ± `second`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Base {
    pub(crate) first: Slot,
    pub(crate) factor: u32,
    pub(crate) second: Slot,
    pub(crate) subtracts: bool,
    /// The first term if `first` is [`slot::CONSTANT`].
    pub(crate) constant: Value,
    /// If `first` is [`slot::KEYED`], the first term is the value that the column had the last time that
    /// these slots held their present values.
    pub(crate) keys: [Slot; 2],
}

impl Base {
    const FACTOR_BITS: u32 = 20;
    pub(crate) const UNIT: u32 = 1 << Self::FACTOR_BITS;

    pub(crate) const fn of(first: Slot) -> Self {
        let (second, keys) = (slot::NOTHING, [slot::NOTHING; 2]);
        Self { first, factor: Self::UNIT, second, subtracts: false, constant: Value::NONE, keys }
    }

    /// `term` times `factor`, to the nearest integer.
    #[inline(always)]
    pub(crate) fn scaled(term: i64, factor: u32) -> i64 {
        ((i128::from(term) * i128::from(factor) + i128::from(Self::UNIT / 2)) >> Self::FACTOR_BITS) as i64
    }

    /// Computes the base for a number of `shape`, from the values of its two terms.
    #[inline(always)]
    pub(crate) fn integer(&self, scales: &Scales, shape: usize, first: Value, second: Value) -> i64 {
        let mut integer = scales.convert(first, shape);
        if self.factor != Self::UNIT {
            integer = Self::scaled(integer, self.factor);
        }
        if self.second != slot::NOTHING {
            let second = scales.convert(second, shape);
            integer =
                if self.subtracts { integer.wrapping_sub(second) } else { integer.wrapping_add(second) };
        }
        Value::new(shape, integer).integer()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Predictor {
    pub(crate) guesses: Vec<Guess>,
    /// The slots that the adaptive models use as contexts. The flag says that only the magnitude of the
    /// slot's value counts.
    pub(crate) contexts: Vec<(Slot, bool)>,
    pub(crate) has_dictionary: bool,
    pub(crate) base: Base,
    /// All the column's numbers are multiples of this.
    pub(crate) step: i64,
}

impl Predictor {
    /// Every slot that the predictor reads.
    pub(super) fn slots(&self) -> impl Iterator<Item = Slot> {
        let guesses = self.guesses.iter().flat_map(|guess| match *guess {
            Guess::Copy(slot) => [slot; 2],
            Guess::Recall(slots) => slots,
        });
        guesses
            .chain([self.base.first, self.base.second])
            .chain(self.base.keys)
            .chain(self.contexts.iter().map(|&(slot, _)| slot))
    }
}

impl Default for Predictor {
    fn default() -> Self {
        Self {
            guesses: Vec::new(),
            contexts: Vec::new(),
            has_dictionary: false,
            base: Base::of(slot::NOTHING),
            step: 1,
        }
    }
}

/// The decimal places of each shape.
pub(crate) struct Scales([u8; MAX_SHAPES]);

impl Scales {
    pub(crate) fn new(shapes: &[Shape]) -> Self {
        let shape = |number: usize| shapes.get(number.wrapping_sub(FIRST_NUMBER_SHAPE));
        Self(std::array::from_fn(|number| shape(number).map_or(0, |shape| shape.decimals())))
    }

    #[inline(always)]
    pub(crate) fn decimals(&self, shape: usize) -> u8 {
        self.0[shape % MAX_SHAPES]
    }

    /// The integer of `value`, scaled to the decimal places of `shape`. A value of another shape that is no
    /// number gives 0.
    #[inline(always)]
    pub(crate) fn convert(&self, value: Value, shape: usize) -> i64 {
        /// Ten to a higher power would overflow.
        const MAX_SHIFT: usize = 18;
        static POWERS: [i64; MAX_SHIFT + 1] = {
            let (mut powers, mut shift) = ([1; MAX_SHIFT + 1], 1);
            while shift < powers.len() {
                powers[shift] = 10 * powers[shift - 1];
                shift += 1;
            }
            powers
        };
        if value.shape() == shape {
            return value.integer();
        }
        let (from, to) = (self.0[value.shape()], self.0[shape % MAX_SHAPES]);
        let power = POWERS[MAX_SHIFT.min(from.abs_diff(to).into())];
        match () {
            () if !value.is_number() => 0,
            () if from <= to => value.integer().wrapping_mul(power),
            () => value.integer() / power,
        }
    }
}
