//! Rows of 32-bit words, in which some columns rise by small steps: relocations, symbols and lists of
//! addresses.

pub(super) const MAX_COLUMNS: usize = 16;

const WORD_BYTES: usize = size_of::<u32>();

/// The widths that are looked for. Each divides a window.
const USUAL_COLUMNS: [usize; 4] = [1, 2, 4, 6];

/// A step from one row to the next is small if it is below `MAX_STEP`, and the word is more than
/// `MIN_WORD_PER_STEP` times the step.
const MAX_STEP: u32 = 1 << 12;
const MIN_WORD_PER_STEP: u32 = 16;

/// A column is coded as differences if more than this percentage of its rows have a small step.
const MIN_STEPPING_PERCENT: usize = 70;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Table {
    pub(super) columns: usize,
    /// A bit for each column that is coded as its differences from the row before.
    pub(super) stepping: u32,
}

impl Table {
    /// The narrowest table that `window` looks like, if any.
    pub(super) fn of(window: &[u8]) -> Option<Self> {
        let words = window.as_chunks::<WORD_BYTES>().0;
        USUAL_COLUMNS.into_iter().find_map(|columns| {
            let steps = |column: &usize| {
                let pairs = words.iter().zip(words.iter().skip(columns)).skip(*column).step_by(columns);
                let small = pairs.filter(|&(&above, &word)| {
                    is_small_step(u32::from_le_bytes(above), u32::from_le_bytes(word))
                });
                100 * columns * small.count() > MIN_STEPPING_PERCENT * words.len()
            };
            let stepping = (0..columns).filter(steps).fold(0, |stepping, column| stepping | 1 << column);
            (stepping != 0).then_some(Self { columns, stepping })
        })
    }

    pub(super) fn split(self, bytes: &[u8], output: &mut Vec<u8>) {
        self.convert(bytes, output, |word, above| (word.wrapping_sub(above), word));
    }

    pub(super) fn join(self, bytes: &[u8], output: &mut Vec<u8>) {
        self.convert(bytes, output, |step, above| (step.wrapping_add(above), step.wrapping_add(above)));
    }

    /// Converts the words of `bytes` in either direction. `change` is given an input word and the original
    /// word above it. It returns the output word and the original form of the input word.
    fn convert(self, bytes: &[u8], output: &mut Vec<u8>, change: impl Fn(u32, u32) -> (u32, u32)) {
        let ((words, rest), mut above) = (bytes.as_chunks::<WORD_BYTES>(), [0; MAX_COLUMNS]);
        for (&word, column) in words.iter().zip((0..self.columns).cycle()) {
            let (changed, plain) = change(u32::from_le_bytes(word), above[column]);
            above[column] = plain * (self.stepping >> column & 1);
            output.extend(changed.to_le_bytes());
        }
        output.extend(rest);
    }
}

fn is_small_step(above: u32, word: u32) -> bool {
    let step = word.wrapping_sub(above);
    (1..MAX_STEP).contains(&step) && MIN_WORD_PER_STEP * step < (word as i32).unsigned_abs()
}
