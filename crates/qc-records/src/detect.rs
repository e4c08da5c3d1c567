//! Telling records from prose at a glance.

/// One window in every stride is read.
const WINDOW_BYTES: usize = 2 << 10;
const STRIDE_BYTES: usize = 32 << 10;

/// In prose, markup and source code, digits and the marks of fields are up to 8% of the bytes. In logs, tables and
/// JSON they are 15% and more.
const MIN_PERCENT: usize = 10;

/// A shorter text does not repay a schema.
const MIN_BYTES: usize = 96;

/// Whether `text` has enough digits and delimiters to be worth a trial. It reads a sixteenth of a long text.
pub fn may_be_records(text: &[u8]) -> bool {
    let is_mark = |byte: u8| matches!(byte, b'\t' | b'\n' | b',' | b';' | b'|' | b'"' | b'=' | b':' | b'<' | b'>');
    // A run of one mark is a rule or an indentation.
    let count = |window: &[u8]| {
        let counts = |(&before, &byte): (&u8, &u8)| u16::from(byte.is_ascii_digit() | (is_mark(byte) & (byte != before)));
        usize::from(window.iter().zip(&window[1..]).map(counts).sum::<u16>())
    };
    let windows = text.chunks(STRIDE_BYTES).map(|chunk| &chunk[chunk.len().saturating_sub(WINDOW_BYTES)..]);
    text.len() >= MIN_BYTES && 100 * windows.clone().map(count).sum::<usize>() >= MIN_PERCENT * windows.map(<[u8]>::len).sum::<usize>()
}
