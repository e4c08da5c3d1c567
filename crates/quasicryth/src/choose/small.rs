//! When the codec of small inputs has a block to itself, and when it competes with the block's other plan.

use qc_format::short;
use qc_small::MAX_INPUT_BYTES;

use crate::Options;
use crate::builtin::small::Small;
use crate::method::Method;

/// Up to this length no other plan gains enough to repay a trial, which takes several times as long.
const ALONE_BYTES: usize = 1280;

/// The same holds for words up to this length. Numbers, keys and binary data may be better off split.
const ALONE_WORDS_BYTES: usize = 4 << 10;

/// Beyond this it seldom wins without a dictionary.
const RIVAL_BYTES: usize = 32 << 10;

/// The first level that mixes all the contexts.
const FIRST_BEST_LEVEL: u8 = 7;

#[derive(Clone, Copy)]
pub(crate) struct SmallPolicy {
    pub(crate) codec: Small,
    /// The longest block that it has to itself, if that is anything and if it is words.
    alone_bytes: [usize; 2],
    rival_bytes: usize,
}

impl SmallPolicy {
    /// `None` if `method` has no codec for small inputs.
    pub(super) fn new(options: &Options, method: Method) -> Option<Self> {
        let codec = match method {
            Method::Phrase => Small::PHRASE,
            Method::Mix if options.level < FIRST_BEST_LEVEL => Small::MIX,
            Method::Mix => Small::MIX_BEST,
            _ => return None,
        };
        let (alone_bytes, rival_bytes) =
            match options.dictionary.as_ref().map(|dictionary| &dictionary.shared) {
                None => ([ALONE_BYTES, ALONE_WORDS_BYTES], RIVAL_BYTES),
                Some(dictionary) if dictionary.is_trained() => ([short::MAX_BYTES; 2], MAX_INPUT_BYTES),
                Some(dictionary) if dictionary.serves_small_inputs() => ([ALONE_BYTES; 2], MAX_INPUT_BYTES),
                // Only a patch can draw on it.
                Some(_) => ([0; 2], RIVAL_BYTES),
            };
        // The caller's own codecs and transforms are offered every block.
        Some(Self {
            codec,
            alone_bytes: if options.registry.has_private() { [0; 2] } else { alone_bytes },
            rival_bytes,
        })
    }

    pub(crate) fn is_always_alone(self, len: usize) -> bool {
        len <= self.alone_bytes[0]
    }

    pub(super) fn is_alone(self, block: &[u8]) -> bool {
        self.is_always_alone(block.len()) || (block.len() <= self.alone_bytes[1] && is_words(block))
    }

    pub(super) fn competes(self, len: usize) -> bool {
        len <= self.rival_bytes
    }
}

/// Whether it has marks between its words, and few digits and no zero bytes.
fn is_words(block: &[u8]) -> bool {
    const MIN_MARKS_FRACTION: usize = 32;
    const MAX_DIGITS_FRACTION: usize = 3;
    let count = |is_counted: fn(&u8) -> bool| block.iter().filter(|byte| is_counted(byte)).count();
    !block.contains(&0)
        && count(|byte| matches!(byte, b' ' | b',' | b':' | b'<' | b'\t' | 0x80..))
            >= block.len() / MIN_MARKS_FRACTION
        && count(u8::is_ascii_digit) <= block.len() / MAX_DIGITS_FRACTION
}
