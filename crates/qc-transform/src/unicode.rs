//! UTF-16 and UTF-32 as UTF-8. Each unit is taken alone, so surrogates need not be paired.

/// In the order of their forms in a recipe.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    Utf16Little,
    Utf16Big,
    Utf32Little,
    Utf32Big,
}

/// Units must be below this, which is the most that four bytes of UTF-8 hold.
pub(crate) const UNIT_LIMIT: u32 = 1 << 21;

const CONTINUATION: u8 = 0x80;
const CONTINUATION_BITS: u32 = 6;
const LEAD_OF_TWO: u8 = 0xC0;
const LEAD_OF_THREE: u8 = 0xE0;
const LEAD_OF_FOUR: u8 = 0xF0;

impl Encoding {
    pub(crate) const EVERY: [Self; 4] =
        [Self::Utf16Little, Self::Utf16Big, Self::Utf32Little, Self::Utf32Big];

    pub(crate) fn unit_bytes(self) -> usize {
        if matches!(self, Self::Utf16Little | Self::Utf16Big) { size_of::<u16>() } else { size_of::<u32>() }
    }

    /// Calls `visit` with each whole unit of `bytes`.
    #[inline]
    pub(crate) fn for_each_unit(self, bytes: &[u8], visit: impl FnMut(u32)) {
        let (pairs, quads) = (bytes.as_chunks().0.iter().copied(), bytes.as_chunks().0.iter().copied());
        match self {
            Self::Utf16Little => pairs.map(u16::from_le_bytes).map(u32::from).for_each(visit),
            Self::Utf16Big => pairs.map(u16::from_be_bytes).map(u32::from).for_each(visit),
            Self::Utf32Little => quads.map(u32::from_le_bytes).for_each(visit),
            Self::Utf32Big => quads.map(u32::from_be_bytes).for_each(visit),
        }
    }

    pub(crate) fn to_utf8(self, bytes: &[u8], stream: &mut Vec<u8>) {
        self.for_each_unit(bytes, |unit| put_utf8(unit, stream));
    }

    /// Appends `len` bytes in this encoding.
    pub(crate) fn append_from_utf8(self, stream: &mut &[u8], len: usize, data: &mut Vec<u8>) -> Option<()> {
        for _ in 0..len / self.unit_bytes() {
            let unit = take_utf8(stream, self.unit_bytes() > size_of::<u16>())?;
            match self {
                Self::Utf16Little => data.extend((unit as u16).to_le_bytes()),
                Self::Utf16Big => data.extend((unit as u16).to_be_bytes()),
                Self::Utf32Little => data.extend(unit.to_le_bytes()),
                Self::Utf32Big => data.extend(unit.to_be_bytes()),
            }
        }
        len.is_multiple_of(self.unit_bytes()).then_some(())
    }
}

#[inline]
pub(crate) fn put_utf8(unit: u32, stream: &mut Vec<u8>) {
    let above = |continuations: u32| (unit >> (continuations * CONTINUATION_BITS)) as u8;
    let continuation = |later: u32| CONTINUATION | (above(later) % (1 << CONTINUATION_BITS));
    match unit {
        ..0x80 => stream.push(above(0)),
        0x80..0x800 => stream.extend([LEAD_OF_TWO | above(1), continuation(0)]),
        0x800..0x1_0000 => stream.extend([LEAD_OF_THREE | above(2), continuation(1), continuation(0)]),
        _ => stream.extend([LEAD_OF_FOUR | above(3), continuation(2), continuation(1), continuation(0)]),
    }
}

/// Reads one character of at most three bytes, or of four if it `may_be_long`.
#[inline]
pub(crate) fn take_utf8(stream: &mut &[u8], may_be_long: bool) -> Option<u32> {
    let (high, continuations) = match *stream.split_off_first()? {
        byte @ ..LEAD_OF_TWO => return Some(byte.into()),
        lead @ LEAD_OF_FOUR.. if may_be_long => (lead - LEAD_OF_FOUR, 3),
        lead @ LEAD_OF_THREE.. => (lead - LEAD_OF_THREE, 2),
        lead => (lead - LEAD_OF_TWO, 1),
    };
    let extend =
        |unit: u32, byte: &u8| unit << CONTINUATION_BITS | u32::from(byte % (1 << CONTINUATION_BITS));
    Some(stream.split_off(..continuations)?.iter().fold(high.into(), extend))
}
