//! Divides the values of a stream into classes, which are the units that get a Huffman code.

/// The most classes in an alphabet.
pub const MAX_CLASSES: usize = 1 << (u32::BITS - PLACE_BITS);

pub(super) const PLACE_BITS: u32 = 22;

/// Each power of two is cut into `2^BUCKET_BITS` buckets.
const BUCKET_BITS: u32 = 2;

/// A value as the encoder takes it. The low 22 bits are its place in its class, and the higher bits are the
/// number of the class.
pub type Symbol = u32;

/// A range of values.
#[derive(Clone, Copy, Debug)]
pub struct Class {
    /// The lowest value in the class.
    pub first: u32,
    /// The number of values. A place of `len` or more stands for a value of a later class.
    pub len: u32,
    /// The context in which the value after one of this class is coded.
    pub context: u8,
}

impl Class {
    /// The number of plain bits that give a value's place in the class.
    #[inline(always)]
    pub fn place_bits(self) -> u32 {
        u32::BITS - (self.len - 1).leading_zeros()
    }
}

/// Classes that cover the values from 0, in order.
#[derive(Clone, Debug, Default)]
pub struct Alphabet {
    classes: Vec<Class>,
    len: u32,
    last_context: u8,
}

impl Alphabet {
    /// An empty alphabet with room for this many classes.
    pub fn with_capacity(classes: usize) -> Self {
        Self { classes: Vec::with_capacity(classes), ..Self::default() }
    }

    /// Adds a class of the next `len` values.
    #[inline]
    pub fn push(&mut self, len: u32, context: u8) {
        self.classes.push(Class { first: self.len, len, context });
        (self.len, self.last_context) = (self.len + len, self.last_context.max(context));
    }

    /// Adds a value for each of `ranks`, in classes whose size grows with the rank. Ranks that start at 0
    /// give the classes that [`bucket`] assumes.
    #[inline]
    pub fn push_buckets(&mut self, ranks: std::ops::Range<u32>, context: u8) {
        let mut rank = ranks.start;
        while rank < ranks.end {
            let len = (1 << bucket_place_bits(rank)).min(ranks.end - rank);
            self.push(len, context);
            rank += len;
        }
    }

    /// The classes, in order.
    pub fn classes(&self) -> &[Class] {
        &self.classes
    }

    /// The symbol of each value, in order.
    pub fn symbols(&self) -> Vec<Symbol> {
        let mut symbols = Vec::with_capacity(self.len as usize);
        for (number, class) in (0..).zip(&self.classes) {
            symbols.extend(number << PLACE_BITS..(number << PLACE_BITS) + class.len);
        }
        symbols
    }

    /// The symbol of the first value of the class of this `number`.
    #[inline(always)]
    pub const fn symbol(number: u32) -> Symbol {
        number << PLACE_BITS
    }

    /// The number of the class of `symbol`.
    #[inline(always)]
    pub const fn class_of(symbol: Symbol) -> usize {
        (symbol >> PLACE_BITS) as usize
    }

    /// An exclusive upper bound on the values that a decoder can return, whatever its input.
    pub fn limit(&self) -> usize {
        self.classes.iter().map(|class| class.first as usize + (1 << class.place_bits())).max().unwrap_or(0)
    }

    pub(super) fn contexts(&self) -> usize {
        usize::from(self.last_context) + 1
    }
}

#[inline(always)]
fn bucket_place_bits(rank: u32) -> u32 {
    (rank | 1 << BUCKET_BITS).ilog2() - BUCKET_BITS
}

/// The symbol of `value` in an alphabet that starts with buckets from rank 0.
#[inline(always)]
pub fn bucket(value: u32) -> Symbol {
    let bits = bucket_place_bits(value);
    Alphabet::symbol((bits << BUCKET_BITS) + (value >> bits)) | value & ((1 << bits) - 1)
}
