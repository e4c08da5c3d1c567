//! UTF-16 as UTF-8. Each unit is taken alone, so surrogates need not be paired.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ByteOrder {
    Little,
    Big,
}

const CONTINUATION: u8 = 0x80;
const CONTINUATION_BITS: u32 = 6;
const LEAD_OF_TWO: u8 = 0xC0;
const LEAD_OF_THREE: u8 = 0xE0;

impl ByteOrder {
    pub(crate) fn units(self, bytes: &[u8]) -> impl Iterator<Item = u16> {
        let read = if self == Self::Little { u16::from_le_bytes } else { u16::from_be_bytes };
        bytes.as_chunks().0.iter().map(move |&pair| read(pair))
    }
}

pub(crate) fn to_utf8(bytes: &[u8], order: ByteOrder, stream: &mut Vec<u8>) {
    for unit in order.units(bytes) {
        let above = |continuations: u32| (unit >> (continuations * CONTINUATION_BITS)) as u8;
        let continuation = |later: u32| CONTINUATION | (above(later) % (1 << CONTINUATION_BITS));
        match unit {
            ..0x80 => stream.push(above(0)),
            0x80..0x800 => stream.extend([LEAD_OF_TWO | above(1), continuation(0)]),
            _ => stream.extend([LEAD_OF_THREE | above(2), continuation(1), continuation(0)]),
        }
    }
}

/// Appends `len` bytes of UTF-16.
pub(crate) fn from_utf8(stream: &mut &[u8], order: ByteOrder, len: usize, data: &mut Vec<u8>) -> Option<()> {
    for _ in 0..len / size_of::<u16>() {
        let (high, continuations) = match *stream.split_off_first()? {
            lead @ LEAD_OF_THREE.. => (lead - LEAD_OF_THREE, 2),
            lead @ LEAD_OF_TWO.. => (lead - LEAD_OF_TWO, 1),
            byte => (byte, 0),
        };
        let extend =
            |unit: u16, byte: &u8| unit << CONTINUATION_BITS | u16::from(byte % (1 << CONTINUATION_BITS));
        let unit = stream.split_off(..continuations)?.iter().fold(high.into(), extend);
        data.extend(if order == ByteOrder::Little { unit.to_le_bytes() } else { unit.to_be_bytes() });
    }
    len.is_multiple_of(size_of::<u16>()).then_some(())
}
