//! How an integer is spelled: as a plain number, a decimal, a date, a time, an address or a dotted code.
//!
//! A shape is a leading group of digits and up to seven more, each behind a joiner. The groups are the digits
//! of the integer in mixed radixes, so that the difference of two times is their distance in seconds.

/// The bytes that can stand before a group.
pub(crate) const JOINERS: [u8; 8] = *b".-/:,T _";

const WIDTH_BITS: u32 = 5;
const HEAD_BITS: u32 = WIDTH_BITS + 2;
const KIND_BITS: u32 = 4;
const GROUP_BITS: u32 = KIND_BITS + JOINERS.len().ilog2();
pub(crate) const MAX_GROUPS: u32 = 7;

/// What a group holds. Kinds 1 to 9 are that many decimal digits.
pub(crate) mod kind {
    pub(crate) const MAX_DECIMALS: u8 = 9;
    pub(crate) const SIXTIETH: u8 = 10;
    pub(crate) const HOUR: u8 = 11;
    pub(crate) const DAY: u8 = 12;
    pub(crate) const MONTH: u8 = 13;
    pub(crate) const OCTET: u8 = 14;
}

/// The radix and the least width of each kind.
#[rustfmt::skip]
const KINDS: [(u64, usize); 1 << KIND_BITS] = [
    (1, 0), (10, 1), (100, 2), (1000, 3), (10_000, 4), (100_000, 5), (1_000_000, 6), (10_000_000, 7),
    (100_000_000, 8), (1_000_000_000, 9), (60, 2), (24, 2), (32, 2), (13, 2), (256, 1), (1, 0),
];

/// What stands before an integer that is not negative.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sign {
    None,
    Plus,
    /// As in `-0.0`.
    Minus,
}

/// The separators that may stand between groups of three digits in the leading group. The first is
/// `QUOTED_COMMAS`: a number that contains such a comma is put in quotes, as it must be in a CSV file.
pub(crate) const THOUSANDS: [&str; 7] = [",", ",", ".", " ", "'", "\u{A0}", "\u{202F}"];
pub(crate) const QUOTED_COMMAS: usize = 0;

const CLOCK_SHIFT: u32 = HEAD_BITS + MAX_GROUPS * GROUP_BITS;
const THOUSANDS_SHIFT: u32 = CLOCK_SHIFT + 1;
const THOUSANDS_BITS: u32 = 3;

/// From the low bits up, a shape holds the least width of the leading group, the sign, the other groups
/// starting with the last, the flag for a clock, and the separator of thousands. The last two are its
/// *style*. Set the style last, since `then` and `with_head` clear it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Shape(pub(crate) u64);

pub(crate) fn radix(kind: u8) -> u64 {
    KINDS[usize::from(kind) % KINDS.len()].0
}

pub(crate) fn least_width(kind: u8) -> usize {
    KINDS[usize::from(kind) % KINDS.len()].1
}

impl Shape {
    pub(crate) const MAX_PLAIN: u64 = (1 << CLOCK_SHIFT) - 1;
    pub(crate) const MAX: u64 = (1 << (THOUSANDS_SHIFT + THOUSANDS_BITS)) - 1;

    /// Whether the leading group counts minutes, and is spelled as hours and minutes with nothing between.
    pub(crate) fn is_clock(self) -> bool {
        (self.0 >> CLOCK_SHIFT) % 2 == 1
    }

    pub(crate) fn as_clock(self) -> Self {
        Self(self.0 | 1 << CLOCK_SHIFT)
    }

    /// The index of the shape's separator of thousands in [`THOUSANDS`], if it has one.
    pub(crate) fn thousands(self) -> Option<usize> {
        ((self.0 >> THOUSANDS_SHIFT) as usize).checked_sub(1)
    }

    pub(crate) fn with_thousands(self, mark: usize) -> Self {
        Self(self.0 | (1 + mark as u64) << THOUSANDS_SHIFT)
    }

    /// Adds a last group, if there is room and `joiner` is one of [`JOINERS`].
    #[inline(always)]
    pub(crate) fn then(self, joiner: u8, kind: u8) -> Option<Self> {
        let group = (JOINERS.iter().position(|&each| each == joiner)? as u64) << KIND_BITS | u64::from(kind);
        let groups = self.groups() << GROUP_BITS | group;
        (groups <= Self::MAX_PLAIN >> HEAD_BITS)
            .then_some(Self(groups << HEAD_BITS | (self.0 % (1 << HEAD_BITS))))
    }

    #[inline(always)]
    pub(crate) fn with_head(self, width: usize, sign: Sign) -> Self {
        Self(self.groups() << HEAD_BITS | (sign as u64) << WIDTH_BITS | width as u64)
    }

    #[inline(always)]
    pub(crate) fn with_width(self, width: usize) -> Self {
        Self(self.0 >> WIDTH_BITS << WIDTH_BITS | width as u64)
    }

    fn groups(self) -> u64 {
        (self.0 & Self::MAX_PLAIN) >> HEAD_BITS
    }

    /// The joiner and the kind of each group but the leading one, from the last.
    #[inline(always)]
    pub(crate) fn groups_from_last(self) -> impl Iterator<Item = (u8, u8)> {
        std::iter::successors(Some(self.groups()), |rest| Some(rest >> GROUP_BITS))
            .take_while(|&rest| rest > 0)
            .map(|rest| {
                (JOINERS[(rest >> KIND_BITS) as usize % JOINERS.len()], rest as u8 % (1 << KIND_BITS))
            })
    }

    /// The number of decimal digits after the leading group. A number is scaled to another shape's count
    /// before the two are compared.
    pub(crate) fn decimals(self) -> u8 {
        self.groups_from_last().map(|(_, kind)| kind).filter(|&kind| kind <= kind::MAX_DECIMALS).sum()
    }

    /// What people would call a number of this shape.
    pub(crate) fn description(self) -> &'static str {
        let has = |wanted: u8| self.groups_from_last().any(|(_, kind)| kind == wanted);
        match self.groups_from_last().count() {
            _ if has(kind::DAY) || has(kind::SIXTIETH) => "time",
            _ if has(kind::OCTET) => "address",
            0 => "integer",
            1 => "decimal",
            _ => "code",
        }
    }

    /// The least width of the leading group.
    pub(crate) fn width(self) -> usize {
        self.0 as usize % (1 << WIDTH_BITS)
    }

    pub(crate) fn sign(self) -> Sign {
        [Sign::None, Sign::Plus, Sign::Minus, Sign::Minus][(self.0 % (1 << HEAD_BITS)) as usize >> WIDTH_BITS]
    }
}
