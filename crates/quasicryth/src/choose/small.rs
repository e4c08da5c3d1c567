//! When the codec of small inputs has a block to itself, and when it competes with the block's other plan.

use qc_format::short;
use qc_small::MAX_INPUT_BYTES;

use crate::Options;
use crate::builtin::small::Small;
use crate::method::Method;

/// Up to this length no other plan gains enough to repay a trial, which takes several times as long.
const ALWAYS_BYTES: usize = 128;

/// The same holds up to these lengths for all but a table of numbers, and for words. Copies lose sooner, and have half
/// of this limit and the next.
const UNLESS_TABLE_BYTES: usize = 1280;
const IF_WORDS_BYTES: usize = 4 << 10;

/// Beyond this it seldom wins without a dictionary.
const RIVAL_BYTES: usize = 32 << 10;

/// The first level that mixes all the contexts.
const FIRST_BEST_LEVEL: u8 = 7;

#[derive(Clone, Copy)]
pub(crate) struct SmallPolicy {
    pub(crate) codec: Small,
    /// The longest blocks that it has to itself: any, any but a table, and words.
    alone_bytes: [usize; 3],
    rival_bytes: usize,
}

impl SmallPolicy {
    /// `None` if `method` has no codec for small inputs, or the caller wants exactly that one or has others.
    pub(super) fn new(options: &Options, method: Method) -> Option<Self> {
        let codec = match method {
            Method::Phrase => Small::PHRASE,
            Method::Mix if options.level < FIRST_BEST_LEVEL => Small::MIX,
            Method::Mix => Small::MIX_BEST,
            _ => return None,
        };
        let has_private = options.registry.has_private();
        let (alone_bytes, rival_bytes) =
            match options.dictionary.as_ref().map(|dictionary| &dictionary.shared) {
                None if has_private || options.method == Some(method) => return None,
                None if method == Method::Phrase => {
                    ([ALWAYS_BYTES, UNLESS_TABLE_BYTES, IF_WORDS_BYTES / 2], RIVAL_BYTES / 2)
                }
                None => ([ALWAYS_BYTES, UNLESS_TABLE_BYTES, IF_WORDS_BYTES], RIVAL_BYTES),
                // Only a patch can draw on it.
                Some(dictionary) if !dictionary.serves_small_inputs() => ([0; 3], RIVAL_BYTES),
                Some(_) if has_private => ([0; 3], MAX_INPUT_BYTES),
                Some(dictionary) if dictionary.is_trained() => ([short::MAX_BYTES; 3], MAX_INPUT_BYTES),
                Some(_) => ([UNLESS_TABLE_BYTES; 3], MAX_INPUT_BYTES),
            };
        Some(Self { codec, alone_bytes, rival_bytes })
    }

    pub(crate) fn is_always_alone(self, len: usize) -> bool {
        len <= self.alone_bytes[0]
    }

    pub(super) fn is_alone(self, block: &[u8]) -> bool {
        let [always, unless_table, if_words] = self.alone_bytes.map(|limit| block.len() <= limit);
        always || (unless_table && !is_table(block)) || (if_words && is_words(block))
    }

    pub(super) fn competes(self, len: usize) -> bool {
        len <= self.rival_bytes
    }
}

fn count(block: &[u8], is_counted: impl Fn(&u8) -> bool) -> usize {
    block.iter().filter(|byte| is_counted(byte)).count()
}

fn is_numeric(block: &[u8]) -> bool {
    const DIGITS_FRACTION: usize = 3;
    count(block, u8::is_ascii_digit) > block.len() / DIGITS_FRACTION
}

fn is_table(block: &[u8]) -> bool {
    const MIN_ROWS: usize = 12;
    is_numeric(block) && count(block, |&byte| byte == b'\n') >= MIN_ROWS
}

/// Keys have no marks between words, and binary data has zeros.
fn is_words(block: &[u8]) -> bool {
    const MARKS_FRACTION: usize = 32;
    let marks = count(block, |byte| matches!(byte, b' ' | b',' | b':' | b'<' | b'\t' | 0x80..));
    marks >= block.len() / MARKS_FRACTION && !block.contains(&0) && !is_numeric(block)
}
