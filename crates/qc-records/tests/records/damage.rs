//! The decoder trusts nothing.

use qc_records::{Error, Streams, columns, decode, decoding_memory};

use crate::samples::spellings;
use crate::{LEVELS, round_trip};

type Part = fn(&mut Streams<Vec<u8>>) -> &mut Vec<u8>;

fn refusal(streams: Streams<&[u8]>, len: usize) -> String {
    decode(streams, len, &|_, _| {}).unwrap_err().to_string()
}

#[test]
fn any_changed_or_missing_byte_gives_an_error_or_a_text_of_the_right_length() {
    let text: Vec<u8> = spellings(30).into_iter().step_by(4).flat_map(|(_, text)| text).collect();
    let check = |streams: Streams<Vec<u8>>| -> Result<(), Error> {
        if decoding_memory(&streams.params, text.len())? < 64 << 20 {
            assert_eq!(decode(streams.borrowed(), text.len(), &|_, _| {})?.len(), text.len());
            assert!(columns(streams.borrowed(), text.len()).is_ok());
        }
        Ok(())
    };
    let parts: [Part; 4] =
        [|all| &mut all.params, |all| &mut all.schema, |all| &mut all.cells, |all| &mut all.text];
    for (level, part) in LEVELS.into_iter().flat_map(|level| parts.map(|part| (level, part))) {
        let (mut streams, mut errors) = (round_trip(&text, level), 0);
        for at in 0..part(&mut streams).len().min(300) {
            let (mut flipped, mut cut) = (streams.clone(), streams.clone());
            part(&mut flipped)[at] ^= 1 << (at % 8);
            part(&mut cut).truncate(at);
            errors += [flipped, cut].into_iter().map(check).filter(Result::is_err).count();
        }
        assert!(errors > 0);
    }
}

#[test]
fn counts_beyond_the_caps_are_refused() {
    let streams =
        |params: &'static [u8], schema: &'static [u8]| Streams { params, schema, cells: &[], text: b"\n" };
    let (params, schema) = (&[1, 6, 6, 0, 1, 1, 1][..], &[0, 0, 1, 0, 2][..]);
    assert_eq!(decode(streams(params, schema), 0, &|_, _| {}), Ok(Vec::new()));
    let cases: [(&[u8], &[u8], &str); 6] = [
        (&[3, 6, 6, 0, 1, 1, 1], schema, "the model of the records is 3, above the limit of 2"),
        (
            &[1, 6, 23, 0, 1, 1, 1],
            schema,
            "the size of the table of counters is 23, outside the limits of 6 to 15",
        ),
        (&[1, 6, 6, 0x81, 0x10, 1, 1, 1], schema, "the number of columns is 2049, above the limit of 2048"),
        (&[1, 6, 6, 0, 3, 1, 1], schema, "the number of cells is 3, above the limit of 2"),
        (params, &[0, 0, 0x81, 0x80, 2], "the number of nodes is 32769, outside the limits of 1 to 32768"),
        (params, &[0, 0, 1, 0, 0], "the node's successor is 1, but must be 0"),
    ];
    for (params, schema, error) in cases {
        assert_eq!(refusal(streams(params, schema), 0), error);
    }
}
