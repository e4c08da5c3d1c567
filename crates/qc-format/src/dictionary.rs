use std::fmt;

/// The hash by which a block identifies its dictionary. A short frame records only the first half of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct DictionaryId {
    bytes: [u8; Self::WHOLE_BYTES],
    len: usize,
}

impl DictionaryId {
    pub(crate) const WHOLE_BYTES: usize = 4;
    pub(crate) const SHORT_BYTES: usize = 2;

    /// The identifier of the dictionary with this `hash`.
    pub fn new(hash: u32) -> Self {
        Self { bytes: hash.to_be_bytes(), len: Self::WHOLE_BYTES }
    }

    pub(crate) fn short([first, second]: [u8; Self::SHORT_BYTES]) -> Self {
        Self { bytes: [first, second, 0, 0], len: Self::SHORT_BYTES }
    }

    /// All four bytes, with zeros for any that are unknown.
    pub(crate) fn padded(self) -> [u8; Self::WHOLE_BYTES] {
        self.bytes
    }

    /// Whether all of the hash is known.
    pub fn is_whole(self) -> bool {
        self.len == Self::WHOLE_BYTES
    }

    /// Whether this identifier, as far as it is known, matches the dictionary with this `hash`.
    pub fn fits(self, hash: u32) -> bool {
        hash.to_be_bytes().starts_with(&self.bytes[..self.len])
    }
}

impl fmt::Display for DictionaryId {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.bytes[..self.len].iter().try_for_each(|byte| write!(formatter, "{byte:02x}"))
    }
}
