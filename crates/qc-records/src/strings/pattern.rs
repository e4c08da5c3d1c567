//! The patterns of identifiers: constant bytes, and *fields* of 16 bits that are spelled in hex or as an IPv6
//! address.

use std::net::Ipv6Addr;

/// The most parts of a pattern.
pub(super) const MAX_PARTS: usize = 160;

const FIELD_DIGITS: usize = 4;
const DIGIT_BITS: usize = 4;
const ADDRESS_FIELDS: usize = 8;

/// In lower case, and in upper.
const DIGITS: [&[u8; 16]; 2] = [b"0123456789abcdef", b"0123456789ABCDEF"];

/// With fewer digits than this, a string is no identifier.
const MIN_DIGITS: usize = 6;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Part {
    Byte(u8),
    /// One field, spelled as this many hex digits.
    Hex {
        digits: usize,
        is_upper: bool,
    },
    /// Eight fields, as RFC 5952 spells them.
    Address,
}

impl Part {
    const FIRST_HEX: usize = 1 << u8::BITS;
    pub(super) const LAST_NUMBER: usize = Self::FIRST_HEX + 2 * FIELD_DIGITS;

    pub(super) fn number(self) -> usize {
        match self {
            Self::Byte(byte) => byte.into(),
            Self::Hex { digits, is_upper } => Self::FIRST_HEX + 2 * (digits - 1) + usize::from(is_upper),
            Self::Address => Self::LAST_NUMBER,
        }
    }

    pub(super) fn from_number(number: usize) -> Self {
        match number {
            ..Self::FIRST_HEX => Self::Byte(number as u8),
            Self::LAST_NUMBER.. => Self::Address,
            _ => Self::Hex { digits: (number - Self::FIRST_HEX) / 2 + 1, is_upper: number % 2 == 1 },
        }
    }
}

#[derive(PartialEq, Eq)]
pub(super) struct Pattern(pub(super) Vec<Part>);

impl Pattern {
    /// The pattern of strings like `example`, if that may be an identifier.
    pub(super) fn like(example: &[u8]) -> Option<Self> {
        let is_mark = |byte: &u8| matches!(byte, b'"' | b'\'' | b'[' | b']');
        let (before, rest) = example.split_at(example.iter().take_while(|byte| is_mark(byte)).count());
        let (address, after) = rest.split_at(rest.iter().position(is_mark).unwrap_or(rest.len()));
        if example.len() > MAX_PARTS {
            return None;
        } else if read_address(address).is_some() {
            let bytes = |bytes: &[u8]| bytes.iter().copied().map(Part::Byte).collect();
            return Some(Self([bytes(before), vec![Part::Address], bytes(after)].concat()));
        }
        let count = |case: usize| example.iter().filter(|byte| DIGITS[case][10..].contains(byte)).count();
        let (is_upper, mut parts, mut digits) = (count(1) > count(0), Vec::new(), Vec::new());
        let is_digit = |byte: u8| DIGITS[usize::from(is_upper)].contains(&byte);
        for run in example.chunk_by(|&first, &second| is_digit(first) && is_digit(second)) {
            if run.len() == 1 && !run[0].is_ascii_digit() {
                parts.push(Part::Byte(run[0]));
            } else {
                parts.extend(
                    run.rchunks(FIELD_DIGITS).rev().map(|field| Part::Hex { digits: field.len(), is_upper }),
                );
                digits.extend_from_slice(run);
            }
        }
        let is_mixed = digits.iter().any(u8::is_ascii_digit) && digits.iter().any(u8::is_ascii_alphabetic);
        (is_mixed && digits.len() >= MIN_DIGITS).then_some(Self(parts))
    }

    pub(super) fn fields(&self) -> usize {
        let fields = |part: &Part| match part {
            Part::Byte(_) => 0,
            Part::Hex { .. } => 1,
            Part::Address => ADDRESS_FIELDS,
        };
        self.0.iter().map(fields).sum()
    }

    /// Appends the fields of `string` if it fits the pattern. If it does not, some fields may have been
    /// appended all the same.
    #[inline]
    pub(super) fn read(&self, mut string: &[u8], fields: &mut Vec<u16>) -> Option<()> {
        /// `VALUES` has the value of each digit for each case, and this for a byte that is no digit.
        const NO_DIGIT: u8 = 0x80;
        static VALUES: [[u8; 256]; 2] = {
            let (mut values, mut digit) = ([[NO_DIGIT; 256]; 2], 0);
            while digit < DIGITS[0].len() {
                (values[0][DIGITS[0][digit] as usize], values[1][DIGITS[1][digit] as usize]) =
                    (digit as u8, digit as u8);
                digit += 1;
            }
            values
        };
        for (at, &part) in self.0.iter().enumerate() {
            match part {
                Part::Byte(byte) => string = string.strip_prefix(&[byte])?,
                Part::Hex { digits, is_upper } => {
                    let values = string
                        .split_off(..digits)?
                        .iter()
                        .map(|&byte| VALUES[usize::from(is_upper)][usize::from(byte)]);
                    let (field, all) = values.fold((0, 0), |(field, all), value| {
                        (field << DIGIT_BITS | u16::from(value), all | value)
                    });
                    fields.push((all < NO_DIGIT).then_some(field)?);
                }
                // Only constant bytes follow an address, so their number tells where the address ends.
                Part::Address => fields.extend(read_address(
                    string.split_off(..string.len().checked_sub(self.0.len() - 1 - at)?)?,
                )?),
            }
        }
        string.is_empty().then_some(())
    }

    /// Appends the string that the pattern spells with the first of `fields`, of which there must be enough.
    #[inline]
    pub(super) fn spell(&self, mut fields: &[u16], text: &mut Vec<u8>) {
        for &part in &self.0 {
            match part {
                Part::Byte(byte) => text.push(byte),
                Part::Hex { digits, is_upper } => {
                    spell_hex(fields[0], digits, is_upper, text);
                    fields = &fields[1..];
                }
                Part::Address => {
                    spell_address(&fields[..ADDRESS_FIELDS], text);
                    fields = &fields[ADDRESS_FIELDS..];
                }
            }
        }
    }
}

#[inline(always)]
fn spell_hex(field: u16, digits: usize, is_upper: bool, text: &mut Vec<u8>) {
    let (field, end) = (usize::from(field) << (DIGIT_BITS * (FIELD_DIGITS - digits)), text.len() + digits);
    text.extend(
        [3, 2, 1, 0]
            .map(|place| DIGITS[usize::from(is_upper)][(field >> (DIGIT_BITS * place)) % (1 << DIGIT_BITS)]),
    );
    text.truncate(end);
}

/// Spells an IPv6 address, with `::` for the first of the longest runs of two or more zero fields. The
/// standard library is not used, since its spelling may change and this one is part of the format.
fn spell_address(fields: &[u16], text: &mut Vec<u8>) {
    let zeros = |start: usize| start..start + fields[start..].iter().take_while(|&&field| field == 0).count();
    let gap = (0..fields.len())
        .rev()
        .map(zeros)
        .max_by_key(ExactSizeIterator::len)
        .filter(|gap| gap.len() > 1)
        .unwrap_or(0..0);
    for (at, &field) in fields.iter().enumerate() {
        if !gap.contains(&at) {
            text.extend((at > 0 && at != gap.end).then_some(b':'));
            spell_hex(field, (field | 1).ilog2() as usize / DIGIT_BITS + 1, false, text);
        } else if at == gap.start {
            text.extend(b"::");
        }
    }
}

fn read_address(text: &[u8]) -> Option<[u16; ADDRESS_FIELDS]> {
    let (fields, mut spelled) =
        (str::from_utf8(text).ok()?.parse::<Ipv6Addr>().ok()?.segments(), Vec::with_capacity(2 * text.len()));
    spell_address(&fields, &mut spelled);
    (spelled == text).then_some(fields)
}
