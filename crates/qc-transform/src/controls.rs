//! The one scan for control characters, which tell text from binary data and noise.

use std::ops::Range;

/// Counts are kept for each cell of this many bytes.
pub(crate) const CELL_BYTES: usize = 64;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Cell {
    pub(crate) controls: u8,
    /// The number of runs of control characters. A run of one character, such as tar's padding, counts once.
    runs: u8,
}

/// Whether `byte` is a control character. White space and the escape character do not count, since text has
/// them too.
#[inline]
pub(crate) fn is_control(byte: u8) -> bool {
    const ESCAPE: u8 = 0x1B;
    (byte < b' ') & !(b'\t'..=b'\r').contains(&byte) & (byte != ESCAPE)
}

/// The counts of each whole cell that has a byte after it.
pub(crate) fn scan(data: &[u8]) -> Vec<Cell> {
    let count = |(bytes, next): (&[u8; CELL_BYTES], &[u8; CELL_BYTES])| Cell {
        controls: bytes.iter().map(|&byte| u8::from(is_control(byte))).fold(0, u8::wrapping_add),
        runs: runs_ending(bytes, next),
    };
    data.as_chunks().0.iter().zip(data.get(1..).unwrap_or_default().as_chunks().0).map(count).collect()
}

/// The number of runs of a control character that end in `bytes`, which is at most two cells long. `next` has
/// the byte after each of them.
#[inline]
fn runs_ending(bytes: &[u8], next: &[u8]) -> u8 {
    let ends_run = |(&byte, &next): (&u8, &u8)| u8::from(is_control(byte) & (byte != next));
    bytes.iter().zip(next).map(ends_run).fold(0, u8::wrapping_add)
}

/// Data with its [`scan`].
#[derive(Clone, Copy)]
pub(crate) struct Scanned<'data> {
    pub(crate) data: &'data [u8],
    pub(crate) cells: &'data [Cell],
}

impl<'data> Scanned<'data> {
    /// The number of the first cell that lies wholly in `range`, and all the cells that do.
    pub(crate) fn cells_in(self, range: &Range<usize>) -> (usize, &'data [Cell]) {
        let first = range.start.div_ceil(CELL_BYTES);
        (first, self.cells.get(first..self.cells.len().min(range.end / CELL_BYTES)).unwrap_or_default())
    }

    /// The runs of control characters in `range`. Only the bytes at its edges are read again.
    pub(crate) fn runs_in(self, range: Range<usize>) -> usize {
        let (first, cells) = self.cells_in(&range);
        let head_end = range.end.min(first * CELL_BYTES);
        let edge = |edge: Range<usize>| {
            let bytes = &self.data[edge];
            usize::from(runs_ending(bytes, bytes.get(1..).unwrap_or_default()))
        };
        edge(range.start..head_end)
            + cells.iter().map(|cell| usize::from(cell.runs)).sum::<usize>()
            + edge(head_end + cells.len() * CELL_BYTES..range.end)
    }
}
