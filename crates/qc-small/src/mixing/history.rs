//! What the model knows of the latest bytes, and the contexts that it makes of that.

use crate::hash::hash;

/// The most contexts that any effort uses.
pub(crate) const MAX_CONTEXTS: usize = 14;

/// The lengths of the keys by which a match is found.
pub(super) const KEY_BYTES: [u32; 3] = [3, 6, 16];

/// The values of [`History::situation`].
pub(super) const SITUATIONS: usize = 8;

/// A run of hex digits with a decimal one in it is taken for a random key from this length.
const MIN_KEY_RUN: u32 = 6;

const MAX_COUNTED: u32 = 80;

#[derive(Clone, Copy, Default)]
pub(super) struct History {
    /// The last eight bytes, with the latest lowest.
    bytes: u64,
    /// A hash of the last 16 bytes.
    long: u64,
    /// A hash of the run of letters and digits that has not yet ended, and its length.
    word: u64,
    word_len: u32,
    /// The [classes](class) of the word's bytes, ORed together.
    word_classes: u8,
    /// The hashes of the last two finished words that had no digit, and the number of bytes since the later
    /// one.
    names: [u64; 2],
    since_name: u32,
    /// The last eight bytes that are neither letters nor digits nor repeated spaces.
    marks: u64,
    /// The hash of the first word of the line.
    line: u64,
}

const DIGIT: u8 = 1;
const HEX_LETTER: u8 = 2;
const OTHER_LETTER: u8 = 4;

/// The class of `byte`, which is 0 if it is not part of a word.
const fn class(byte: u8) -> u8 {
    match byte {
        b'0'..=b'9' => DIGIT,
        b'a'..=b'f' | b'A'..=b'F' => HEX_LETTER,
        b'g'..=b'z' | b'G'..=b'Z' | 0x80.. => OTHER_LETTER,
        _ => 0,
    }
}

static CLASSES: [u8; 256] = {
    let (mut classes, mut byte) = ([0; 256], 0);
    while byte < classes.len() {
        classes[byte] = class(byte as u8);
        byte += 1;
    }
    classes
};

/// The latest `count` of eight `bytes`.
#[inline(always)]
fn last(bytes: u64, count: u32) -> u64 {
    bytes & (u64::MAX >> (u64::BITS - u8::BITS * count))
}

impl History {
    #[inline(always)]
    pub(super) fn push(&mut self, byte: u8) {
        const CASE_BIT: u8 = 0x20;
        let class = CLASSES[usize::from(byte)];
        self.since_name = MAX_COUNTED.min(self.since_name + 1);
        if class != 0 {
            self.word = hash(self.word, (byte | if byte.is_ascii() { CASE_BIT } else { 0 }).into());
            (self.word_len, self.word_classes) =
                (MAX_COUNTED.min(self.word_len + 1), self.word_classes | class);
        } else {
            if self.word_len > 0 && self.word_classes & DIGIT == 0 {
                (self.names, self.since_name) = ([self.word, self.names[0]], 0);
            }
            self.line = match self.line {
                _ if byte == b'\n' => 0,
                0 => self.word,
                line => line,
            };
            if byte != b' ' || self.bytes as u8 != b' ' {
                self.marks = self.marks << u8::BITS | u64::from(byte);
            }
            (self.word, self.word_len, self.word_classes) = (0, 0, 0);
        }
        self.bytes = self.bytes << u8::BITS | u64::from(byte);
        self.long = (self.long << (u64::BITS / KEY_BYTES[2])).wrapping_add(hash(0, byte.into()) >> u32::BITS);
    }

    /// The hashes of the first `COUNT` contexts.
    #[inline(always)]
    pub(super) fn contexts<const COUNT: usize>(&self) -> [u64; COUNT] {
        let run = u64::from(self.word_len) << u8::BITS | u64::from(self.word_classes);
        let (word_and_mark, marks) = (self.word ^ last(self.marks, 1), self.marks);
        let all: [u64; MAX_CONTEXTS] = [
            last(self.bytes, 1),
            last(self.bytes, 2),
            if self.word_classes & DIGIT == 0 { 0 } else { self.word_classes.into() },
            hash(last(marks, 6), self.word),
            if self.word_len == 0 { last(self.bytes, 4) } else { self.word },
            hash(last(marks, 3), run),
            last(self.bytes, 3),
            last(self.bytes, 4),
            last(self.bytes, 5),
            last(self.bytes, 8),
            hash(self.names[0], word_and_mark),
            hash(self.names[0], self.since_name.into()),
            hash(hash(self.names[1], self.names[0]), word_and_mark),
            hash(self.line, word_and_mark),
        ];
        std::array::from_fn(|number| hash(number as u64, all[number]))
    }

    /// The hashes of the latest bytes, one for each length in [`KEY_BYTES`].
    #[inline(always)]
    pub(super) fn keys(&self) -> [u64; KEY_BYTES.len()] {
        [hash(0, last(self.bytes, KEY_BYTES[0])), hash(1, last(self.bytes, KEY_BYTES[1])), hash(2, self.long)]
    }

    /// A number that says whether the position is between words, early or late in a word, in a number or in a
    /// random key.
    #[inline(always)]
    pub(super) fn situation(&self) -> usize {
        match (self.word_len, self.word_classes) {
            (0, _) => usize::from(self.bytes as u8 == b' '),
            (_, DIGIT) => 2,
            (MIN_KEY_RUN.., classes) if classes == DIGIT | HEX_LETTER => 3,
            (_, classes) if classes & DIGIT != 0 => 4,
            (1, _) => 5,
            (2..=3, _) => 6,
            _ => 7,
        }
    }
}
