//! Telling records from prose by a sample of their bytes.

/// One window is read in every stride. In a short text the stride shrinks, so that there are `MIN_WINDOWS`
/// windows.
const WINDOW_BYTES: usize = 1 << 10;
const STRIDE_BYTES: usize = 64 << 10;
const MIN_WINDOWS: usize = 8;

/// Digits and delimiters are mostly under a tenth of prose, markup and source code, and over a fifth of
/// records.
const MIN_PERCENT: usize = 14;

/// A shorter text cannot save as much as its schema costs.
const MIN_BYTES: usize = 32;

/// Whether `text` has enough digits and delimiters to be worth encoding as a trial. It reads a sixty-fourth
/// of a long text.
pub fn may_be_records(text: &[u8]) -> bool {
    let is_mark =
        |byte: u8| matches!(byte, b'\t' | b'\n' | b',' | b';' | b'|' | b'"' | b'=' | b':' | b'<' | b'>');
    let (mut signs, mut counted) = (0, 0);
    for window in text
        .chunks(STRIDE_BYTES.min(text.len() / MIN_WINDOWS).max(WINDOW_BYTES))
        .map(|chunk| &chunk[chunk.len().saturating_sub(WINDOW_BYTES)..])
    {
        for bytes in window.windows(3) {
            // A run of one mark, such as `=====`, counts once. A run of spaces counts as one delimiter,
            // unless it indents a line.
            let is_padding = (bytes[1] == b' ') & (bytes[2] == b' ');
            let is_delimiter = ((is_mark(bytes[2]) & (bytes[2] != bytes[1]))
                | ((bytes[1] == b'\r') & (bytes[2] != b'\n')))
                | (is_padding & (bytes[0] > b' '));
            signs += usize::from(bytes[2].is_ascii_digit() | is_delimiter);
            counted += usize::from(!is_padding);
        }
    }
    text.len() >= MIN_BYTES && 100 * signs >= MIN_PERCENT * counted
}
