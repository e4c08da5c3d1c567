//! Records as one input: the original length in two bytes, three streams behind their lengths, and the cells.

use qc_format::field::{put_section, take_section};
use qc_records::Streams;

const MAX_MEMORY: u64 = 48 << 20;

/// The input that stands for `text` at `level`.
pub fn to_input(text: &[u8], level: u8) -> Option<Vec<u8>> {
    let streams = qc_records::encode(text, level, &|_, _| {}).ok()?;
    let mut input = u16::try_from(text.len()).ok()?.to_le_bytes().to_vec();
    [streams.params, streams.schema, streams.text].iter().for_each(|stream| put_section(&mut input, stream));
    Some([input, streams.cells].concat())
}

/// Runs `input` through the decoder and, if it decodes, the report.
pub fn decode(input: &[u8]) {
    let Some((&len, mut rest)) = input.split_first_chunk() else { return };
    let [Ok(params), Ok(schema), Ok(text)] = [(); 3].map(|()| take_section(&mut rest, "stream")) else {
        return;
    };
    let (streams, len) = (Streams { params, schema, cells: rest, text }, u16::from_le_bytes(len).into());
    if qc_records::decoding_memory(params, len).is_ok_and(|memory| memory <= MAX_MEMORY)
        && let Ok(decoded) = qc_records::decode(streams, len, &|_, _| {})
    {
        assert_eq!(decoded.len(), len);
        qc_records::columns(streams, len).expect("what decodes has a report");
    }
}
