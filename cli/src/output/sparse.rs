//! Writing runs of zeros as holes.

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};

/// File systems allocate in blocks of this size, or multiples of it.
const PAGE_BYTES: usize = 4 << 10;

/// Writes the first run of pages of `data`, or seeks over the run if it is all zeros, and returns its length.
/// `position` is the offset in the output, which must have no data from there on.
pub(super) fn write(mut file: &File, position: u64, data: &[u8]) -> io::Result<usize> {
    let (head, rest) = data.split_at(data.len().min(PAGE_BYTES - position as usize % PAGE_BYTES));
    let is_hole = is_zeros(head);
    let alike = rest.chunks(PAGE_BYTES).take_while(|page| is_zeros(page) == is_hole);
    let len = head.len() + alike.map(<[u8]>::len).sum::<usize>();
    if is_hole { file.seek(SeekFrom::Current(len as i64)).map(|_| len) } else { file.write(&data[..len]) }
}

/// Makes a hole at the end count towards the length.
pub(super) fn finish(mut file: &File) -> io::Result<()> {
    let end = file.stream_position()?;
    if file.metadata()?.len() < end { file.set_len(end) } else { Ok(()) }
}

fn is_zeros(bytes: &[u8]) -> bool {
    bytes == &[0; PAGE_BYTES][..bytes.len()]
}
