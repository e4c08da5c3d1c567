//! Writing an integer in its shape.

use crate::shape::{self, MAX_GROUPS, QUOTED_COMMAS, Shape, Sign, THOUSANDS};

/// The longest spelling, with the bytes that may be overwritten after it.
pub(crate) const MAX_SPELLING_BYTES: usize = 128;

/// The digits that are written at a time, as the bytes of a word.
const WORD_DIGITS: usize = 8;
const WORD_RADIX: u64 = 10_u64.pow(WORD_DIGITS as u32);

/// A number with several groups is spelled as a *tail* of this many last groups and a *head* before them. The
/// spelling of the head is cached if it has at most `HEAD_BYTES`.
const TAIL_GROUPS: usize = 2;
const HEAD_BYTES: usize = 32;

pub(crate) const THOUSAND: u64 = 1000;

type Room = [u8; MAX_SPELLING_BYTES];

#[derive(Clone, Copy)]
struct Group {
    joiner: u8,
    radix: u64,
    width: usize,
}

/// A shape, unpacked.
pub(crate) struct Speller {
    /// What stands before an integer that is not negative, if anything.
    sign: Option<u8>,
    width: usize,
    /// The groups after the leading one, starting with the last.
    groups: Vec<Group>,
    shape: Shape,
    /// The head of the latest number: its integer, its spelling, and the length of that spelling. Rising
    /// times seldom change it.
    head: (Option<i64>, [u8; HEAD_BYTES], usize),
}

impl Speller {
    pub(crate) fn new(shape: Shape) -> Self {
        let group = |(joiner, kind): (u8, u8)| Group {
            joiner,
            radix: shape::radix(kind),
            width: shape::least_width(kind),
        };
        let sign = match shape.sign() {
            Sign::None => None,
            Sign::Plus => Some(b'+'),
            Sign::Minus => Some(b'-'),
        };
        let groups = shape.groups_from_last().map(group).collect();
        Self { sign, width: shape.width(), groups, shape, head: (None, [0; _], 0) }
    }

    /// Spells `integer` at the start of `room`, and returns its length.
    #[inline(always)]
    pub(crate) fn spell(&mut self, integer: i64, room: &mut Room) -> usize {
        room[0] = if integer < 0 { b'-' } else { self.sign.unwrap_or_default() };
        let (at, size) =
            (usize::from(integer < 0) | usize::from(self.sign.is_some()), integer.unsigned_abs());
        match (self.shape.0 <= Shape::MAX_PLAIN, &self.groups[..]) {
            (true, []) => put_digits(room, at, size, self.width),
            (true, &[group]) => {
                let at = put_digits(room, at, size / group.radix, self.width);
                group.put(room, at, size % group.radix)
            }
            (true, &[last, before, ..]) if integer >= 0 => self.put_with_tail(room, at, size, [before, last]),
            _ => self.put_groups(room, at, size, 0),
        }
    }

    #[inline(never)]
    fn put_with_tail(
        &mut self,
        room: &mut Room,
        at: usize,
        size: u64,
        [before, last]: [Group; TAIL_GROUPS],
    ) -> usize {
        let (head, tail) = (size / (before.radix * last.radix), size % (before.radix * last.radix));
        let mut end = self.head.2;
        if self.head.0 == Some(head as i64) {
            room[..HEAD_BYTES].copy_from_slice(&self.head.1);
        } else {
            end = self.put_groups(room, at, head, TAIL_GROUPS);
            self.head = ((end <= HEAD_BYTES).then_some(head as i64), std::array::from_fn(|at| room[at]), end);
        }
        let end = before.put(room, end, tail / last.radix);
        last.put(room, end, tail % last.radix)
    }

    /// Spells every group but the last `left_out`. The caller has already divided those groups out of `rest`.
    #[inline(never)]
    fn put_groups(&self, room: &mut Room, at: usize, mut rest: u64, left_out: usize) -> usize {
        const MINUTES: u64 = 60;
        let (mut parts, groups) = ([0; MAX_GROUPS as usize], &self.groups[left_out..]);
        for (part, group) in parts.iter_mut().zip(groups) {
            (*part, rest) = (rest % group.radix, rest / group.radix);
        }
        if self.shape.is_clock() {
            rest = rest / MINUTES * 100 + rest % MINUTES;
        }
        let mut at = match self.shape.thousands() {
            Some(mark) => put_thousands(room, at, rest, THOUSANDS[mark].as_bytes()),
            None => put_digits(room, at, rest, self.width),
        };
        for (&part, group) in parts.iter().zip(groups).rev() {
            at = group.put(room, at, part);
        }
        if self.shape.thousands() == Some(QUOTED_COMMAS) && rest >= THOUSAND {
            room.copy_within(..at, 1);
            (room[0], room[at + 1], at) = (b'"', b'"', at + 2);
        }
        at
    }
}

impl Group {
    #[inline(always)]
    fn put(self, room: &mut Room, at: usize, part: u64) -> usize {
        room[at] = self.joiner;
        if self.width == 2 {
            room[at + 1..at + 3].copy_from_slice(&[b'0' + part as u8 / 10, b'0' + part as u8 % 10]);
            at + 3
        } else {
            put_digits(room, at + 1, part, self.width)
        }
    }
}

fn put_thousands(room: &mut Room, at: usize, number: u64, mark: &[u8]) -> usize {
    if number < THOUSAND {
        return put_word(room, at, number, 1);
    }
    let at = put_thousands(room, at, number / THOUSAND, mark);
    room[at..at + mark.len()].copy_from_slice(mark);
    put_word(room, at + mark.len(), number % THOUSAND, THOUSAND.ilog10() as usize)
}

/// Writes `number` at `at` in at least `width` digits, and at least one. Returns where they end.
#[inline(always)]
fn put_digits(room: &mut Room, at: usize, number: u64, width: usize) -> usize {
    if number < WORD_RADIX && width <= WORD_DIGITS {
        put_word(room, at, number, width)
    } else {
        put_long(room, at, number, width)
    }
}

fn put_long(room: &mut Room, at: usize, number: u64, width: usize) -> usize {
    let at = put_digits(room, at, number / WORD_RADIX, width.saturating_sub(WORD_DIGITS));
    put_word(room, at, number % WORD_RADIX, WORD_DIGITS)
}

/// Writes a `number` of up to eight digits, padded with zeros to `width`, and returns where it ends. Each
/// step splits every lane of a word into two lanes of half the digits, and divides by multiplying.
#[inline(always)]
fn put_word(room: &mut Room, at: usize, number: u64, width: usize) -> usize {
    /// The reciprocals of 100 and 10 with their shifts, and the bits that their quotients take in each lane.
    const HUNDREDTH: (u64, u32, u64) = (5243, 19, 0x0000_007F_0000_007F);
    const TENTH: (u64, u32, u64) = (103, 10, 0x000F_000F_000F_000F);
    let halve = |lanes: u64, radix: u64, lane_bits: u32, (reciprocal, shift, mask): (u64, u32, u64)| {
        let high = (lanes * reciprocal) >> shift & mask;
        high | (lanes - high * radix) << lane_bits
    };
    let fours = (number / 10_000) | (number % 10_000) << u32::BITS;
    let digits = halve(halve(fours, 100, u16::BITS, HUNDREDTH), 10, u8::BITS, TENTH);
    let zeros = (digits.trailing_zeros() / u8::BITS).min((WORD_DIGITS - width.max(1)) as u32);
    let letters = (digits | u64::from_le_bytes([b'0'; WORD_DIGITS])) >> (u8::BITS * zeros);
    room[at..at + WORD_DIGITS].copy_from_slice(&letters.to_le_bytes());
    at + WORD_DIGITS - zeros as usize
}
