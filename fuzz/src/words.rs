//! Blocks of `phrase` in parts. They are longer than other targets' blocks, since level 0 takes only long text for words.

/// Level 0 may take a text of this length for words.
pub const LONG_BYTES: usize = 130 << 10;

/// The length of the original, and the payload.
pub fn from_input(input: &[u8]) -> Option<(usize, &[u8])> {
    let (&len, payload) = input.split_first_chunk()?;
    Some((u32::from_le_bytes(len) as usize % (LONG_BYTES + 1), payload))
}

/// The input that stands for `text` at `level`.
pub fn to_input(text: &[u8], level: u8) -> Option<Vec<u8>> {
    let (_, payload) = qc_phrase::encode(text, qc_phrase::Units::Words, level, &|_, _| {}).ok()?;
    Some([&(text.len() as u32).to_le_bytes(), &payload[..]].concat())
}

/// `LONG_BYTES` made of pieces of `text`, which start ever further apart.
pub fn lengthened(text: &[u8]) -> Vec<u8> {
    let pieces = (0..LONG_BYTES).map(|piece| &text[piece * piece % text.len().max(1)..]);
    pieces.flatten().copied().take(LONG_BYTES).collect()
}
