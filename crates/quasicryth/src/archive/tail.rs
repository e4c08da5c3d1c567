use std::collections::VecDeque;
use std::io::{Read, Seek, Write};

use super::locate::Located;
use super::span;
use crate::{Error, Options};

/// The most decoded bytes that are kept while searching backwards for the first line. Blocks beyond this are
/// dropped, and decoded a second time for output.
const MAX_KEPT_BYTES: u64 = 64 << 20;

/// Writes the last `lines` lines of an archive's contents to `output`, and decodes only the blocks that hold them. It needs no
/// index. The archive runs from the present position of `input` to its end.
///
/// ```
/// let archive = quasicryth::compress(b"one\ntwo\nthree\n")?;
/// let mut last = Vec::new();
/// quasicryth::tail(std::io::Cursor::new(archive), 2, &mut last, &Default::default())?;
/// assert_eq!(last, b"two\nthree\n");
/// # Ok::<(), quasicryth::Error>(())
/// ```
///
/// # Errors
/// If one of those blocks is damaged or beyond the limits, or `input` or `output` fails. If the archive is
/// cut short, as it is while still being written, the last lines that it has are written and then
/// [`Error::Truncated`] is returned. [`Error::TrailingBytes`] is likewise returned after the lines.
pub fn tail(
    mut input: impl Read + Seek,
    lines: u64,
    mut output: impl Write,
    options: &Options,
) -> Result<(), Error> {
    let located = Located::read(&mut input)?;
    let max_kept = if options.memory_limit == u64::MAX { MAX_KEPT_BYTES } else { 0 };
    let (mut kept, mut kept_len) = (VecDeque::<Vec<u8>>::new(), 0);
    let (mut first, mut start, mut missing) = (located.spans.len(), 0, lines);
    while missing > 0 && first > 0 {
        while kept_len > max_kept {
            kept_len -= kept.pop_back().map_or(kept_len, |block| block.len() as u64);
        }
        first -= 1;
        options.check_output_len(located.original_len() - located.spans[first].contents.start)?;
        let block = located.spans[first].decode(&mut input, options)?;
        // The last byte of the contents belongs to the last line, even if it is a newline.
        let ends_contents = located.spans[first].contents.end == located.original_len();
        let searched = &block[..block.len().saturating_sub(usize::from(ends_contents))];
        for newline in memchr::memrchr_iter(b'\n', searched).take(missing.try_into().unwrap_or(usize::MAX)) {
            missing -= 1;
            start = if missing == 0 { newline + 1 } else { 0 };
        }
        kept_len += block.len() as u64;
        kept.push_front(block);
    }
    let rest = &located.spans[first + kept.len()..];
    kept.into_iter().try_for_each(|block| output.write_all(&block[std::mem::take(&mut start)..]))?;
    span::decode(input, rest, options, |_, block| Ok(output.write_all(&block?)?))?;
    located.check_whole()
}
