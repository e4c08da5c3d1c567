//! Data that is spelled in a small alphabet, perhaps in lines, and the bytes that it packs into.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Radix {
    Dna,
    LowerDna,
    Hex,
    UpperHex,
    Base64,
    /// DNA of either case, which may have unknown bases. Its line breaks are removed, but it is not packed.
    Bases,
}

/// The form that DNA takes in its stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dna {
    /// Up to four bases to a byte, which is quicker to code.
    Packed,
    /// A byte to a base, so that a match stays in step across a mutation.
    Unpacked,
}

impl Dna {
    /// What to look for, smaller alphabets first.
    pub(crate) fn radixes(self) -> &'static [Radix] {
        match self {
            Self::Packed => &[Radix::Dna, Radix::LowerDna, Radix::Hex, Radix::UpperHex, Radix::Base64],
            Self::Unpacked => &[Radix::Bases, Radix::Hex, Radix::UpperHex, Radix::Base64],
        }
    }
}

/// The line breaks within a run of letters. A break follows every `width` letters, but the first line is
/// shorter by `indent`. A width of 0 means that there are no breaks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Lines {
    pub(crate) width: usize,
    pub(crate) indent: usize,
    pub(crate) has_return: bool,
}

impl Lines {
    pub(crate) fn ending(self) -> &'static [u8] {
        if self.has_return { b"\r\n" } else { b"\n" }
    }

    /// Appends `len` bytes of letters and line breaks. `letters` is called to append the given number of
    /// letters for each line.
    fn fill(
        self,
        len: usize,
        data: &mut Vec<u8>,
        mut letters: impl FnMut(usize, &mut Vec<u8>) -> Option<()>,
    ) -> Option<()> {
        let end = data.len() + len;
        let mut room = if self.width == 0 { len } else { self.width.checked_sub(self.indent)? };
        loop {
            letters(room.min(end - data.len()), data)?;
            if data.len() == end {
                return Some(());
            }
            data.extend(Some(self.ending()).filter(|ending| ending.len() <= end - data.len())?);
            room = self.width;
        }
    }
}

const NO_LETTER: u8 = u8::MAX;

/// For each radix, the value of each letter.
static VALUES: [[u8; 256]; Radix::EVERY.len()] = {
    let (mut values, mut radix) = ([[NO_LETTER; 256]; Radix::EVERY.len()], 0);
    while radix < values.len() {
        let (letters, mut value) = (Radix::EVERY[radix].letters(), 0);
        while value < letters.len() {
            values[radix][letters[value] as usize] = value as u8;
            value += 1;
        }
        radix += 1;
    }
    values
};

impl Radix {
    /// In the order of their numbers in a recipe.
    pub(crate) const EVERY: [Self; 6] =
        [Self::Dna, Self::LowerDna, Self::Hex, Self::UpperHex, Self::Base64, Self::Bases];

    pub(crate) const fn letters(self) -> &'static [u8] {
        match self {
            Self::Dna => b"ACGT",
            Self::LowerDna => b"acgt",
            Self::Hex => b"0123456789abcdef",
            Self::UpperHex => b"0123456789ABCDEF",
            Self::Base64 => b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/",
            Self::Bases => b"ACGTNacgtn",
        }
    }

    pub(crate) fn is_dna(self) -> bool {
        matches!(self, Self::Dna | Self::LowerDna | Self::Bases)
    }

    #[inline]
    pub(crate) fn value(self, letter: u8) -> Option<u8> {
        Some(VALUES[self as usize][usize::from(letter)]).filter(|&value| value != NO_LETTER)
    }

    /// Packs the letters of `text` into bytes, and appends them to `stream`. The last byte is padded with
    /// zeros.
    ///
    /// In DNA, each A also ends its byte. A repeat then packs to the same bytes as its source, wherever it
    /// begins. That would not hold with a fixed four bases to a byte.
    pub(crate) fn pack(self, text: &[u8], stream: &mut Vec<u8>) {
        if self == Self::Bases {
            return stream.extend(text.iter().filter(|&&letter| self.value(letter).is_some()));
        }
        let (width, mut held, mut bits) = (self.letters().len().ilog2(), 0_u32, 0);
        for value in text.iter().filter_map(|&letter| self.value(letter)) {
            (held, bits) = (held << width | u32::from(value), bits + width);
            if self.is_dna() && value == 0 {
                (held, bits) = (held << (u8::BITS - bits), u8::BITS);
            }
            if bits >= u8::BITS {
                bits -= u8::BITS;
                stream.push((held >> bits) as u8);
            }
        }
        stream.extend((bits > 0).then(|| (held << (u8::BITS - bits)) as u8));
    }

    /// Appends `len` bytes of letters and line breaks.
    pub(crate) fn unpack(
        self,
        stream: &mut &[u8],
        lines: Lines,
        len: usize,
        data: &mut Vec<u8>,
    ) -> Option<()> {
        if self == Self::Bases {
            return lines
                .fill(len, data, |count, data| stream.split_off(..count).map(|bases| data.extend(bases)));
        }
        let letters = self.letters();
        let (width, mut held, mut bits) = (letters.len().ilog2(), 0_usize, 0);
        lines.fill(len, data, |count, data| {
            for _ in 0..count {
                if bits < width {
                    (held, bits) =
                        (held << u8::BITS | usize::from(*stream.split_off_first()?), bits + u8::BITS);
                }
                bits -= width;
                let value = held >> bits & (letters.len() - 1);
                data.push(letters[value]);
                bits = std::hint::select_unpredictable(self.is_dna() & (value == 0), 0, bits);
            }
            Some(())
        })
    }
}
